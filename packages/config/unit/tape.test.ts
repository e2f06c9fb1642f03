import { expect, test } from "vitest";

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
