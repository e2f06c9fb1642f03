import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { CLI, project, ROOT, until } from "./support/project.ts";

async function open(options) {
  const terminal = await (await import(`${ROOT}/dist/index.js`)).openTerminal({ shell: "bash", ...options });
  onTestFinished(() => terminal.close());
  return terminal;
}

const SCRIPT = `set -e
term() { ${process.execPath} ${CLI} term "$@"; }
${process.execPath} ${CLI} term events --label web > events.jsonl & listener=$!
term open --name build --label web -- 'echo built; sleep 1; touch done'
term open --name server --label web --label db --after build --cols 70 -- 'ls done; sleep 1; echo Listening; read x; echo "bye $x"; exit 7'
term read server --follow > log.txt & follower=$!
term open --name user --wait-for server:Listening
term read server
term list --label db
term send user --run 'echo $((6*7))' --raw 'cat\r' --key ctrl+d --step '{"type":"wait-for","prompt":true}'
term export user | grep -c 'type = "run"'
term shot user
ls -ld "$XDG_RUNTIME_DIR"/teasr-term-* | cut -c1-10
term send server --type now --key enter
term wait server --exit || echo "exit $?"
wait $follower
term open --after server 2>&1 | head -1
term open --wait-for user:never --timeout 1ms 2>&1 | head -1
term close --label web
term events brief > brief.jsonl & brief=$!
term open --name brief --lifetime 2s
until [ -s brief.jsonl ]; do term open --name brief --lifetime 2s >/dev/null 2>&1 || sleep 0.1; done
wait $brief
tail -1 brief.jsonl | cut -d, -f2-
term list
term close user
kill $listener`;

test("a shell script runs several terminals through `teasr term`, whose background process then exits", async () => {
  const p = project();
  onTestFinished(() => p.survivors().forEach(({ pid }) => void process.kill(pid)));
  const { stdout } = await promisify(execFile)("bash", ["-c", SCRIPT], {
    cwd: p.dir,
    env: p.environment({ XDG_RUNTIME_DIR: p.temp }),
  });
  expect(stdout.split("\n")).toEqual([
    ...[
      "build",
      "server",
      "user",
      "done",
      "Listening",
      "server\t70x24\trunning\tweb,db",
      "1",
      p.path("user.png"),
      "drwx------",
      "exit 7",
    ],
    'error: "server" ended with status 7, so nothing was opened',
    'error: "user" did not show "never" within 0 s, so nothing was opened',
    "brief",
    '"event":"close","name":"brief","reason":"lifetime"}',
    "user\t80x24\trunning",
    "",
  ]);
  await until(() => p.survivors()).toEqual([]);
  const log = "done\nListening\nnow\nbye now\n";
  const events = readFileSync(p.path("events.jsonl"), "utf8").trim().split("\n").map(JSON.parse);
  const own = events.filter(({ name }) => name === "server");
  expect([readFileSync(p.path("log.txt"), "utf8"), own.map(({ text = "" }) => text).join("")]).toEqual([log, log]);
  expect(own.filter(({ event }) => event !== "output")).toMatchObject([
    { event: "open", labels: ["web", "db"] },
    { event: "exit", status: 7 },
    { event: "close", reason: "closed" },
  ]);
  expect(new Set(events.map(({ name }) => name))).toEqual(new Set(["build", "server"]));
});

test("the library reads styles and boxes, clicks, resizes and signals", async () => {
  const box = String.raw`printf '╭─ Ask ─╮\n│ \e[1;31mOK\e[m    │\n╰───────╯\n\e[?1000h\e[?1006h'; read -rsd m click; echo "$click" | cat -v; sleep 99`;
  const terminal = await open({ command: box });
  await terminal.waitFor({ text: "OK" });
  const { boxes, lines, cursor } = terminal.screen();
  expect([boxes, cursor]).toEqual([
    [{ ref: "b1", x: 1, y: 1, width: 9, height: 3, title: "Ask", text: "OK" }],
    { x: 1, y: 4 },
  ]);
  expect(lines[1].spans[1]).toEqual({ x: 3, text: "OK", fg: "#ff5555", bg: "#282a36", styles: ["bold"] });
  expect([terminal.output().includes("Ask"), terminal.output()]).toEqual([true, ""]);
  await terminal.send(
    { type: "click", text: "OK" },
    { type: "wait-for", text: "<0;3;2M" },
    { type: "resize", cols: 40 },
  );
  terminal.signal("TERM");
  await terminal.waitFor({ exit: true });
  expect(terminal.status()).toMatchObject({ running: false, exit_status: 143, cols: 40 });
});

