import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cast } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { key, line, run, snapshot, type, wait, waitFor } from "../../../tests/support/steps.ts";
import { terminal, terminals, textOf, textsOf } from "../../../tests/support/terminal.ts";

const hidden = { hidden: true };

describe("bash, zsh, fish and sh", () => {
  const SHELLS = ["bash", "zsh", "fish", "sh"];
  const inEach = (scene, files = {}) =>
    terminals(
      SHELLS.map((shell) => ({ ...scene, shell, name: shell })),
      files,
    );
  function expectTexts(p, text) {
    for (const shell of SHELLS) expect.soft(p.text(`${shell}.txt`), shell).toBe(text);
  }

  test("start clean in a hostile environment, and write no history", async () => {
    const p = inEach(
      { interactions: [run('echo "$TERM:$CI:$NO_COLOR:" é'), run("own")] },
      { "bin/own": "#!/bin/sh\necho mine" },
    );
    for (const name of [".bashrc", ".zshrc", ".profile", ".config/fish/config.fish"])
      p.write(`home/${name}`, "echo NOISE");
    const hostile = {
      CI: "true",
      TERM: "dumb",
      NO_COLOR: "1",
      PROMPT_COMMAND: "missing",
      LANG: undefined,
      LC_ALL: undefined,
    };
    await p.capture([], { env: { ...hostile, HOME: p.path("home"), PATH: `${p.path("bin")}:${process.env.PATH}` } });
    expectTexts(p, '$ echo "$TERM:$CI:$NO_COLOR:" é\nxterm-256color::: é\n$ own\nmine\n$\n');
    expect(readdirSync(p.path("home"), { recursive: true }).filter((name) => /history/.test(name))).toEqual([]);
  });

  test("report each command's status", async () => {
    const p = inEach({
      interactions: [
        run("sh -c 'exit 3'", { exit_code: 3 }),
        run("false", { exit_code: "any" }),
        run("no-such-program"),
      ],
    });
    expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual(
      SHELLS.map(() => expect.stringMatching(/step 3 \(run\).*status 127, not 0/)),
    );
  });

  test("run setup off camera in the same shell, with its own prompt, folder and environment", async () => {
    const scene = { prompt: "100% \u001b[32m❯\u001b[0m ", cwd: "a b", env: { N: 4 }, setup: ["cd c", "echo noise"] };
    const p = inEach({ ...scene, interactions: [run("echo $N *")] }, { "a b/c/file": "" });
    await p.capture();
    expectTexts(p, "100% ❯ echo $N *\n4 file\n100% ❯\n");
  });
});

test("still knows when commands end after a hidden change of prompt in bash, zsh and sh", async () => {
  const interactions = [...line("export PS1='> ' && clear", hidden), run("sleep .3; echo done"), run("echo next")];
  expect(await textsOf(["bash", "zsh", "sh"].map((shell) => ({ shell, interactions })))).toEqual(
    Array(3).fill("> sleep .3; echo done\ndone\n> echo next\nnext\n>"),
  );
});

test("is not fooled by output that looks like a prompt", async () => {
  expect(await textOf({ interactions: [run("printf '$ '; sleep 1; echo end"), run("echo 2")] })).toMatch(
    /\n\$ end\n\$ echo 2\n2\n\$$/,
  );
});

test("has the package's own programs on PATH under their names, in any folder", async () => {
  const program = '#!/usr/bin/env node\nconsole.log(require("path").basename(process.argv[1]))';
  const manifest = JSON.stringify({ bin: { one: "a.cjs", two: "b.cjs", ls: "unbuilt.js" } });
  const p = terminal(
    { setup: "cd /", command: "one; two; ls -d /" },
    { "package.json": manifest, "a.cjs": program, "b.cjs": program },
  );
  chmodSync(p.path("b.cjs"), 0o644);
  await p.capture();
  expect(p.text("t.txt")).toBe("one\ntwo\n/\n");
});

test("clears hidden set-up before visible typing, and lets a last hidden command finish unseen", async () => {
  const p = terminals(
    [
      { interactions: [...line("echo secret", hidden), run("echo shown")] },
      { interactions: [run("ls"), ...line("sleep 1; rm scratch", hidden)] },
    ],
    { scratch: "" },
  );
  await p.capture();
  expect([p.text("t0.txt"), existsSync(p.path("scratch"))]).toEqual(["$ echo shown\nshown\n$\n", false]);
  expect(p.text("t1.txt")).not.toContain("rm");
});

