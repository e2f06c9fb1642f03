import { describe, expect, test } from "vitest";
import { CURRENT, check, fileWith, stale, terminal } from "./support.ts";

const prints =
  (...lines) =>
  ({ step, show }) => {
    show(["$"], 500);
    step("run");
    show(["$ make", ...lines], 1000);
  };

describe.each(["gif", "png"])("a %s", (format) => {
  const compare = (before, after) => check(terminal(prints(...before)), terminal(prints(...after)), format);

  test("is current when the same is printed", async () => {
    expect(await compare(["Built"], ["Built"])).toEqual(CURRENT);
  });

  test("is stale by a word, and names the step and the lines", async () => {
    expect(await compare(["Built"], ["Broke"])).toEqual(stale(/n step 1 \(run\): the text has.*-Built\n\+Broke/));
  });

  test("is stale by a colour, and marks the line", async () => {
    expect(await compare([{ text: "Built", color: 2 }], [{ text: "Built", color: 1 }])).toEqual(stale(/~Built/));
  });

  test("is stale by spacing, by order, and by one more line", async () => {
    expect(await compare(["a  b"], ["a   b"])).toEqual(stale());
    expect(await compare(["one", "two"], ["two", "one"])).toEqual(stale());
    expect(await compare(["one"], ["one", "two"])).toEqual(stale(/\+two/));
  });

  test("is current in another shell that wraps a line otherwise", async () => {
    const wraps = (wrapped, shell) => terminal(prints("one two", { text: "three", wrapped }), { shell });
    expect(await check(wraps(true, "zsh"), wraps(false, "bash"), format)).toEqual(CURRENT);
  });
});

test("a screen that was later cleared counts for a film, and not for a still", async () => {
  const clears = (word) =>
    terminal((script) => {
      prints(word)(script);
      script.step("run");
      script.show(["$"], 1000);
    });
  expect(await check(clears("one"), clears("two"))).toEqual(stale(/At 0\.5 s.*-one\n\+two/));
  expect(await check(clears("one"), clears("two"), "png")).toEqual(CURRENT);
});

test("a brief picture counts on the script's clock, unless the shell is another", async () => {
  const flashes = (word, shell) =>
    terminal(
      ({ step, show }) => {
        step("run");
        show([word], 100);
        show(["Built"], 1000);
      },
      { shell },
    );
  expect(await check(flashes("one"), flashes("two"))).toEqual(stale());
  expect(await check(flashes("one"), flashes("two", "zsh"))).toEqual([expect.stringContaining("another shell")]);
});

test("a last line may come at once in one run, and after a pause in another", async () => {
  const pauses = (ms) =>
    terminal(({ step, show, stream }) => {
      step("run");
      show(["Start"], ms);
      (ms ? stream : show)(["Start", "End", "$"], 500);
    });
  for (const ms of [50, 270, 300, 400, 600]) {
    expect(await check(pauses(0), pauses(ms)), `${ms}`).toEqual(CURRENT);
    expect(await check(pauses(ms), pauses(0)), `${ms}`).toEqual(CURRENT);
  }
});

describe("a spinner", () => {
  const spins = ({ pace = 80, label = "Loading", color = 6, result = undefined } = {}) =>
    terminal(({ step, show, stream, keepMoving }) => {
      show(["$"], 500);
      step("run");
      for (let turn = 0; turn * pace < 2000; turn++)
        stream([[{ text: "⠋⠙⠹⠸⠼⠴⠦"[turn % 7], color }, ` ${label} ${turn}%`]], pace);
      if (result) stream([`${result} Built`], 1000);
      else keepMoving();
    });

  test.each(["gif", "png"])("may turn at any pace in a %s, but its label counts", async (format) => {
    for (const pace of [30, 90, 170]) expect(await check(spins(), spins({ pace }), format)).toEqual(CURRENT);
    expect(await check(spins(), spins({ label: "Broken" }), format)).toEqual(stale(/-⋯ Loading ⋯%\n\+⋯ Broken ⋯%/));
  });

  test("counts by its colour, and by the symbol that ends it", async () => {
    const before = spins({ result: "✔" });
    expect(await check(before, spins({ result: "✔", pace: 130 }))).toEqual(CURRENT);
    expect(await check(before, spins({ result: "✔", color: 1 }))).toEqual(stale());
    expect(await check(before, spins({ result: "✖" }))).toEqual(stale(/-✔ Built\n\+✖ Built/));
  });
});

