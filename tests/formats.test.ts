import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { findBrowser } from "../packages/system/src/programs/browser.ts";
import { showInBrowser } from "./support/browser.ts";
import { film, probe, psnr, still } from "./support/decode.ts";
import { machineWithout } from "./support/programs.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { wait } from "./support/steps.ts";
import { terminal } from "./support/terminal.ts";

const fillScreen = (color) => `\x1b[48;2;${color}m\x1b[2J`;
const castOf = (events, width = 20, height = 6) =>
  [{ version: 2, width, height }, ...events.map(([at, text]) => [at, "o", text])]
    .map((row) => JSON.stringify(row))
    .join("\n");
const RED_THEN_BLUE = castOf([
  [0, fillScreen("255;0;0")],
  [2, fillScreen("0;0;255")],
  [4, ""],
]);
const NOISE = castOf(
  Array.from({ length: 25 }, (_, tick) => [
    tick / 25,
    Array.from(
      { length: 400 },
      (_, at) => `\x1b[38;5;${(at * tick * 7 + at) % 231}m${String.fromCharCode(33 + ((at * at + tick * 13) % 90))}`,
    ).join(""),
  ]),
  40,
  10,
);

const recording = (formats, more = {}, cast = RED_THEN_BLUE) =>
  project({ scenes: [{ type: "file", path: "a.cast", formats, ...more }] }, { "a.cast": cast });

test("every film format shows red for 2 s and blue for 2 s, and plays in Chromium", async () => {
  const p = recording([
    "gif",
    "webp",
    "mp4",
    "webm",
    "frames",
    { output_type: "cast", version: 2 },
    { output_type: "mp4", codec: "hevc", suffix: "hevc" },
    { output_type: "webm", codec: "av1", suffix: "av1" },
  ]);
  await p.capture();
  for (const name of ["a.gif", "a.webp", "a.mp4", "a.webm", "a-hevc.mp4", "a-av1.webm"]) {
    const { frames, duration } = await film(p.out(name));
    expect(
      [frames[0].has("#ff0000", 8), frames.find((frame) => frame.has("#0000ff", 8)).start, Math.round(duration)],
      name,
    ).toEqual([true, 2000, 4000]);
    expect(frames.length, name).toBeLessThan(5);
  }
  // Each plays in real time, so they play at once.
  const turnsBlue = async (name) =>
    (await showInBrowser(p.out(name), await still(p.out("a.gif")), (shot) => shot.has("#0000ff", 30)))
      .at(-1)
      .has("#0000ff", 30);
  expect(await Promise.all(["a.gif", "a.webp", "a.mp4", "a.webm"].map(turnsBlue))).toEqual([true, true, true, true]);
  const [header, ...events] = p
    .text("a.cast")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([header, events.map(([at]) => at)]).toMatchObject([{ version: 2, width: 20, height: 6 }, [0, 2, 4]]);
  expect(probe(p.out("a-hevc.mp4")).streams[0].codec_name).toBe("hevc");
  expect(readdirSync(p.out("a"))).toHaveLength(100);
  expect([
    (await still(p.out("a/0050.png"))).has("#ff0000"),
    (await still(p.out("a/0051.png"))).has("#0000ff"),
  ]).toEqual([true, true]);
});

const withoutFfmpeg = (p) => ({ ...machineWithout(p, /^ffmpeg$/), TEASR_BROWSER: findBrowser() });

test("with no ffmpeg, the browser makes videos that ffprobe and Chromium both play, and says what it cannot", async () => {
  const p = recording(["mp4", "webm", { output_type: "webm", codec: "av1", suffix: "av1" }]);
  const env = withoutFfmpeg(p);
  expect((await p.capture([], { env })).warnings).toEqual([]);
  for (const [name, codec] of Object.entries({ "a.mp4": "h264", "a.webm": "vp9", "a-av1.webm": "av1" })) {
    const { frames, duration, ...size } = await film(p.out(name));
    const blueAt = frames.find((frame) => frame.has("#0000ff", 8)).start;
    expect([
      probe(p.out(name)).streams[0].codec_name,
      frames[0].has("#ff0000", 8),
      blueAt,
      Math.round(duration),
    ]).toEqual([codec, true, 2000, 4000]);
    if (codec === "h264")
      expect(
        (await showInBrowser(p.out(name), size, (shot) => shot.has("#0000ff", 30))).at(-1).has("#0000ff", 30),
      ).toBe(true);
  }
  expect((await p.run(["check"], { env })).status).toBe(0);
  p.write("teasr.toml", {
    scenes: [{ type: "file", path: "a.cast", formats: [{ output_type: "mp4", codec: "hevc" }] }],
  });
  expect((await p.attempt([], { env })).error).toMatch(/cannot encode hevc.*teasr setup/);
});