test("leaves no full-screen program, background job or detached process running", async () => {
  const commands = ["vim -u NONE", "sleep 999 &", "nohup setsid sleep 999 >/dev/null 2>&1"];
  const p = terminals(commands.map((command) => ({ scene_timeout: 8, interactions: line(command) })));
  await p.capture();
  expect(p.survivors()).toEqual([]);
});

test("shows a pager in a snapshot that is followed by q at once", async () => {
  const p = terminal({ rows: 5, interactions: [...line("seq 99 | less"), snapshot({ name: "pager" }), key("q")] });
  await p.capture();
  expect(p.text("t-pager.txt")).toBe("1\n2\n3\n4\n:\n");
  expect(p.text("t.txt")).toBe("$ seq 99 | less\n$\n");
});

describe("wait-for", () => {
  test("matches text that has scrolled past", async () => {
    const interactions = [...line("echo FIN$((6*7)); seq 5000"), waitFor({ text: "FIN42" }), waitFor({ prompt: true })];
    expect(await textOf({ rows: 3, interactions })).toBe("4999\n5000\n$");
  });

  test("fails with the screen if only the echo matches, and at once if the program has exited", async () => {
    const p = terminals([
      { interactions: [...line("echo seen # READY"), waitFor({ text: "READY", timeout: 300 })] },
      { command: "echo bye", interactions: [waitFor({ text: "never", timeout: "10m" })] },
    ]);
    expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual([
      expect.stringMatching(/0\.3 s passed while waiting for "READY".*The screen showed:.*│ seen/s),
      expect.stringMatching(/the program exited with status 0 while waiting/),
    ]);
  });

  test("waits for a pattern, for text to go, for quiet and for the exit", async () => {
    const command = "printf 'busy 12'; sleep .4; printf '\\r\\e[Kdone'; sleep .2; printf !; sleep 1.5; printf ' end'";
    const interactions = [
      waitFor({ pattern: "(?i)BUSY \\d+" }),
      waitFor({ text: "busy", absent: true }),
      waitFor({ idle: 700 }),
      snapshot({ name: "idle" }),
      waitFor({ exit: true }),
    ];
    const p = terminal({ command, interactions });
    await p.capture();
    expect([p.text("t-idle.txt"), p.text("t.txt")]).toEqual(["done!\n", "done! end\n"]);
  });
});

describe("a command scene", () => {
  test("has the end of its output every time", async () => {
    const scenes = Array.from({ length: 100 }, () => ({
      type: "terminal",
      command: "seq 20000",
      rows: 2,
      formats: ["txt"],
    }));
    const p = project({ scenes });
    await p.capture();
    expect(p.outputs().map(p.text)).toEqual(Array(100).fill("20000\n"));
  });

  test("grows to fit, keeps a full-screen program's last screen, and joins a character sent in two pieces", async () => {
    const [long, ...others] = await textsOf([
      { command: "seq 60" },
      { rows: 3, command: "seq 99 | less", interactions: [key("q")] },
      { rows: 3, command: "seq 99 | less" },
      { command: "printf '\\xe2\\x9c'; sleep .2; printf '\\x93\\n'" },
    ]);
    expect([long.split("\n").length, ...others]).toEqual([60, "1\n2", "1\n2\n:", "✓"]);
  });

  test("fails on 126 and 127, and warns on another status", async () => {
    const p = project({ scenes: ["no-such-program", "/", "exit 3"].map((command) => ({ type: "terminal", command })) });
    const { scenes } = await p.attempt();
    expect(
      scenes.map(({ error, warnings }) => /status (\d+)/.exec(error ?? warnings[0])[1] + (error ? "!" : "")),
    ).toEqual(["127!", "126!", "3"]);
  });
});

test("warns of a typed command that is not found", async () => {
  const { warnings } = await terminal({ interactions: line("no-such-program") }).capture();
  expect(warnings).toEqual(["`no-such-program` ended with status 127: command not found"]);
});

