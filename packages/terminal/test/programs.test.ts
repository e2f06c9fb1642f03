import { expect, test } from "vitest";
import { cast } from "../../../tests/support/decode.ts";
import { busyCores } from "../../../tests/support/load.ts";
import { project } from "../../../tests/support/project.ts";
import { key, run, type, wait, waitFor } from "../../../tests/support/steps.ts";
import { castsOf, terminal, textOf, textsOf } from "../../../tests/support/terminal.ts";

// It works for LAG ms before it starts and before each answer. With TICK, it draws from a timer, as many TUIs do.
const MENU = `const work = () => { for (const end = Date.now() + Number(process.env.LAG); Date.now() < end; ); };
  let [chosen, shown] = [0, -1];
  const draw = () => { if (shown !== chosen) process.stdout.write("\\rchosen " + (shown = chosen)) };
  work(); draw();
  if (process.env.TICK) setInterval(draw, 30);
  process.stdin.setRawMode(true).on("data", ([byte]) => { if (byte === 13) process.exit(); work(); chosen++; if (!process.env.TICK) draw() });`;

const menu = (pause) =>
  terminal(
    {
      formats: ["cast", "gif"],
      idle_limit: 0,
      interactions: [
        type("node menu.cjs\n"),
        waitFor({ text: "chosen 0" }),
        wait(pause),
        key("right", { count: 2 }),
        wait(pause),
        key("enter"),
        waitFor({ prompt: true }),
      ],
    },
    { "menu.cjs": MENU },
  );

test.each([
  ["at once", ""],
  ["from a timer", "1"],
])("gives the same bytes however long a program takes that draws %s, on a busy machine too", async (_, TICK) => {
  const p = menu(500);
  await p.capture([], { env: { LAG: "0", TICK } });
  const { first } = await cast(p.out("t.cast"));
  expect([first(/chosen 1/) - first(/chosen 0/), first(/chosen 2/) - first(/chosen 1/)]).toEqual([510, 100]);
  const quick = p.take("teasr-output");
  busyCores();
  await p.capture([], { env: { LAG: "400", TICK } });
  expect(p.take("teasr-output")).toEqual(quick);
});

test("skips a pause in a program that no timer can wake", async () => {
  // That much real time would be past the test's own timeout.
  const p = terminal({
    formats: ["cast"],
    idle_limit: 0,
    interactions: [type("seq 99 | less\n"), wait("10m"), key("G")],
  });
  await p.capture();
  const { first } = await cast(p.out("t.cast"));
  expect(first(/END/) - first(/^23$/m)).toBeGreaterThan(599_000);
});

test("spends a pause that a timer or another process may end, on a busy machine", async () => {
  const cases = [
    ["a timer", `node -e 'setTimeout(() => console.log(6 * 7), 900); process.stdin.resume()'`],
    ["an alarm", `python3 -c 'import signal; signal.signal(14, lambda *_: print(6 * 7)); signal.alarm(1); input()'`],
    ["a read that times out", "read -t 1; echo $((6 * 7))"],
    ["a detached process", "( (sleep 1; echo $((6 * 7))) & )"],
    [
      "a chain of detached processes",
      "f() { if (($1)); then (f $(($1 - 1)) &); else sleep .5; echo $((6 * 7)); fi; }; f 40",
    ],
  ];
  busyCores();
  const casts = await castsOf(
    cases.map(([, command]) => ({ interactions: [type(`${command}\n`, { speed: 0 }), wait(4000), type("x")] })),
  );
  for (const [at, { first, duration }] of casts.entries())
    expect.soft(first(/42/), cases[at][0]).toBeLessThan(duration - 2000);
});

test("films a long computation, and one that reports progress, as they happen", async () => {
  const spin = (ms) =>
    `for (const end = process.cpuUsage().user + ${ms}e3; process.cpuUsage().user < end; ) for (let i = 0; i < 1e6; i++);`;
  const p = terminal(
    { formats: ["cast"], interactions: [run("node long.cjs"), run("node steps.cjs")] },
    {
      "long.cjs": `console.log("begun"); ${spin(2500)}; console.log("ended")`,
      "steps.cjs": `for (let step = 0; step < 10; step++) { console.log("step" + step); ${spin(100)} }`,
    },
  );
  await p.capture();
  const { first } = await cast(p.out("t.cast"));
  expect([first(/ended/) - first(/begun/) > 2000, first(/step9/) - first(/step0/) > 700]).toEqual([true, true]);
});

