import { expect, test } from "vitest";
import { isTape } from "../src/tape/parse.ts";
import { FOLDER, fromTape, mistakesOf } from "./support.ts";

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
  expect(await mistakesOf(fromTape("Sleep 1 Ctrl+Entr\nOutput a.bmp"))).toMatch(/a\.tape:1:9.*a\.tape:2:1.*bmp/s);
});

test.each([
  ["50", 0.5],
  ["12.5 %", 0.125],
  [".5%", 0.005],
  ["130", 0.3],
])("takes LoopOffset %s for a percentage", async (written, fraction) => {
  const [{ timing }] = (await fromTape(`Set LoopOffset ${written}\nSleep 1`)).scenes;
  expect(timing.loopOffset).toEqual({ fraction });
});

test("types words that have no quotes, up to the next command", async () => {
  const [{ steps }] = (
    await fromTape('Type echo hello ./a-1.txt "b c" Entered Enter Ctrl + Alt + d\nType\n"one"\n  "two" # three')
  ).scenes;
  expect(steps).toMatchObject([
    { text: "echo hello ./a-1.txt b c Entered" },
    { key: [{ key: "Enter" }] },
    { key: [{ key: "d", ctrl: true, alt: true }] },
    { text: "one two" },
  ]);
  expect(await mistakesOf(fromTape("Type ls -la\nType a\nEntr"))).toMatch(/1:1.*-la needs quotes.*3:1.*"Enter"/s);
});

test.each([
  ['#!/usr/bin/env vhs\n\n  Output a.gif\nType "a = 1"', true],
  ["Ctrl+C", true],
  ["Outpt a.gif\nSleep 1", true],
  ["Type `\n[ -f a ]\n`", true],
  ['Type = "terminal"', false],
  ['Env.A = "b"', false],
  ['[[scenes]]\nalt = """\nType here\n"""', false],
  ['scenes]]\nalt = """\nType here\n"""', false],
  ["", false],
])("tells by its content whether %j is a tape", (text, expected) => {
  expect(isTape(text)).toBe(expected);
});