describe("input", () => {
  /** For each `[modes, steps]`, what arrives at a program that has set those modes. */
  async function received(...cases) {
    const reader = (modes, at) =>
      `process.stdin.setRawMode(true).on("data", (data) => require("fs").appendFileSync("got${at}", data)); console.log(${JSON.stringify(`${modes}ready go`)})`;
    const p = terminals(
      cases.map(([, steps], at) => ({
        command: `node reader${at}.cjs`,
        interactions: [waitFor({ text: "ready" }), ...steps, wait(400)],
      })),
      Object.fromEntries(cases.map(([modes], at) => [`reader${at}.cjs`, reader(modes, at)])),
    );
    await p.capture();
    return cases.map((_, at) => readFileSync(p.path(`got${at}`), "utf8").replaceAll("\x1b", "^"));
  }

  test("follows the program's modes, and answers its questions with the theme's background", async () => {
    const keys = [key(["up", "enter", "F5", "ctrl-a", "Shift+Tab", "alt-x", "Ctrl+Right", "G"])];
    expect(
      await received(["", keys], ["\x1b[?1h", [key("ArrowUp", { count: 2 })]], ["\x1b[c\x1b[6n\x1b]11;?\x07", []]),
    ).toEqual(["^[A\r^[15~\x01^[Z^x^[1;5CG", "^OA^OA", "^[?62;4;22c^[1;1R^]11;rgb:2828/2a2a/3636^\\"]);
  });

  test("sends clicks, drags and the wheel to a program that asks", async () => {
    const steps = [
      { type: "click", text: "go" },
      { type: "scroll", y: 1 },
      { type: "drag", from: { x: 2, y: 3 }, to: { x: 3, y: 3 } },
    ];
    expect(await received(["\x1b[?1002h\x1b[?1006h", steps])).toEqual([
      "^[<0;7;1M^[<0;7;1m^[<65;7;1M^[<0;2;3M^[<32;3;3M^[<0;3;3m",
    ]);
  });

  test("edits and saves a file in vim", async () => {
    const p = terminal({
      interactions: [
        ...line("vim -u NONE note"),
        waitFor({ text: "~" }),
        type("ihello"),
        key("esc"),
        type(":wq\n"),
        run("cat note"),
      ],
    });
    await p.capture();
    expect(p.text("t.txt")).toMatch(/\$ cat note\nhello\n\$\n$/);
  });
});

test("resizes, runs commands outside the scene, and snapshots the whole scrollback", async () => {
  const interactions = [
    { type: "exec", command: "seq 30 > list" },
    run("cat list"),
    snapshot({ name: "all", full: true }),
    { type: "resize", cols: 40, rows: 3 },
    run("stty size"),
  ];
  const p = terminal({ rows: 5, formats: ["txt", "cast"], interactions });
  await p.capture();
  expect(p.text("t-all.txt").trim().split("\n")).toHaveLength(32);
  expect(p.text("t.txt")).toBe("$ stty size\n3 40\n$\n");
  expect((await cast(p.out("t.cast"))).screens.at(-1).text).toBe("$ stty size\n3 40\n$");
});

test("explains a scene that cannot start or go on, and leaves nothing running", async () => {
  const cases = [
    [{ cwd: "nowhere" }, /nowhere does not exist/],
    [{ shell: "no-such-shell" }, /"no-such-shell" was not found/],
    [{ interactions: [...line("exit 4"), wait(200), run("ls")] }, /already exited, with status 4/],
    [{ setup: ["false"] }, /in "setup", `false` ended with status 1, not 0\.\n/],
    [{ interactions: [run("echo 'open")] }, /unfinished/],
    [{ interactions: [run("sleep 9", { timeout: 200 })] }, /did not end within 0\.2 s/],
    [{ command: "yes", scene_timeout: 1, formats: ["gif"] }, /timed out/],
  ];
  const p = terminals(cases.map(([scene]) => scene));
  const { status, stderr, scenes } = await p.attempt();
  expect(scenes.map(({ error }) => error)).toEqual(cases.map(([, message]) => expect.stringMatching(message)));
  for (const { error } of scenes) expect(stderr).toContain(error);
  expect([status, p.survivors()]).toEqual([1, []]);
});

test("survives binary garbage", async () => {
  let state = 1;
  const garbage = Uint8Array.from({ length: 200_000 }, () => {
    state = (state * 48271) % 2147483647;
    return state >> 8;
  });
  const p = terminal(
    { rows: 10, command: "stty -echo; cat garbage; printf '\\030\\033cend'", formats: ["txt", "gif", "svg", "cast"] },
    { garbage },
  );
  await p.capture();
  expect(p.text("t.txt")).toBe("end\n");
});