test("finds a screen's controls, and clicks them and its boxes by reference", async () => {
  const form = String.raw`printf '┌─┐\n│ │ [x] Sail  ( ) Row  <Ok>  \e[7m Ok \e[m\n└─┘\n\e[?1000h\e[?1006h'; for i in 1 2 3; do read -rsd m c; echo "$c" | cut -c3-11; done; clear; sleep 99`;
  const terminal = await open({ command: form });
  await terminal.waitFor({ text: "Sail" });
  expect(terminal.screen().controls).toEqual([
    { ref: "c1", kind: "checkbox", x: 5, y: 2, width: 8, text: "[x] Sail", checked: true },
    { ref: "c2", kind: "radio", x: 15, y: 2, width: 7, text: "( ) Row", checked: false },
    { ref: "c3", kind: "button", x: 24, y: 2, width: 4, text: "<Ok>" },
    { ref: "c4", kind: "highlight", x: 30, y: 2, width: 4, text: "Ok" },
  ]);
  await terminal.send(
    { type: "click", ref: "c1" },
    { type: "click", text: "c4" },
    { type: "wait-for", text: "<0;31;2M" },
  );
  expect(terminal.text()).toContain("<0;10;2M");
  await terminal.send({ type: "click", ref: "b1" }, { type: "wait-for", text: "Sail", absent: true });
  await expect(terminal.send({ type: "click", ref: "c1" })).rejects.toThrow(/no longer there/);
  expect(await terminal.toScene()).toMatch(/text = "Sail".*x = 31, y = 2.*x = 2, y = 2/s);
});

test("record writes a tidy scene, and not what was typed with echo off", async () => {
  const p = project('[[scenes]]\ntype = "terminal"\ncommand = "true"\n');
  const person = await open({ command: `${process.execPath} ${CLI} record`, cwd: p.dir, env: { SHELL: "/bin/bash" } });
  const atPrompt = () => person.waitFor({ pattern: "^\\$$", scope: "line" });
  await atPrompt();
  await person.type("echo hellp");
  await person.key("backspace");
  await person.type("o\n");
  await atPrompt();
  await person.send({ type: "wait", duration: 1400 });
  await person.type("read -sp 'Pass: ' x; echo\n");
  await person.waitFor({ pattern: "^Pass:$", scope: "line" });
  await person.type("hunter2\n");
  await atPrompt();
  await person.type("exit\n");
  await person.waitFor({ exit: true });
  const config = readFileSync(p.path("teasr.toml"), "utf8");
  expect(config).toMatch(
    /command = "true".*"recording-2".*\{ type = "run", command = "echo hello" \},\n {2}\{ type = "wait", duration = \d[05]00 \}.*env = "TEASR_SECRET_1"/s,
  );
  expect(config).not.toMatch(/hunter|exit/);
  await p.capture(["--formats", "txt"], { env: { TEASR_SECRET_1: "hunter2" } });
  expect(p.text("recording-2.txt")).toMatch(/^\$ echo hello\nhello\n.*Pass:\n\$\n$/s);
});

test("attach shows a terminal and types into it, but not when read-only, and Ctrl-] leaves it running", async () => {
  const p = project();
  const env = { XDG_RUNTIME_DIR: p.temp };
  await p.run(["term", "open"], { env });
  onTestFinished(() => p.survivors().forEach(({ pid }) => void process.kill(pid)));
  const person = await open({ command: `${process.execPath} ${CLI} term attach t1`, env });
  await person.waitFor({ text: "$" });
  await person.type("echo $((6*7))\n");
  await person.waitFor({ text: "42" });
  await person.key("ctrl+]");
  await person.waitFor({ exit: true });
  const watcher = await open({ command: `${process.execPath} ${CLI} term attach t1 --read-only`, env });
  await watcher.waitFor({ text: "42" });
  await watcher.type("exit\n");
  await watcher.key("ctrl+]");
  await watcher.waitFor({ exit: true });
  expect((await p.run(["term", "read", "t1"], { env })).stdout).toMatch(/\n42\n\$\n$/);
  await p.run(["term", "close", "t1"], { env });
  await until(() => p.survivors()).toEqual([]);
});
