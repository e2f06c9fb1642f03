import { expect, test } from "vitest";
import { cast, film } from "../../../tests/support/decode.ts";
import { busyCores } from "../../../tests/support/load.ts";
import { line, run, type, wait } from "../../../tests/support/steps.ts";
import { terminal } from "../../../tests/support/terminal.ts";

async function castOf(scene, files = {}) {
  const p = terminal({ formats: ["cast"], ...scene }, files);
  await p.capture();
  return cast(p.out("t.cast"));
}

/** The real milliseconds that passed in the shell across `steps`. */
async function realTimeOf(steps, scene = {}, files = {}) {
  const now = run("node -p 'Date.now()'", { speed: 0 });
  const { screens } = await castOf({ ...scene, interactions: [now, ...steps, now] }, files);
  const [before, after] = screens.at(-1).text.match(/\d{13}/g);
  return after - before;
}

test("skips a pause at the prompt, and shows it at its length", async () => {
  // Ten minutes of real time would be past the test's own timeout.
  const { first } = await castOf({ idle_limit: 0, interactions: [type("a"), wait("10m"), type("b")] });
  expect(first(/ab/) - first(/a/)).toBe(600_000);
});

test.each([
  ["it is hidden", [wait(1200, { hidden: true })], {}],
  ['clock = "real"', [wait(1200)], { clock: "real" }],
  ["a background job lives", [run("sleep 9 &"), wait(1200)], {}],
  ["a detached process lives", [run("(setsid sleep 9 >/dev/null &)"), wait(1200)], {}],
  ["an exec step left a process", [{ type: "exec", command: "sleep 9 &" }, wait(1200)], {}],
  ["it follows a service client", [run("./docker compose up -d"), wait(1200)], {}],
])("spends a pause for real when %s", async (_, steps, scene) => {
  expect(await realTimeOf(steps, scene, { docker: "#!/bin/sh" })).toBeGreaterThanOrEqual(1200);
});

test("suggests the real clock after a failure that follows skipped time", async () => {
  expect((await terminal({ interactions: [wait(3000), run("false")] }).attempt()).error).toMatch(
    /3 s of pauses were skipped.*clock = "real"/,
  );
});

test("keeps streaming output as it happened", async () => {
  const { first } = await castOf({ interactions: [run("for n in 1 2 3; do echo tick$n; sleep .5; done")] });
  expect(first(/tick2/) - first(/tick1/)).toBeGreaterThan(300);
  expect(first(/tick3/) - first(/tick2/)).toBeGreaterThan(300);
});

test("shows no half-drawn screen of a synchronized update", async () => {
  const { screens } = await castOf({
    command: "printf OLD; sleep .5; printf '\\e[?2026h\\e[2J\\e[H'; sleep .1; printf 'NEW\\e[?2026l'",
  });
  expect([...new Set(screens.map(({ text }) => text))]).toEqual(["OLD", "NEW"]);
});

test("repeats an ordinary scene byte for byte", async () => {
  const p = terminal({
    formats: ["gif", "cast", "svg"],
    interactions: [...line("echo one"), wait(900), run("printf 'a\\nb\\n'"), wait(500)],
  });
  const take = async () => {
    await p.capture(["-o", "fresh"]);
    return p.take("fresh");
  };
  const first = await take();
  expect(await take()).toEqual(first);
  expect(await take()).toEqual(first);
});

const AB = [type("a"), wait(8000), type("b")];
test.each([
  ["caps stillness at 5 s", { interactions: AB }, 5000],
  ["takes an idle_limit", { idle_limit: "1s", interactions: AB }, 1000],
  ["takes a scene's playback", { playback: 4, interactions: [wait(400), ...AB] }, 2000],
  ["takes a step's playback", { interactions: [type("a"), wait(8000, { playback: 8 }), type("b")] }, 1000],
])("%s", async (_, scene, gap) => {
  const { first } = await castOf(scene);
  expect(first(/ab/) - first(/a/)).toBe(gap);
});

test("holds the end, fits a length, and starts a loop part-way", async () => {
  const held = await castOf({ outro_hold_ms: 2500, interactions: [type("a")] });
  expect(held.duration - held.first(/a/)).toBe(2500);
  expect((await castOf({ seconds: 3, interactions: AB })).duration).toBe(3000);
  const { screens } = await castOf({ loop_offset: "50%", interactions: AB });
  expect(screens.map(({ text }) => text)).toEqual(["$ a", "$ ab", "$", "$ a"]);
});

test("puts title cards around the film, and blinks the cursor on request", async () => {
  const scene = {
    cols: 20,
    rows: 3,
    intro: { text: "Hi", duration: 700 },
    outro: { file: "end.ans", center: false, vertical_align: "top" },
  };
  const { screens } = await castOf({ ...scene, interactions: [type("a")] }, { "end.ans": "\x1b[31mBye\n" });
  expect(screens).toMatchObject([
    { start: 0, text: "\n         Hi" },
    { start: 700, text: "$" },
    { text: "$ a" },
    { text: "Bye" },
  ]);

  const p = terminal({ formats: ["gif"], cursor_blink: true, interactions: [wait(2120)] });
  await p.capture();
  expect((await film(p.out("t.gif"))).frames.map((frame) => frame.find("#f8f8f2").count > 100)).toEqual([
    true,
    false,
    true,
    false,
  ]);
});

test.each([
  ["at the prompt", {}],
  ["in a program", { command: "echo ready; cat" }],
])("keeps two keys 5 s apart %s while the CPU is busy", async (_, scene) => {
  busyCores();
  const p = terminal({ ...scene, formats: ["cast"], interactions: [type("Q"), wait(5000), type("Z")] });
  await p.capture();
  const { first } = await cast(p.out("t.cast"));
  expect(Math.abs(first(/QZ/) - first(/Q/) - 5000)).toBeLessThanOrEqual(40);
});