test("waits until each shell has drawn a slow prompt", async () => {
  const cases = [
    ["bash", "PS1='$(sleep 0.3)$ '"],
    ["bash", "PROMPT_COMMAND+=('sleep 0.3')"],
    ["zsh", "slow() { sleep 0.3 }; precmd_functions+=(slow)"],
    ["zsh", "setopt prompt_subst; PS1='$(sleep 0.3)$ '"],
    ["fish", "function fish_prompt; sleep 0.3; printf '$ '; end"],
  ];
  const interactions = [run("echo one"), run("echo two")];
  expect(await textsOf(cases.map(([shell, setup]) => ({ shell, setup, interactions })))).toEqual(
    cases.map(() => "$ echo one\none\n$ echo two\ntwo\n$"),
  );
});

test("runs lines in a REPL and in a nested shell, and waits for each answer", async () => {
  const lines = [
    "python3 -q",
    "import time; time.sleep(.6); print(6 * 7)",
    "if True:",
    "    print('in' + 'dented')\n\n",
    "exit()",
    "PS1='in> ' exec bash --norc",
    "sleep .6; echo late",
    "echo last",
  ];
  const text = await textOf({ interactions: lines.map((line) => run(line, { speed: 0 })) });
  expect(text).toMatch(
    /\n42\n(.*\n)+indented\n>>> exit\(\)\n.*\nin> sleep .6; echo late\nlate\nin> echo last\nlast\nin>$/,
  );
});

test("fails a run step whose program waits for keys, and says what to do", async () => {
  const scenes = [
    "vim -u NONE",
    "seq 99 | less",
    "seq 99 | less -X",
    `sh -c "printf 'Name: '; read name"`,
    "read -p 'Name> ' name",
    "timeout --foreground 5 cat || true",
  ].map((command, at) => ({
    type: "terminal",
    name: `s${at}`,
    // vim may hold a timer, and is then known to wait for keys only when its scene times out.
    scene_timeout: at === 0 ? 10 : 30,
    interactions: [run(command, { speed: 0 })],
  }));
  const { scenes: reports } = await project({ scenes }).attempt(["--jobs", "3"]);
  const [pager, keys] = [
    expect.stringMatching(/waits for keys.*PAGER/),
    expect.stringMatching(/waits for keys.*"key" steps/),
  ];
  expect(reports.map(({ error }) => error)).toEqual([keys, pager, pager, keys, keys, null]);
});

test("shows each key of a text with its whole answer, from a timer's next tick or in two stages", async () => {
  const program = (later) => `let [typed, drawn] = ["", ""]; process.stdout.write("name:");
    process.stdin.setRawMode(true).on("data", (keys) => (typed += keys));
    setInterval(() => { if (drawn === typed) return; process.stdout.write("\\rname: " + (drawn = typed)); ${later} }, 16)`;
  const files = { "tick.cjs": program(""), "stages.cjs": program(`setTimeout(() => process.stdout.write("!"), 50)`) };
  const scenes = Object.keys(files).map((name) => ({ command: `node ${name}`, interactions: [type("harbourmaster")] }));
  for (const [index, { first }] of (await castsOf(scenes, files)).entries()) {
    const at = (length) => first(new RegExp(`name: ${"harbourmaster".slice(0, length)}${index ? "!" : ""}`));
    expect(Array.from({ length: 12 }, (_, key) => at(key + 2) - at(key + 1))).toEqual(Array(12).fill(50));
  }
});

test("sends keys by kitty's protocol to a program that asks, and not to the shell after it", async () => {
  const script = `process.stdin.setRawMode(true).once("data", (key) => process.exit(console.log("got", JSON.stringify(String(key)))));
    console.log("\\x1b[>1uready");`;
  const interactions = [
    type("node keys.js\n"),
    waitFor({ text: "ready" }),
    key("shift-enter"),
    waitFor({ prompt: true }),
    type("wrong"),
    key("ctrl-u"),
  ];
  const [text] = await textsOf([{ interactions }], { "keys.js": script });
  expect(text).toBe('$ node keys.js\nready\ngot "\\u001b[13;2u"\n$');
});

test("tells a program the terminal's size in pixels, from its start and after a resize", async () => {
  const size = `python3 -c "import fcntl, struct, termios; print(*struct.unpack('4H', fcntl.ioctl(1, termios.TIOCGWINSZ, bytes(8))))"`;
  const [first, resized] = await textsOf([
    { command: size },
    { interactions: [{ type: "resize", cols: 60, rows: 10 }, run(size, { speed: 0 })] },
  ]);
  expect(first).toBe("24 80 640 456");
  expect(resized).toContain("10 60 480 190");
});