test.each(["ffmpeg", "the browser"])("%s makes an AVIF that loops in an <img>, in true colours", async (which) => {
  const cast = castOf([
    [0, fillScreen("224;64;64")],
    [0.6, fillScreen("32;96;208")],
    [1, ""],
  ]);
  const p = recording(["avif", { output_type: "avif", still: true, suffix: "last" }], { outro_hold_ms: 0 }, cast);
  const env = which === "ffmpeg" ? {} : withoutFfmpeg(p);
  expect((await p.capture([], { env })).warnings).toEqual([]);
  const { frames, duration, ...size } = await film(p.out("a.avif"));
  expect([frames.map(({ start }) => start), duration]).toEqual([[0, 600], 1000]);
  const turns = [];
  await showInBrowser(p.out("a.avif"), size, (shot) => {
    const color = ["#e04040", "#2060d0"].find((one) => shot.find(one, which === "ffmpeg" ? 2 : 6).count > 1000);
    if (color !== turns.at(-1)) turns.push(color);
    return turns.length === 3;
  });
  expect(turns.toSorted().join()).toMatch(/^#2060d0,(#2060d0|#e04040),#e04040$/);
  expect((await still(p.out("a-last.avif"))).has("#2060d0", 3)).toBe(true);
  expect((await p.run(["check"], { env })).status).toBe(0);
  p.write("a.cast", cast.replace("208", "108"));
  expect((await p.attempt([], { env })).scenes[0].unchanged).toEqual([]);
});

test("uses a hardware encoder only if a trial works, and else falls back with a warning", async () => {
  const p = recording([{ output_type: "mp4", codec: "h264_nvenc" }]);
  // Stand-ins for a machine that has the hardware, and for one that has not.
  const ffmpeg = (encode) =>
    `#!/bin/bash\n[ "$1" = -encoders ] && echo ' V....D h264_nvenc x'\n[[ "$*" == *nvenc* ]] && { ${encode}; }\nexec ffmpeg "$@"`;
  p.write("good", ffmpeg(`echo >> ${p.path("calls")}; set -- "\${@/h264_nvenc/libx264}"`));
  p.write("bad", ffmpeg("echo Cannot load libcuda >&2; exit 1"));
  const warningsWith = async (name) => {
    const { warnings } = await p.capture(["--force"], { env: { TEASR_FFMPEG: p.path(name) } });
    expect((await film(p.out("a.mp4"))).last.has("#0000ff", 8)).toBe(true);
    return warnings;
  };
  expect([await warningsWith("good"), readFileSync(p.path("calls"), "utf8")]).toEqual([[], "\n\n"]);
  expect(await warningsWith("bad")).toEqual([expect.stringMatching(/h264_nvenc does not work here.*libcuda/s)]);
});

test.each(["ffmpeg", "the browser"])("%s pads odd sizes, keeps colours in BT.709 and adds sound", async (which) => {
  const squares = ["#000", "#fff", "#e02020"].map(
    (color) => `<div style="float:left;width:100px;height:100px;background:${color}"></div>`,
  );
  const audio = { file: "tone.wav", volume: 0.5, fade_in: 100, fade_out: 100 };
  const scene = {
    type: "file",
    path: "a.html",
    viewport: { width: 601, height: 333 },
    formats: ["png", "mp4", "webm"],
    audio,
    interactions: [wait(3000)],
  };
  const p = project({ scenes: [scene] }, { "a.html": html(`<body style="background:gray">${squares.join("")}`) });
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", "sine=d=1", p.path("tone.wav")]);
  const { warnings } = await p.capture([], { env: which === "ffmpeg" ? {} : withoutFfmpeg(p) });
  expect(warnings).toEqual(
    probe(p.out("a.mp4")).streams[1].codec_name === "aac" ? [] : [expect.stringContaining("is Opus")],
  );
  const png = await still(p.out("a.png"));
  for (const name of ["a.mp4", "a.webm"]) {
    const {
      streams: [video, sound],
      format,
    } = probe(p.out(name));
    expect(video).toMatchObject({ width: 602, height: 334, pix_fmt: "yuv420p", color_space: "bt709" });
    expect([sound.codec_type, Math.abs(format.duration - 3) < 0.1]).toEqual(["audio", true]);
    const { last } = await film(p.out(name));
    for (const x of [50, 150, 250, 296])
      last
        .rgba(x, 50)
        .forEach((level, channel) => void expect(Math.abs(level - png.rgba(x, 50)[channel])).toBeLessThanOrEqual(3));
  }
  expect(p.bytes("a.mp4").indexOf("moov")).toBeLessThan(p.bytes("a.mp4").indexOf("mdat"));
});

test("gives a late tick the theme's exact green", async () => {
  const colors = Array.from({ length: 2000 }, (_, at) => `\x1b[38;2;${at % 256};${(at * 7) % 200};${at % 97}m#`).join(
    "",
  );
  const p = recording(
    ["gif"],
    {},
    castOf(
      [
        [0, colors],
        [1, colors],
        [2, "\x1b[1;32m█✓"],
      ],
      80,
      30,
    ),
  );
  await p.capture();
  expect((await film(p.out("a.gif"))).last.has("#50fa7b")).toBe(true);
});

test("writes stills as PNG, JPEG and WebP, and a narrower second copy", async () => {
  const p = terminal({
    command: "ls --color /",
    formats: [
      "png",
      "jpg",
      "webp",
      { output_type: "png", width: 200, suffix: "small" },
      { output_type: "jpg", quality: 30, suffix: "low" },
    ],
  });
  await p.capture();
  const png = await still(p.out("t.png"));
  expect(psnr(png, await still(p.out("t.webp")))).toBe(Number.POSITIVE_INFINITY);
  expect(psnr(png, await still(p.out("t.jpg")))).toBeGreaterThan(38);
  expect((await still(p.out("t-small.png"))).width).toBe(200);
  expect(p.bytes("t-low.jpg").length).toBeLessThan(p.bytes("t.jpg").length * 0.6);
});

test("lowers quality, frame rate and size to fit max_size, and says so", async () => {
  const p = recording(
    ["gif", "mp4", "webp"].map((output_type) => ({ output_type, max_size: "150KB" })),
    {},
    NOISE,
  );
  const { warnings } = await p.capture();
  for (const name of p.outputs()) expect(p.bytes(name).length).toBeLessThanOrEqual(150_000);
  expect(warnings).toContainEqual(expect.stringMatching(/a\.gif was lowered to quality 50, 10 fps, \d+ pixels wide/));
  expect(Math.abs((await film(p.out("a.gif"))).duration - 2460)).toBeLessThan(50);
});

test("warns of a GIF over 10 MB, with the remedy", async () => {
  const side = 3100;
  const bytes = createHash("shake256", { outputLength: side * side }).digest();
  const noise = sharp(bytes, { raw: { width: side, height: side, channels: 1 } }).png({ compressionLevel: 0 });
  const p = project(
    { scenes: [{ type: "file", path: "a.png", formats: ["gif"] }] },
    { "a.png": await noise.toBuffer() },
  );
  const { warnings } = await p.capture();
  expect(p.bytes("a.gif").length).toBeGreaterThan(10e6);
  expect(warnings).toEqual([expect.stringMatching(/a\.gif is [\d.]+ MB.*max_size = "10MB"/)]);
});

describe("keeps the old file", () => {
  const fake = (body) => `#!/bin/sh\ncase $1 in -encoders) echo ' V..... libx264 x';; *) ${body};; esac`;
  test.each([
    ["when ffmpeg fails", ["mp4"], fake("echo boom >&2; exit 1"), /ffmpeg failed.*boom/s],
    ["when ffmpeg writes nothing", ["mp4"], fake("cat >/dev/null"), /wrote nothing/],
    ["when ffmpeg is killed", ["mp4"], fake("kill -9 $$"), /ffmpeg was killed/],
    ["when a codec is missing", [{ output_type: "mp4", codec: "hevc" }], fake(":"), /cannot encode hevc/],
  ])("%s", async (_, formats, ffmpeg, message) => {
    const p = recording(formats);
    p.write("teasr-output/a.mp4", "old");
    p.write("ffmpeg", ffmpeg);
    const { status, error } = await p.attempt([], { env: { TEASR_FFMPEG: p.path("ffmpeg") } });
    expect(error).toMatch(message);
    expect([status, p.outputs(), p.text("a.mp4")]).toEqual([1, ["a.mp4"], "old"]);
  });

  test("when the sound is unreadable, max_size cannot be met, or the picture is too large", async () => {
    const cases = [
      [{ name: "a", audio: { file: "a.cast" } }, /a\.cast has no sound/],
      [{ name: "b", formats: [{ output_type: "mp4", max_size: 100 }] }, /over its "max_size" of 100 B/],
      [{ name: "c", scale: 4, font: { size: 200 } }, /over the limit of 8192/],
    ];
    const names = cases.map(([{ name }]) => `${name}.mp4`);
    const scenes = cases.map(([scene]) => ({ type: "file", path: "a.cast", formats: ["mp4"], ...scene }));
    const p = project({ scenes }, { "a.cast": RED_THEN_BLUE });
    for (const name of names) p.write(`teasr-output/${name}`, "old");
    const { status, scenes: reports } = await p.attempt();
    expect(reports.map(({ error }) => error)).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
    expect([status, p.outputs(), names.map(p.text)]).toEqual([1, names, ["old", "old", "old"]]);
  });
});

test("writes into a new folder, with the temp folder on another file system", async () => {
  const p = recording(["gif", "mp4"]);
  symlinkSync("/dev/shm", p.path("shm"));
  await p.capture(["-o", "new/deep"], { env: { TMPDIR: p.path("shm") } });
  expect(readdirSync(p.path("new/deep"))).toEqual(["a.gif", "a.mp4"]);
});
