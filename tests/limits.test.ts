import { existsSync, mkdirSync, readdirSync, utimesSync, watch } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { project, until } from "./support/project.ts";
import { terminal } from "./support/terminal.ts";

const LONG_CAST = [
  { version: 2, width: 80, height: 24 },
  ...Array.from({ length: 72_000 }, (_, line) => [line / 10, "o", `line ${line}\r\n`]),
]
  .map((row) => JSON.stringify(row))
  .join("\n");
const page = { type: "file", path: "a.md" };
/** Doing the work of any of these would take far more. */
const CAPPED = { env: { NODE_OPTIONS: "--max-old-space-size=300" } };

test.each([
  [
    "100,000 steps",
    { ...page, interactions: Array(100_000).fill({ type: "wait" }) },
    /100000 steps, over the limit of 50000/,
  ],
  [
    "a huge viewport at a high scale",
    { ...page, viewport: { width: 8192, height: 8192 }, scale: 4 },
    /32768 pixels a side, over the limit of 16384/,
  ],
])("refuses a config with %s", async (_, scene, message) => {
  expect(await project({ scenes: [scene] }).run(["showme"], CAPPED)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

test("refuses a scene that is too long, deep, large or wide before the work", async () => {
  const cases = [
    [{ type: "file", path: "a.cast", formats: "gif" }, /120 minutes, over the limit of an hour/],
    [page, /a\.md:3 nests deeper than the limit of 500/],
    [
      { type: "terminal", cols: 500, rows: 500, font: { size: 200 }, command: "touch ran" },
      /over the limit of 268 million pixels/,
    ],
    [
      { type: "terminal", cols: 500, scale: 4, formats: "mp4", command: "touch ran" },
      /limit of 8192 pixels a side for mp4/,
    ],
  ];
  const p = project(
    { scenes: cases.map(([scene]) => scene) },
    { "a.cast": LONG_CAST, "a.md": `# Deep\n\n${">".repeat(20_000)} down` },
  );
  const { status, scenes } = await p.attempt([], CAPPED);
  expect(scenes.map(({ error }) => error)).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
  expect([status, existsSync(p.path("ran"))]).toEqual([1, false]);
});

test("heeds --timeout in the middle of a long recording", async () => {
  const p = project(
    { scenes: [{ type: "file", path: "a.cast", formats: "gif", seconds: 5 }] },
    { "a.cast": LONG_CAST },
  );
  expect((await p.attempt(["--timeout", "1500"])).error).toMatch(/longer than its --timeout/);
});

test("leaves nothing after SIGTERM just as the first temporary file appears", async () => {
  for (let round = 0; round < 3; round++) {
    const p = terminal(
      { command: "seq 9", formats: ["webp", "frames", "mp4", "gif"], cursor_blink: true, intro: { text: "Hi" } },
      { "teasr-output/.keep": "" },
    );
    const { child, done } = p.start(["showme"]);
    const watcher = watch(p.out(), () => child.kill("SIGTERM"));
    onTestFinished(() => watcher.close());
    expect((await done).status).toBe(143);
    await until(() => [p.outputs(), readdirSync(p.temp)]).toEqual([[".keep"], []]);
  }
});

test("sweeps up the temporary files of a run that has died, and of no other", async () => {
  const p = terminal({ command: 'ls -A "$TMPDIR"' });
  await p.capture();
  const [, place, pid] = /\.teasr-(\w+)-(\d+)-/.exec(p.text("t.txt"));
  const [dead, live, foreign] = [`${place}-${pid}`, `${place}-${process.pid}`, `000000-${pid}`].map(
    (name) => `.teasr-${name}-abcdef`,
  );
  for (const folder of [p.temp, p.out()]) for (const name of [dead, live, foreign]) mkdirSync(`${folder}/${name}`);
  p.write("teasr-output/.t.gif.0123abcd.tmp", "");
  utimesSync(p.out(".t.gif.0123abcd.tmp"), 0, 0);
  await p.capture();
  const kept = [foreign, live].sort();
  expect([readdirSync(p.temp).sort(), p.outputs()]).toEqual([kept, [...kept, "t.txt"]]);
});
