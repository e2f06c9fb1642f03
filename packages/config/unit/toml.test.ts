import { homedir } from "node:os";
import { expect, test } from "vitest";
import { selectScenes } from "../src/select.ts";
import { parseSteps } from "../src/steps-alone.ts";
import { writeToml } from "../src/write-toml.ts";
import { catalog, FOLDER, fromToml, mistakesOf } from "./support.ts";

const CLEAN = `[[scenes]]\ntype = "web"\nname = "café menu"\nurl = "http://localhost:3000"\nfps = 30\nformats = ["jpg"]\ninteractions = [{ type = "scroll-to", selector = "a" }]\n`;
const scene = (body) => `[[scenes]]\ntype = "terminal"\n${body}`;

test.each([
  ["a BOM", `\ufeff${CLEAN}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(CLEAN, "latin1")],
  ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
  ["TOML 1.1", CLEAN.replace('"a" }', '"\\x61",\n}')],
  [
    "loose names",
    CLEAN.replace('"web"', '" Web"')
      .replace("scroll-to", "Scroll_To")
      .replace('["jpg"]', '"JPEG"')
      .replace("http://", ""),
  ],
  ["a quoted number", CLEAN.replace("= 30\n", '= "30"\n')],
  ["a float", CLEAN.replace("= 30\n", "= 30.0\n")],
])("reads %s as the clean file", async (_, text) => {
  // The script is the text as written, for the fingerprint.
  expect((await fromToml(text)).scenes).toEqual([{ ...(await fromToml(CLEAN)).scenes[0], script: expect.any(String) }]);
});

test("understands ~/ and a Windows path in single quotes", async () => {
  const { outputDir, scenes } = await fromToml(`output.dir = "~/a b"\n${scene("cwd = 'packages\\config'")}`);
  expect([outputDir, scenes[0].cwd]).toEqual([`${homedir()}/a b`, `${FOLDER}/packages/config`]);
});

test("shows a mistake with its place, its line and the nearest name", async () => {
  expect(
    await mistakesOf(
      fromToml(
        `[[scenes]]\ntype = "web"\nname = "home"\nurl = "http://a"\n[[scenes.steps]]\ntype = "click"\nselctor = "#save"`,
      ),
    ),
  ).toBe(
    'teasr.toml:7:1  unknown key "selctor" in step 1 of scene "home"\n7 │ selctor = "#save"\n  │ ^^^^^^^ did you mean "selector"?',
  );
});

test.each([
  ["an empty file", "", /there are no scenes/],
  ["an unknown key to press", scene('interactions = [{ type = "key", key = "entr" }]'), /did you mean "enter"/],
  ["curly quotes", scene("name = “a”"), /curly.*write: name = "a"/s],
  ["a backslash that is no escape", scene('cwd = "C:\\Users\\me"'), /backslash.*write: cwd = 'C:\\Users\\me'/s],
  ["a backslash that is one", scene('cwd = "C:\\new"'), /3:7 .*backslash.*single quotes/s],
  ["[scenes]", '[scenes]\ntype = "web"', /write: \[\[scenes\]\]/],
  ["[scenes] twice", '[scenes]\ntype = "web"\n[scenes]', /write: \[\[scenes\]\]/],
  ["a top-level key under a table", `[output]\nfps = 9\n${scene("")}`, /top-level key.*above the first/],
  [
    "a scene's key under a step",
    scene('[[scenes.interactions]]\ntype = "wait"\nformats = ["gif"]'),
    /key of the scene/,
  ],
  ["several syntax mistakes", scene('name = demo\ncols = 1 2\ntitle = "a'), /3:.*name = "demo".*4:.*5:/s],
  [
    "several schema mistakes",
    `fps = 61\n${scene('cols = 501\ntheme = "drakula"\n')}${scene('theme = "drakula"')}`,
    /1:7.*limit of 60.*4:8.*limit of 500.*"dracula"/s,
  ],
  ["a name that leaves the folder", scene('name = "../a"'), /would leave the output folder/],
  ["two outputs with one path", scene('name = "a"\n') + scene('name = "A"'), /would be written twice/],
  [
    "a key that a kind of file cannot use",
    '[[scenes]]\ntype = "file"\npath = "a.pdf"\nlines = 3',
    /"lines" does nothing for a PDF/,
  ],
  [
    "a scene that writes over its own file",
    'output.dir = "."\n[[scenes]]\ntype = "file"\npath = "a.png"',
    /would write over a\.png/,
  ],
  [
    "a server's folder with no command",
    `server = { url = "localhost:1", cwd = "app" }\n${scene("")}`,
    /are for its "command"/,
  ],

  [
    "an hour of film",
    scene('interactions = [{ type = "wait", duration = "40m" }, { type = "wait", duration = "40m" }]'),
    /limit of an hour/,
  ],
  ["deep lists", `a = ${"[".repeat(100_000)}`, /nests deeper/],
  ["deep keys", `${"a.".repeat(100_000)}a = 1`, /nests deeper/],
  [
    "a wrong action",
    '[[scenes]]\ntype = "terminal"\nactions = [\n{ type = "click", delay = 5 },\n{ type = "clik" }]',
    /5:10.*"click"/s,
  ],
])("names the cause for %s", async (_, text, message) => {
  expect(await mistakesOf(fromToml(text))).toMatch(message);
});

const [PAGE, CODE] = [
  { type: "web", url: "localhost:1" },
  { type: "file", path: "package.json" },
];
const TERMINAL = { type: "terminal" };

test.each([
  ["audio", { ...PAGE, formats: "gif", audio: { file: "README.md" } }, { formats: "mp4" }],
  ["title", { ...PAGE, title: "a" }, { look: { frame: "browser" } }],
  ["look.buttons", { ...TERMINAL, look: { frame: "phone", buttons: "rings" } }, { look: { buttons: "rings" } }],
  ["look.zoom", { ...CODE, look: { zoom: 2 } }, { path: "README.md" }],
  ["font", { ...PAGE, font: { size: 9 } }, { intro: { text: "a" } }],
  ["viewport", { ...CODE, viewport: "mobile" }, { path: "README.md" }],
  ["color_scheme", { ...TERMINAL, color_scheme: ["light", "dark"] }, { theme: { light: "light", dark: "dark" } }],
  ["clock", { ...CODE, clock: "real" }, { path: "README.md" }],
  ["prompt", { ...TERMINAL, command: "ls", prompt: "> " }, { command: undefined }],
  ["selector", { ...TERMINAL, interactions: [{ type: "snapshot", selector: "a" }] }, PAGE],
  [
    "scope",
    { ...PAGE, interactions: [{ type: "wait-for", text: "a", scope: "line" }] },
    { ...TERMINAL, url: undefined },
  ],
])("warns of %s only where it does nothing", async (key, idle, remedy) => {
  const warningsOf = async (one) =>
    (await (await fromToml(writeToml({ scenes: [one] }))).warnings()).map(({ message }) => message);
  expect(await warningsOf(idle)).toEqual([expect.stringContaining(`"${key}" does nothing`)]);
  expect(await warningsOf({ ...idle, ...remedy })).toEqual([]);
});

test.each([
  ["http://a/app", undefined, "http://a/app/"],
  ["http://a/app/start.html", undefined, "http://a/app/start.html"],
  ["http://a/app/start.html", "/b.html", "http://a/app/b.html"],
])("joins the server's %s and the path %s", async (base, url, whole) => {
  const { scenes } = await fromToml(writeToml({ server: { url: base }, scenes: [{ type: "web", url }] }));
  expect(scenes[0].url).toBe(whole);
});

test("translates Rust teasr's spellings", async () => {
  const { scenes } = await fromToml(
    writeToml({
      server: { url: "http://localhost:1" },
      scenes: [
        {
          type: "web",
          uri: "/a",
          actions: [
            { type: "screenshot", delay: 5 },
            { type: "wait", delay: 7 },
          ],
        },
        { type: "web", uri: "./b.pdf", page: 2 },
        { type: "markdown", path: "NOTES", theme: "dark" },
        { type: "terminal", maxLines: 40, steps: [{ type: "key", key: "enter" }] },
      ],
    }),
  );
  expect(scenes).toMatchObject([
    {
      url: "http://localhost:1/a",
      steps: [{ type: "wait", duration: 5 }, { type: "snapshot" }, { type: "wait", duration: 7 }],
    },
    { type: "file", kind: "pdf", pageNumber: 2 },
    { kind: "markdown", colorScheme: "dark" },
    { maxRows: 40, steps: [{ type: "key" }] },
  ]);
  expect(selectScenes(scenes, ["WEB"]).map(({ name }) => name)).toEqual(["a", "b"]);
});

test("suggests a scene's name for one that is not there", async () => {
  const { scenes } = await fromToml(scene('name = "home"'));
  expect(() => selectScenes(scenes, ["hom"])).toThrow('did you mean "home"');
});

test("names no scene in a mistake where the user wrote none", async () => {
  const text = scene('colz = 1\nlook = { margin = "x" }\ninteractions = [{ type = "run" }]');
  const { diagnostics } = await fromToml(text, { placeDetail: "key" }).catch((error) => error);
  expect(diagnostics.map(({ message, isUnknownKey }) => [message, isUnknownKey])).toEqual([
    ['unknown key "colz"', true],
    ['"margin" in "look" must be a number, not "x"', undefined],
    ['"command" is missing', undefined],
  ]);
  expect(() => parseSteps([{ type: "run" }], FOLDER, catalog)).toThrow(/^"command" is missing in step 1$/);
});
