import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { film } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { chaptersIn, cuesOf, soundOf } from "./support/sound.ts";
import { click, run, snapshot, wait } from "./support/steps.ts";

const caption = (text, more = {}) => ({ type: "caption", text, ...more });
const chapter = (title) => ({ type: "chapter", title });
const fill = (code) => run(`printf '\\e[48;2;${code}m      \\e[m\\n'`, { speed: 0 });
const small = { type: "terminal", cols: 44, rows: 6, fps: 20 };
const tone = (p, name, seconds) =>
  execFileSync("ffmpeg", ["-v", "error", "-f", "lavfi", "-i", `sine=40:d=${seconds}`, p.path(name)]);
const cached = (p) => ({ env: { XDG_CACHE_HOME: `${p.home}/cache` } });

test("times subtitles and chapters by the film, after a card, a cut, a change of speed and a reel", async () => {
  const interactions = [
    chapter("One; #1"),
    caption("Green <b> & co"),
    wait(2000),
    wait(3000, { hidden: true }),
    chapter("Two"),
    caption("Blue"),
    run("printf '\\e[48;2;0;0;255m    \\e[m\\n'", { hidden: true }),
    wait(2000),
  ];
  const scene = { ...small, interactions, playback: 2, intro: { text: "Hi", duration: 1500 } };
  const formats = ["mp4", "webm", "vtt", "srt", "cast"];
  const p = project({
    scenes: [
      { ...scene, name: "a", formats },
      { ...scene, name: "bare", formats: ["gif"], look: { captions: false } },
      { ...scene, name: "none", formats: ["gif"], interactions: interactions.filter(({ type }) => type !== "caption") },
      { type: "reel", name: "twice", parts: ["a", "a"], formats: ["mp4", "vtt"] },
    ],
  });
  expect((await p.capture()).warnings).toEqual([]);
  const blueAt = (frames) =>
    frames.flatMap((one, index) =>
      one.has("#0000ff", 30) && !frames[index - 1]?.has("#0000ff", 30) ? [one.start] : [],
    );
  const [[blue], cues] = [blueAt((await film(p.out("a.mp4"))).frames), cuesOf(p.out("a.vtt"))];
  expect(cues.map(({ text }) => text)).toEqual(["Green <b> & co", "Blue"]);
  expect([cues[0].at, Math.abs(cues[1].at - blue) <= 50]).toEqual([1500, true]);
  expect(cuesOf(p.out("a.srt")).map(({ at, until }) => [at, until])).toEqual(cues.map(({ at, until }) => [at, until]));
  const chapters = [
    ["a", 0],
    ["One; #1", 1500],
    ["Two", cues[1].at],
  ];
  expect([chaptersIn(p.out("a.mp4")), chaptersIn(p.out("a.webm"))]).toEqual([chapters, chapters]);
  expect(
    p
      .text("a.cast")
      .match(/"m", ?".*"/g)
      .slice(-2)
      .join(),
  ).toMatch(/One; #1.*Two/);

  const [bare, none] = await Promise.all(["bare", "none"].map((name) => film(p.out(`${name}.gif`))));
  expect(bare.last.data.equals(none.last.data)).toBe(true);

  const blues = blueAt((await film(p.out("twice.mp4"))).frames);
  const again = cuesOf(p.out("twice.vtt")).filter(({ text }) => text === "Blue");
  expect(again.map(({ at }, index) => Math.abs(at - blues[index]) <= 50)).toEqual([true, true]);
});

test("warns of a caption that is too brief, and of sound that is cut", async () => {
  const interactions = [caption("A sentence that takes some time to read"), wait(300), caption(""), wait(500)];
  const p = project({ scenes: [{ ...small, interactions, formats: ["mp4"], audio: { file: "tone.wav" } }] });
  tone(p, "tone.wav", 9);
  expect((await p.capture()).warnings).toEqual([
    expect.stringMatching(/caption of step 1 shows for 0.3 s, and takes 1.5 s/),
    expect.stringMatching(/tone.wav lasts 9 s, and is cut/),
  ]);
});

test("begins each spoken line within a frame of its caption, and holds the film until it has ended", async () => {
  const lines = ["Paint a green bar, and take your time about it", "Don't $(touch owned); `touch owned`", "Done"];
  const interactions = [
    caption(lines[0]),
    fill("0;255;0"),
    caption(lines[1]),
    run("printf '\\e[48;2;0;0;255m    \\e[m\\n'", { hidden: true }),
    wait(100),
    caption(lines[2], { say: "That is all there is to it" }),
  ];
  const voice = { command: "tee -a said | espeak-ng -w {{out}} --stdin" };
  const scene = { ...small, name: "v", interactions, voice, formats: ["mp4", "webm", "vtt"] };
  const music = { ...scene, name: "music", formats: ["mp4"], intro: { text: "Hi", duration: 1500 } };
  const p = project({ scenes: [scene, { ...music, audio: { file: "tone.wav", fade_out: 100 } }] });
  tone(p, "tone.wav", 30);
  expect((await p.capture([], cached(p))).warnings).toEqual([]);
  const said = () => readFileSync(p.path("said"), "utf8").trimEnd().split("\n");
  expect([said(), existsSync(p.path("owned"))]).toEqual([[...lines.slice(0, 2), "That is all there is to it"], false]);

  const cues = cuesOf(p.out("v.vtt"));
  expect([cues.length, cues[0].until - cues[0].at > 2000]).toEqual([3, true]);
  for (const name of ["v.mp4", "v.webm"]) {
    const [sound, { frames }] = [soundOf(p.out(name)), await film(p.out(name))];
    for (const { at, until } of cues) {
      expect(Math.abs(sound.onset(at - 200) - at), `${name} at ${at}`).toBeLessThan(50);
      expect(sound.peak(until - 250, until - 50)).toBeLessThan(0.004);
    }
    expect(Math.abs(frames.find((one) => one.has("#0000ff", 30)).start - cues[1].at)).toBeLessThanOrEqual(50);
  }
  const low = soundOf(p.out("music.mp4"), "lowpass=45,lowpass=45,lowpass=45");
  expect(low.peak(2200, 3000) / low.peak(400, 1000)).toSatisfy((share) => share > 0.15 && share < 0.35);

  // With no clips at hand, only a run that writes may need the voice.
  const times = () => p.outputs().map((name) => statSync(p.out(name)).mtimeMs);
  const [before, elsewhere] = [times(), { env: { XDG_CACHE_HOME: `${p.home}/other` } }];
  expect((await p.run(["check"], elsewhere)).status).toBe(0);
  await p.capture([], elsewhere);
  expect([said().length, times()]).toEqual([3, before]);

  const longer = "That is all there is to it, so goodbye for now";
  p.write("teasr.toml", {
    scenes: [{ ...scene, interactions: interactions.with(-1, caption("Done", { say: longer })) }],
  });
  expect((await p.run(["check"], elsewhere)).stderr).toMatch(/v\.mp4.*v\.webm/s);
  await p.capture([], cached(p));
  expect([said().slice(3), cuesOf(p.out("v.vtt"))[2].until > cues[2].until]).toEqual([[longer], true]);
  const spoken = p.bytes("v.vtt");
  expect((await p.run(["redraw", "--output", "again"], cached(p))).status).toBe(0);
  expect([readFileSync(p.path("again/v.vtt")).equals(spoken), said().length]).toEqual([true, 4]);
});

test("speaks over a page, a slideshow, code and a reel's own captions", async () => {
  const [first, second] = [caption("First comes this line"), caption("And then another")];
  const page = { type: "file", path: "a.html", viewport: { width: 240, height: 160 } };
  const scenes = [
    { ...page, name: "page", interactions: [first, click("button"), second] },
    {
      ...page,
      name: "slides",
      record: "snapshots",
      interactions: [first, snapshot(), click("button"), second, snapshot()],
    },
    { type: "file", path: "a.js", name: "code", interactions: [first, wait(100), second] },
    { ...small, name: "bare", interactions: [first, second] },
    { ...small, name: "mute", formats: [], interactions: [wait(600)] },
    { type: "reel", name: "reel", parts: ["mute", "mute"], interactions: [first, wait(600), second] },
    { type: "reel", name: "parts", parts: ["bare"] },
  ];
  const p = project(
    { voice: { command: "espeak-ng -w {{out}} --stdin" }, output: { formats: ["mp4", "srt"] }, fps: 20, scenes },
    { "a.html": html("<button onclick=\"this.textContent='Done'\">Go</button>"), "a.js": "let a = 1;\n" },
  );
  expect((await p.capture([], cached(p))).warnings).toEqual([]);
  for (const name of ["page", "slides", "code", "bare", "reel", "parts"]) {
    const [cues, sound] = [cuesOf(p.out(`${name}.srt`)), soundOf(p.out(`${name}.mp4`))];
    const faults = cues.map(({ at, until }) => [Math.abs(sound.onset(at - 200) - at) >= 50, until - at < 1000]);
    expect.soft(faults, name).toEqual([
      [false, false],
      [false, false],
    ]);
  }
});

test.each([
  ["false {{out}}", /exited with status 1 for "Hello"/],
  ["true {{out}}", /wrote no file/],
  ["echo x > {{out}}", /no sound that ffmpeg can read/],
])("fails the scene if the voice is `%s`", async (command, message) => {
  const p = project({ scenes: [{ ...small, formats: ["mp4"], voice: { command }, interactions: [caption("Hello")] }] });
  expect([(await p.attempt([], cached(p))).error, p.outputs()]).toEqual([expect.stringMatching(message), []]);
});
