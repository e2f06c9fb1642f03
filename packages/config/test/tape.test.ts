import fc from "fast-check";
import { expect, test } from "vitest";
import { readTape } from "../src/tape/read.ts";
import { writeToml } from "../src/write-toml.ts";
import { FOLDER, fromTape, fromToml, mistakesOf } from "./support.ts";

test("applies VHS's defaults", async () => {
  expect((await fromTape("Sleep 1")).scenes).toMatchObject([
    {
      look: { width: 1200, height: 600, padding: 60, frame: "none" },
      font: { size: 22 },
      timing: { fps: 50, idleLimit: 0 },
      outputs: [{ path: `${FOLDER}/out.gif` }],
    },
  ]);
});

test("reads every command", async () => {
  const [scene] = (
    await fromTape(`# A comment
    Output docs/a.gif Output "../b c.ascii" Output shots/
    Require git Env KEY "v"
    Set Theme { "name": "x", "background": "#101010",
      "brightPurple": "#abcdef" }
    Set WindowBar RingsRight Set LoopOffset 20% Set Columns 50 Set TypingSpeed 0.1 Set WaitTimeout 1m Set WaitPattern /\\$$/
    Hide Type@10 ms 'say "#1"' \`it's\` Show
    Enter@1s 2 Ctrl+Alt+Shift+P Alt+. Shift+Tab Ctrl+\\ ScrollUp 3 Sleep 2 Sleep .5s
    Wait Wait+Screen@2s /a\\/b/ Copy "p" Paste Screenshot s.png
    Set FontSize 99`)
  ).scenes;
  expect(scene).toMatchObject({
    required: ["git"],
    env: { KEY: "v" },
    cols: 50,
    font: { size: 22 },
    look: { buttons: "rings-right", width: undefined },
    timing: { loopOffset: { fraction: 0.2 } },
  });
  expect([scene.theme.background, scene.theme.ansi[13]]).toEqual(["#101010", "#abcdef"]);
  expect(scene.outputs.map(({ format, path }) => `${format} ${path.replace(FOLDER, "")}`)).toEqual([
    "gif /docs/a.gif",
    expect.stringMatching(/^txt .*\/b c\.ascii$/),
    "frames /shots",
    "png /s.png",
  ]);
  expect(scene.steps).toMatchObject([
    { text: `say "#1" it's`, speed: 10, hidden: true },
    { key: [{ key: "Enter" }], count: 2, speed: 1000, hidden: false },
    { key: [{ key: "P", ctrl: true, alt: true, shift: true }], speed: 100 },
    { key: [{ key: ".", alt: true }] },
    { key: [{ key: "Tab", shift: true }] },
    { key: [{ key: "\\", ctrl: true }] },
    { type: "scroll", y: -3 },
    { duration: 2000 },
    { duration: 500 },
    { pattern: /\$$/mu, scope: "line", timeout: 60_000 },
    { pattern: /a\/b/mu, scope: "screen", timeout: 2000 },
    { text: "p", speed: 0 },
    { type: "snapshot" },
  ]);
});

test("reports all mistakes at their lines", async () => {
  expect(await mistakesOf(fromTape('Typ "a"\nType "b\nSet FontSise 3\nSource gone.tape'))).toMatch(
    /1:1.*"Type".*2:1.*never closed.*3:1.*"FontSize".*4:1.*does not exist/s,
  );
  expect(await mistakesOf(fromTape("Sleep 1 Ctrl+Entr\nOutput a.bmp"))).toMatch(/a\.tape:2:1.*bmp.*a\.tape:1:9/s);
});

const quoted = fc
  .string({ unit: "grapheme" })
  .chain((text) => fc.constantFrom('"', "'", "`").map((quote) => quote + text.replaceAll(quote, "") + quote));
const number = fc.integer({ min: 1, max: 60 });
const command = fc.oneof(
  fc.tuple(fc.constantFrom("Type", "Type@20ms", "Copy", "Env A", "Set FontFamily", "Require"), quoted),
  fc.tuple(
    fc.constantFrom(
      "Enter",
      "Up@1s",
      "Sleep",
      "ScrollDown",
      "Ctrl+C",
      ..."Padding Margin Framerate LoopOffset Rows BorderRadius TypingSpeed".split(" ").map((name) => `Set ${name}`),
    ),
    number,
  ),
  fc.constantFrom(
    ["Hide"],
    ["Show"],
    ["Paste"],
    ["Wait"],
    ['Wait+Screen /a\\."/'],
    ["Output a/b.mp4"],
    ["Output ../c.txt"],
    ["Screenshot d.png"],
    ["Set WindowBar Colorful"],
    ['Set Theme "Nord"'],
  ),
);
const tape = fc
  .array(fc.tuple(command, fc.constantFrom(" ", "\n", " # no\n")))
  .map((all) => all.map(([words, end]) => words.join(" ") + end).join(""));

test("an imported tape resolves to the same scene as the tape", async () => {
  let valid = 0;
  await fc.assert(
    fc.asyncProperty(tape, async (text) => {
      if (await mistakesOf(fromTape(text))) return;
      valid++;
      expect((await fromToml(writeToml((await readTape("a.tape", text)).data))).scenes).toEqual(
        (await fromTape(text)).scenes,
      );
    }),
    { seed: 8, numRuns: 300 },
  );
  expect(valid).toBeGreaterThan(200);
});

test("no tape gives anything but a scene or a diagnostic", async () => {
  const noise = fc.oneof(
    fc.string({ unit: "binary", maxLength: 5 }),
    fc.constantFrom(..."@+{}/\"'`#\n", "Set ", "Source ", "Output ", "constructor", "1e999"),
  );
  await fc.assert(
    fc.asyncProperty(
      tape,
      fc.nat(200),
      fc.array(noise),
      async (text, at, pieces) =>
        void (await mistakesOf(fromTape(text.slice(0, at) + pieces.join("") + text.slice(at)))),
    ),
    { seed: 8, numRuns: 1000 },
  );
});
