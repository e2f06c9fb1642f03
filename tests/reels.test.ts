import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { run, wait } from "./support/steps.ts";
import { swatch } from "./support/web.ts";

const picture = (name, more = {}) => ({ type: "file", path: `${name}.png`, formats: [], outro_hold_ms: 1000, ...more });
const FILES = { "red.png": await swatch("red"), "blue.png": await swatch("blue") };

test("joins parts of any size in sequence and in a row, with its own look, cards and captions", async () => {
  const reel = { type: "reel", parts: ["red", "blue"], formats: ["gif", "png"], outro_hold_ms: 0 };
  const steps = [wait(200), { type: "caption", text: "Hi" }];
  const p = project(
    {
      scenes: [
        { ...reel, name: "film", transition: "fade", intro: { text: "Hi", duration: 500 }, interactions: steps },
        { ...reel, name: "row", layout: "row", look: { background: "lime" } },
        picture("red", { viewport: { width: 200, height: 200 } }),
        picture("blue", { viewport: { width: 100, height: 100 } }),
      ],
    },
    FILES,
  );
  await p.capture();
  const { at, duration, size } = await film(p.out("film.gif"));
  expect([
    size,
    duration,
    at(0).hex(9, 9),
    at(600).hex(100, 170),
    at(2400).hex(100, 60),
    at(2400).rgba(9, 9)[3],
  ]).toEqual([[200, 200], 2500, "#282a36", "#ff0000", "#0000ff", 0]);
  expect([
    at(1720)
      .rgba(100, 100)
      .slice(0, 3)
      .map((level) => level > 50),
    at(1200).hex(100, 165) !== "#ff0000",
  ]).toEqual([[true, false, true], true]);
  const row = await still(p.out("row.png"));
  expect([row.hex(0, 0), row.find("#ff0000").right < row.find("#0000ff").left, p.outputs()]).toEqual([
    "#00ff00",
    true,
    ["film.gif", "film.png", "row.gif", "row.png"],
  ]);
});

test("captures each part once, also when only the reel is chosen, and is stale when a part is", async () => {
  const part = { type: "terminal", name: "a", formats: "txt", interactions: [run("echo x >> count; cat word")] };
  const p = project({ scenes: [{ type: "reel", parts: ["a", "A"], formats: "gif" }, part] }, { word: "one" });
  await p.capture(["--scenes", "reel"]);
  expect(p.outputs()).toEqual(["reel.gif"]);
  await p.capture(["--jobs", "2"]);
  expect([readFileSync(p.path("count"), "utf8"), (await p.run(["check"])).status]).toEqual(["x\nx\n", 0]);
  p.write("word", "two");
  expect((await p.run(["check", "--scenes", "reel"])).stderr).toMatch(/reel\.gif is stale.*\+two/s);
});

test("passes on a part's warnings, but not those about its own files", async () => {
  const part = {
    type: "terminal",
    name: "a",
    command: "exit 3",
    formats: [{ output_type: "mp4", codec: "h264-amf" }],
  };
  const { scenes } = await project({ scenes: [part, { type: "reel", parts: "a" }] }).capture();
  expect(scenes.map(({ warnings }) => warnings.length)).toEqual([2, 1]);
});

test("refuses an unknown part and a cycle, and blames a failed part at its own line", async () => {
  const reel = (name, ...parts) => ({ type: "reel", name, parts });
  const { stderr } = await project({ scenes: [reel("a", "b"), reel("b", "a"), reel("c", "rde"), picture("red")] }).run([
    "validate",
  ]);
  expect(stderr).toMatch(/part of itself.*no scene is named "rde".*did you mean "red"/s);
  const p = project({ scenes: [reel("r", "t"), { type: "terminal", name: "t", interactions: [run("false")] }] });
  expect((await p.attempt(["--scenes", "r"])).error).toMatch(/^teasr\.toml:8:.*step 1 \(run\) of scene "t"/);
});

test("makes a deck into a film and a picture a slide, runs its blocks, and hides its notes", async () => {
  const deck = `# One\n\n> Note: <b style="background:red">secret\n> <b style="background:red">too\n\n\`\`\`yaml\n---\n\`\`\`\n\n---\n## Two\n\`\`\`bash run\ntouch ran; printf '\\e[42m  \\e[m\\n'\n\`\`\`\n---\n\`\`\`teasr\ntype = "file"\npath = "a.html"\n\`\`\`\n`;
  const scene = { type: "file", path: "talk.md", viewport: { width: 640, height: 360 }, fps: 5 };
  const p = project(
    {
      scenes: [
        { ...scene, name: "plain" },
        { ...scene, slides: true, slide_duration: 1000, formats: ["gif", "png"] },
      ],
    },
    { "talk.md": deck, "a.html": html("<body style='background:blue'>") },
  );
  await p.capture(["--scenes", "plain"]);
  expect(existsSync(p.path("ran"))).toBe(false);
  await p.capture(["--scenes", "talk"]);
  expect(p.outputs()).toEqual(["plain.png", "talk-01.png", "talk-02.png", "talk-03.png", "talk.gif"]);
  const slides = await Promise.all([1, 2, 3].map((number) => still(p.out(`talk-0${number}.png`))));
  expect([
    slides[0].has("#ff0000"),
    slides[1].has("#50fa7b"),
    slides[2].has("#0000ff"),
    ...slides.map(({ size }) => size.join()),
  ]).toEqual([false, true, true, ...Array(3).fill("640,360")]);
  const { at, last } = await film(p.out("talk.gif"));
  expect([at(990).start, last.has("#0000ff")]).toEqual([0, true]);
});