describe("ignore", () => {
  const ignoring = (ignore, line) => terminal(prints(line), { keys: { ignore, formats: ["gif", "png", "txt"] } });

  test.each([
    ["durations", "8ms", "1024ms"],
    ["times", "9:05", "11:47:03"],
    ["dates", "2030-01-31", "Thu Jan 3, 2031"],
    ["temp-paths", "/tmp/a1", "/var/folders/xy/b22"],
  ])("is advised for %s, and then holds for an old file, at any width, and for nothing else", async (kind, a, b) => {
    const before = ignoring([], `| 2 passed | ${a} | ok`);
    for (const format of ["gif", "png"]) {
      const after = (ignore, count) => check(before, ignoring(ignore, `| ${count} passed | ${b} | ok`), format);
      expect(await after([], 2)).toEqual(stale(new RegExp(`Only ${kind.replace("temp-", "temporary ")} differ`)));
      expect(await after([kind], 2)).toEqual(CURRENT);
      expect(await after([kind], 3)).toEqual(stale(/^(?!.*ignore =).*\+\| 3 passed/));
    }
  });

  test.each([
    ["Built in 8ms", "Built in 1.5s", "Built in 930ms"],
    ["12 ms total", "7 ms total", "1,024 ms total"],
    ["at 9:05 ok", "at 11:47 ok", "at 0:00 ok"],
    ["Saved Jan 3, 2031", "Saved Jan 4, 2031", "Saved Feb 28, 2031"],
    ["it's in /tmp/a1/x", "it's in /tmp/b2/x", "it's in /tmp/tmp.c3/x"],
  ])("is advised as a pattern that covers %s, and no other value of its kind", async (first, second, third) => {
    const run = (ignore, line, limit = "30 minutes") =>
      terminal(({ show }) => show([line, `Sessions expire after ${limit}`], 1000), { keys: { ignore } });
    const [, pattern] = /ignore = \[\{ pattern = '([^']*)' \}\]/.exec(await check(run([], first), run([], second)));
    expect(await check(run([{ pattern }], second), run([{ pattern }], third))).toEqual(CURRENT);
    expect(await check(run([{ pattern }], second), run([{ pattern }], third, "2 hours"))).toEqual(stale(/2 hours/));
  });

  test("is advised by kind where many places differ, with what else that would hide", async () => {
    const run = (ms) =>
      terminal(({ show }) => show([..."abcd"].map((name) => `test ${name} ${ms}ms`).concat("Limit 2 hours"), 1000));
    expect(await check(run(1), run(2))).toEqual(stale(/ignore = \["durations"\]\n.*also in "Limit 2 hours"/));
  });

  test.each([
    ["vor 5 Minuten", "gestern"],
    ["yesterday", "3 days ago"],
    ["about 2 hours ago", "just now"],
    ["il y a 3 jours", "il y a une heure"],
    ["3 天前", "12 分钟前"],
  ])("takes %s for a date, and for a duration", async (a, b) => {
    const verdictWith = (ignore) => check(ignoring(ignore, `Ada · ${a} · ok`), ignoring(ignore, `Ada · ${b} · ok`));
    expect(await Promise.all([["dates"], ["durations"], ["times"]].map(verdictWith))).toEqual([
      CURRENT,
      CURRENT,
      stale(),
    ]);
  });

  test("is not needed for a mask of another width, but the mask must be there", async () => {
    const masked = (mask) => terminal(prints(`Key ${mask} ok`), { keys: { redact: { patterns: ["secrets"] } } });
    expect(await check(masked("••••••"), masked("•••••••••"))).toEqual(CURRENT);
    expect(await check(masked("••••••"), masked(""))).toEqual(stale());
  });

  test("holds for a pattern only once the file has been written with it", async () => {
    const rules = [{ pattern: "seed \\d+" }];
    expect(await check(ignoring(rules, "seed 1 ok"), ignoring(rules, "seed 234 ok"))).toEqual(CURRENT);
    expect(await check(ignoring([], "seed 1 ok"), ignoring(rules, "seed 234 ok"))).toEqual(stale(/written again/));
  });

  test("holds for plain text, which is compared as it is, with any line endings", async () => {
    const verdict = async (ignore, line) =>
      (await ignoring(ignore, line)).verdictOn(Buffer.from("$ make\r\n2 passed in 8ms\r\n"), "txt");
    expect(await verdict([], "2 passed in 8ms")).toMatchObject({ isCurrent: true });
    expect(await verdict([], "2 passed in 24ms")).toMatchObject({ isCurrent: false, advice: stale(/passed\\s\+in/) });
    expect(await verdict(["durations"], "2 passed in 1024ms")).toMatchObject({ isCurrent: true });
    expect(await verdict(["durations"], "3 passed in 24ms")).toMatchObject({ isCurrent: false, advice: undefined });
  });
});

test("says in a few lines that text has changed for which the fingerprint had no room", async () => {
  const lines = (word) =>
    Array.from(
      { length: 600 },
      (_, at) => `${word} ${(at * 2654435761).toString(36)} ${(at * 40503 + 7e9).toString(36)}`,
    );
  const run = (word) => terminal(({ show }) => show(lines(word), 1000));
  expect((await check(run("old"), run("new"), "png")).split("\n").length).toBeLessThan(12);
});

describe("settings", () => {
  const built = (options?) => terminal(prints("Built"), options);

  test.each([
    ["a step", { keys: { command: "false" } }],
    ["the look", { keys: { look: { margin: 5 } } }],
    ["a format's option", { keys: { formats: [{ output_type: "gif", quality: 50 }] } }],
    ["a rule of redact", { keys: { redact: { literals: "unseen" } } }],
    ["an input file", { inputs: async () => [Buffer.from("logo")] }],
  ])("%s makes a file stale whatever it shows", async (_, options) => {
    expect(await check(built(), built(options))).toEqual(stale(/steps or look/));
    expect(await (await built(options)).hasOtherSettings(fileWith(await (await built()).fingerprint()))).toBe(true);
  });

  test("another name, another format beside it or another system does not", async () => {
    const after = built({ keys: { name: "other", formats: ["gif", "mp4"] }, system: "darwin-arm64" });
    expect(await check(built(), after)).toEqual(CURRENT);
    expect(await (await after).hasOtherSettings(fileWith(await (await built()).fingerprint()))).toBe(false);
  });

  test("a font that has gone gets a note, and one that has come makes the file stale", async () => {
    const having = (userFonts) => built({ keys: { font: { family: "Hack" } }, userFonts });
    expect(await check(having(["Hack"]), having([]))).toEqual([expect.stringContaining("missing here")]);
    expect(await check(having([]), having(["Hack"]))).toEqual(stale(/a font is there/));
  });
});
