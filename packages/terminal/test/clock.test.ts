import { expect, test } from "vitest";
import { cast, film } from "../../../tests/support/decode.ts";
import { busyCores } from "../../../tests/support/load.ts";
import { line, run, type, wait } from "../../../tests/support/steps.ts";
import { castsOf, terminal, terminals, textsOf } from "../../../tests/support/terminal.ts";

test("spends a pause for real when it is hidden, or something unseen may be at work", async () => {
  const cases = Object.entries({
    "it is hidden": [[wait(1200, { hidden: true })]],
    'clock = "real"': [[wait(1200)], { clock: "real" }],
    "a background job lives": [[run("sleep 9 &"), wait(1200)]],
    "a detached process lives": [[run("(setsid sleep 9 >/dev/null &)"), wait(1200)]],
    "an exec step left a process": [[{ type: "exec", command: "sleep 9 &" }, wait(1200)]],
    "it follows a service client": [[run("./docker compose up -d"), wait(1200)]],
  });
  const now = run("node -p 'Date.now()'", { speed: 0 });
  const texts = await textsOf(
    cases.map(([, [steps, scene]]) => ({ ...scene, formats: ["txt", "cast"], interactions: [now, ...steps, now] })),
    { docker: "#!/bin/sh" },
  );
  for (const [at, [name]] of cases.entries()) {
    const [before, after] = texts[at].match(/\d{13}/g);
    expect.soft(after - before, name).toBeGreaterThanOrEqual(1200);
  }
});

test("suggests the real clock after a failure that follows skipped time", async () => {
  expect((await terminal({ interactions: [wait(3000), run("false")] }).attempt()).error).toMatch(
    /3 s of pauses were skipped.*clock = "real"/,
  );
});

test("keeps streaming output as it happened, but no half-drawn screen of a synchronized update", async () => {
  const [{ first }, { screens }] = await castsOf([
    { interactions: [run("for n in 1 2 3; do echo tick$n; sleep .5; done")] },
    { command: "printf OLD; sleep .5; printf '\\e[?2026h\\e[2J\\e[H'; sleep .1; printf 'NEW\\e[?2026l'" },
  ]);
  expect(first(/tick2/) - first(/tick1/)).toBeGreaterThan(300);
  expect(first(/tick3/) - first(/tick2/)).toBeGreaterThan(300);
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
});

const AB = [type("a"), wait(8000), type("b")];
test("skips a pause at the prompt, and shows it at its length, capped or at a playback speed", async () => {
  const cases = [
    // Ten minutes of real time would be past the test's own timeout.
    [{ idle_limit: 0, interactions: [type("a"), wait("10m"), type("b")] }, 600_000],
    [{ interactions: AB }, 5000],
    [{ idle_limit: "1s", interactions: AB }, 1000],
    [{ playback: 4, interactions: [wait(400), ...AB] }, 2000],
    [{ interactions: [type("a"), wait(8000, { playback: 8 }), type("b")] }, 1000],
  ];
  const casts = await castsOf(cases.map(([scene]) => scene));
  expect(casts.map(({ first }) => first(/ab/) - first(/a/))).toEqual(cases.map(([, gap]) => gap));
});

test("holds the end, fits a length, and starts a loop part-way", async () => {
  const [held, fitted, { screens }] = await castsOf([
    { outro_hold_ms: 2500, interactions: [type("a")] },
    { seconds: 3, interactions: AB },
    { loop_offset: "50%", interactions: AB },
  ]);
  expect([held.duration - held.first(/a/), fitted.duration]).toEqual([2500, 3000]);
  expect(screens.map(({ text }) => text)).toEqual(["$ a", "$ ab", "$", "$ a"]);
});

test("puts title cards around the film, and blinks the cursor on request", async () => {
  const scene = {
    cols: 20,
    rows: 3,
    intro: { text: "Hi", duration: 700 },
    outro: { file: "end.ans", center: false, vertical_align: "top" },
  };
  const p = terminals(
    [
      { ...scene, formats: ["cast"], interactions: [type("a")] },
      { formats: ["gif"], cursor_blink: true, interactions: [wait(2120)] },
    ],
    { "end.ans": "\x1b[31mBye\n" },
  );
  await p.capture();
  expect((await cast(p.out("t0.cast"))).screens).toMatchObject([
    { start: 0, text: "\n         Hi" },
    { start: 700, text: "$" },
    { text: "$ a" },
    { text: "Bye" },
  ]);

  expect((await film(p.out("t1.gif"))).frames.map((frame) => frame.find("#f8f8f2").count > 100)).toEqual([
    true,
    false,
    true,
    false,
  ]);
});

test("keeps two keys 5 s apart while the CPU is busy, at the prompt and in a program", async () => {
  busyCores();
  const interactions = [type("Q"), wait(5000), type("Z")];
  for (const { first } of await castsOf([{ interactions }, { command: "echo ready; cat", interactions }]))
    expect(Math.abs(first(/QZ/) - first(/Q/) - 5000)).toBeLessThanOrEqual(40);
});

test("ends a pause when the program's own clock says so, though its start was slow", async () => {
  // It tells how much of its own time has passed: 1.2 s of work, and then its sleeps.
  const job = (tick) => `while (process.cpuUsage().user < 1.2e6) for (let i = 0; i < 1e6; i++);
    let ms = 1200; console.log("at", ms); setInterval(() => process.stdout.write("\\rat " + (ms += ${tick})), ${tick});`;
  const texts = await textsOf(
    ["spins.js", "sleeps.js"].map((name) => ({
      formats: ["txt", "cast"],
      interactions: [type(`node ${name}\n`), wait(1800)],
    })),
    { "spins.js": job(50), "sleeps.js": job(1700) },
  );
  for (const text of texts) expect(Number(/\d+$/.exec(text))).toBeLessThan(2900);
});
