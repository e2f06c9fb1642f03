import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cast } from "../../../tests/support/decode.ts";
import { project } from "../../../tests/support/project.ts";
import { key, line, run, snapshot, type, wait, waitFor } from "../../../tests/support/steps.ts";
import { terminal, textOf } from "../../../tests/support/terminal.ts";

const hidden = { hidden: true };

describe.each(["bash", "zsh", "fish", "sh"])("%s", (shell) => {
  test("starts clean in a hostile environment, and writes no history", async () => {
    const p = terminal(
      { shell, interactions: [run('echo "$TERM:$CI:$NO_COLOR:" é'), run("own")] },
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
    expect(p.text("t.txt")).toBe('$ echo "$TERM:$CI:$NO_COLOR:" é\nxterm-256color::: é\n$ own\nmine\n$\n');
    expect(readdirSync(p.path("home"), { recursive: true }).filter((name) => /history/.test(name))).toEqual([]);
  });

  test("reports each command's status", async () => {
    const p = terminal({
      shell,
      interactions: [
        run("sh -c 'exit 3'", { exit_code: 3 }),
        run("false", { exit_code: "any" }),
        run("no-such-program"),
      ],
    });
    expect((await p.attempt()).error).toMatch(/step 3 \(run\).*status 127, not 0/);
  });

  test("runs setup off camera in the same shell, with its own prompt, folder and environment", async () => {
    const scene = {
      shell,
      prompt: "100% \u001b[32m❯\u001b[0m ",
      cwd: "a b",
      env: { N: 4 },
      setup: ["cd c", "echo noise"],
    };
    const p = terminal({ ...scene, interactions: [run("echo $N *")] }, { "a b/c/file": "" });
    await p.capture();
    expect(p.text("t.txt")).toBe("100% ❯ echo $N *\n4 file\n100% ❯\n");
  });
});

test.each(["bash", "zsh", "sh"])(
  "still knows when commands end after a hidden change of prompt in %s",
  async (shell) => {
    const interactions = [...line("export PS1='> ' && clear", hidden), run("sleep .3; echo done"), run("echo next")];
    expect(await textOf({ shell, interactions })).toBe("> sleep .3; echo done\ndone\n> echo next\nnext\n>");
  },
);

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

test("clears hidden set-up before visible typing", async () => {
  expect(await textOf({ interactions: [...line("echo secret", hidden), run("echo shown")] })).toBe(
    "$ echo shown\nshown\n$",
  );
});

test("lets a last hidden command finish, and keeps it out of the picture", async () => {
  const p = terminal({ interactions: [run("ls"), ...line("sleep 1; rm scratch", hidden)] }, { scratch: "" });
  await p.capture();
  expect(existsSync(p.path("scratch"))).toBe(false);
  expect(p.text("t.txt")).not.toContain("rm");
});

test.each(["vim -u NONE", "sleep 999 &", "nohup setsid sleep 999 >/dev/null 2>&1"])(
  "leaves nothing running after `%s`",
  async (command) => {
    const p = terminal({ scene_timeout: 8, interactions: line(command) });
    await p.capture();
    expect(p.survivors()).toEqual([]);
  },
);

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

  test("does not match the echo of what was typed, and shows the screen when it times out", async () => {
    const p = terminal({ interactions: [...line("echo seen # READY"), waitFor({ text: "READY", timeout: 300 })] });
    expect((await p.attempt()).error).toMatch(/0\.3 s passed while waiting for "READY".*The screen showed:.*│ seen/s);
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

  test("gives up at once when the program has exited", async () => {
    const p = terminal({ command: "echo bye", interactions: [waitFor({ text: "never", timeout: "10m" })] });
    expect((await p.attempt()).error).toMatch(/the program exited with status 0 while waiting/);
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

  test("grows to fit when it has no rows", async () => {
    expect((await textOf({ command: "seq 60" })).split("\n")).toHaveLength(60);
  });

  test("keeps the last screen of a full-screen program", async () => {
    expect(await textOf({ rows: 3, command: "seq 99 | less", interactions: [key("q")] })).toBe("1\n2");
    expect(await textOf({ rows: 3, command: "seq 99 | less" })).toBe("1\n2\n:");
  });

  test("fails on 126 and 127, and warns on another status", async () => {
    const p = project({ scenes: ["no-such-program", "/", "exit 3"].map((command) => ({ type: "terminal", command })) });
    const { scenes } = await p.attempt();
    expect(
      scenes.map(({ error, warnings }) => /status (\d+)/.exec(error ?? warnings[0])[1] + (error ? "!" : "")),
    ).toEqual(["127!", "126!", "3"]);
  });

  test("joins a character that arrives in two pieces", async () => {
    expect(await textOf({ command: "printf '\\xe2\\x9c'; sleep .2; printf '\\x93\\n'" })).toBe("✓");
  });
});

test("warns of a typed command that is not found", async () => {
  const { warnings } = await terminal({ interactions: line("no-such-program") }).capture();
  expect(warnings).toEqual(["`no-such-program` ended with status 127: command not found"]);
});

describe("input", () => {
  /** Sets `modes`, then shows what arrives. */
  async function received(modes, interactions) {
    const reader = `process.stdin.setRawMode(true).on("data", (data) => require("fs").appendFileSync("got", data)); console.log(${JSON.stringify(`${modes}ready go`)})`;
    const p = terminal(
      { command: "node reader.cjs", interactions: [waitFor({ text: "ready" }), ...interactions, wait(400)] },
      { "reader.cjs": reader },
    );
    await p.capture();
    return readFileSync(p.path("got"), "utf8").replaceAll("\x1b", "^");
  }

  test("follows the program's modes", async () => {
    const keys = [key(["up", "enter", "F5", "ctrl-a", "Shift+Tab", "alt-x", "Ctrl+Right", "G"])];
    expect(await received("", keys)).toBe("^[A\r^[15~\x01^[Z^x^[1;5CG");
    expect(await received("\x1b[?1h", [key("ArrowUp", { count: 2 })])).toBe("^OA^OA");
  });

  test("answers the program's questions, with the theme's background", async () => {
    expect(await received("\x1b[c\x1b[6n\x1b]11;?\x07", [])).toBe("^[?62;4;22c^[1;1R^]11;rgb:2828/2a2a/3636^\\");
  });

  test("sends clicks, drags and the wheel to a program that asks", async () => {
    const steps = [
      { type: "click", text: "go" },
      { type: "scroll", y: 1 },
      { type: "drag", from: { x: 2, y: 3 }, to: { x: 3, y: 3 } },
    ];
    expect(await received("\x1b[?1002h\x1b[?1006h", steps)).toBe(
      "^[<0;7;1M^[<0;7;1m^[<65;7;1M^[<0;2;3M^[<32;3;3M^[<0;3;3m",
    );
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

test.each([
  [{ cwd: "nowhere" }, /nowhere does not exist/],
  [{ shell: "no-such-shell" }, /"no-such-shell" was not found/],
  [{ theme: "drakula" }, /did you mean "dracula"/],
  [{ interactions: [key("entr")] }, /did you mean "enter"/],
  [{ interactions: [...line("exit 4"), wait(200), run("ls")] }, /already exited, with status 4/],
  [{ setup: ["false"] }, /in "setup", `false` ended with status 1/],
  [{ interactions: [run("echo 'open")] }, /unfinished/],
  [{ interactions: [run("sleep 9", { timeout: 200 })] }, /did not end within 0\.2 s/],
  [{ command: "yes", scene_timeout: 1, formats: ["gif"] }, /timed out/],
])("explains %j", async (scene, message) => {
  const p = terminal(scene);
  const { status, stderr } = await p.attempt();
  expect(stderr).toMatch(message);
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
