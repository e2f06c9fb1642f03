import { readFileSync } from "node:fs";
import { hostname } from "node:os";
import { expect, test } from "vitest";
import { cast, film, still } from "./support/decode.ts";
import { project } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { click, key, run, snapshot, type, wait, waitFor } from "./support/steps.ts";
import { terminal, textOf } from "./support/terminal.ts";
import { web } from "./support/web.ts";

// Only these secrets have the letters Q, X, Z and J, so one letter anywhere is a leak.
const tokenOf = (letters) => `ghp_${letters.repeat(9)}`;
const LEAK = /[QXZJ]|ghp|echo g/;

test("hides a token that is typed, wrapped and sent as a title, in every frame of every format", async () => {
  const sceneFor = (name, token) => ({
    type: "terminal",
    name,
    cols: 30,
    rows: 3,
    look: { keys: "all" },
    formats: ["gif", "png", "svg", "txt", "cast"],
    interactions: [
      run("seq 3"),
      run(`echo ${token}`),
      snapshot({ name: "s" }),
      run(`printf '\\e]2;%s\\a' ${token}`),
      type(`echo ${token}`),
      key("backspace", { count: 39 }),
    ],
  });
  const p = project({
    redact: { patterns: "secrets" },
    scenes: [sceneFor("a", tokenOf("QXZJ")), sceneFor("b", tokenOf("JZXQ"))],
  });
  const { stdout, stderr } = await p.capture(["--verbose"]);
  const { screens } = await cast(p.out("a.cast"));
  const svgText = [...p.text("a.svg").matchAll(/<text[^>]*>([^<]*)/g)].map(([, text]) => text).join("\n");
  for (const text of [...screens.map((screen) => screen.text), svgText, p.text("a.txt"), p.text("a-s.txt")])
    expect(text).not.toMatch(LEAK);
  expect(p.text("a.cast") + stdout + stderr).not.toMatch(/QXZ|ghp/);
  expect(screens.at(-1).text).toContain("echo •");
  // Pixels cannot hold anything of a secret if another secret gives the same ones.
  const [a, b] = [await film(p.out("a.gif")), await film(p.out("b.gif"))];
  expect(a.frames.every((frame) => frame.data.equals(b.at(frame.start).data))).toBe(true);
});

test("hides the value of { env } on screen and in an error, and fails only its own scene when it is unset", async () => {
  const steps = [type("echo "), type({ env: "KEY" }), key("enter"), waitFor({ text: "never", timeout: 100 })];
  const p = project({
    scenes: [
      { type: "terminal", cols: 20, interactions: steps },
      { type: "terminal", command: "echo $KEY", formats: "txt", name: "other" },
    ],
  });
  const { error, stderr } = await p.attempt([], { env: { KEY: "QXZJ-QQXXZZJJ-QXZJ-QX" } });
  expect(error).toContain("$ echo •••");
  expect(stderr + p.text("other.txt")).not.toMatch(/[QXZJ]/);
  expect((await p.attempt()).scenes.map((scene) => scene.error)).toEqual([
    expect.stringContaining("variable KEY is not set"),
    null,
  ]);
});

test("hides a private key's body after its header has scrolled away", async () => {
  const body = Array.from({ length: 30 }, (_, row) => `${row}${"QXZJ".repeat(15)}`).join("\n");
  const p = terminal(
    { rows: 5, redact: { patterns: "private-key" }, interactions: [run("cat key")] },
    { key: `-----BEGIN RSA PRIVATE KEY-----\n${body}\nQX==\n-----END RSA PRIVATE KEY-----\n` },
  );
  await p.capture();
  expect(p.text("t.txt")).toMatch(/^[•\n]+-----END/);
});

test("knows each kind of personal data, custom patterns, literals and the user's own names", async () => {
  const hidden = [
    "a.b@example.org",
    "192.168.0.12",
    "2001:db8::1",
    "078-05-1120",
    "4111 1111 1111 1111",
    "+44 20 7946 0958",
    "(555) 010-4477",
    "/home/sam",
    "ACME-12",
    "a.b(c",
    hostname(),
    process.env.HOME,
  ];
  const kept = ["v1.2.3", "12:30:45", "std::vec", "2030-01-31", "1700000000000"];
  const redact = {
    patterns: ["email", "ipv4", "ipv6", "ssn", "credit-card", "phone", "home-path"],
    custom: "(?i)acme-\\d+",
    literals: "a.b(c",
    username: true,
    mask: "*",
  };
  const text = await textOf({
    redact,
    command: `printf '%s\\n' ${[...hidden, ...kept].map((one) => `'${one}'`).join(" ")}`,
  });
  expect(text.split("\n")).toEqual([...hidden.map((one) => "*".repeat(one.length)), ...kept]);
});

test("covers a terminal's region in text formats too", async () => {
  expect(await textOf({ command: "echo abcdef", redact: { regions: [{ x: 8, y: 0, width: 16, height: 10 }] } })).toBe(
    "a██def",
  );
});

test("covers a page's text, fields and moving elements in every frame, still and error picture", async () => {
  const page = `<style>i,input,.late{color:red;font:bold 20px sans-serif}input{caret-color:transparent}@keyframes go{to{translate:200px}}</style>
    <p>Mail <i>sam@</i><i>example.org</i></p><input size=12><span id=s></span><iframe height=40 srcdoc="<b style='color:red'>kim@example.org"></iframe>
    <button onclick="document.body.insertAdjacentHTML('afterbegin', '<div class=late style=&quot;width:60px;animation:go .4s&quot;>Late</div>')">Go</button>
    <p style="margin-top:900px"><i>far@example.org</i></p><script>s.attachShadow({ mode: "closed" }).innerHTML = "<b style='color:red'>lee@example.org"</script>`;
  const redact = { patterns: "email", selectors: [".late", ".typo"] };
  const steps = [type({ env: "KEY" }, { selector: "input" }), click("button"), wait(400), { type: "scroll", y: 50 }];
  const p = await web(page, [
    { redact, formats: ["gif", "png"], full_page: true, fps: 12, look: { zoom: 1.5 }, interactions: steps },
    { redact, name: "bad", interactions: [{ type: "eval", script: "console.error('sam@example.org'); nope()" }] },
  ]);
  const { scenes, stderr } = await p.attempt([], { env: { KEY: "hunter2", XDG_CACHE_HOME: p.path("cache") } });
  expect(scenes[0]).toMatchObject({
    error: null,
    warnings: [expect.stringContaining('".typo" in "redact.selectors" matched nothing')],
  });
  expect(stderr).not.toContain("sam@");
  const pictures = [
    ...(await film(p.out("w.gif"))).frames,
    await still(p.out("w.png")),
    await still(readFileSync(/is at (.*)/.exec(scenes[1].error)[1])),
  ];
  expect(
    pictures
      .map((picture) => [picture.has("#ff0000", 110), picture.has("#8f96a3", 3)])
      .filter(([red, cover]) => red || !cover),
  ).toEqual([]);
});

test("fails a scene whose rule cannot be applied, or whose pattern would hang", async () => {
  const cases = [
    [{ type: "terminal", command: `echo ${"a".repeat(60)}!`, redact: { custom: "(a+)+$" } }, /took over 2 s/],
    [{ type: "file", path: "a.html", redact: { selectors: "p[" } }, /not a CSS selector/],
    [
      { type: "file", path: "a.html", redact: { regions: { x: 5000, y: 0, width: 9, height: 9 } } },
      /lies outside the picture/,
    ],
  ];
  const p = project({ scenes: cases.map(([scene]) => scene) }, { "a.html": html("") });
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual(
    cases.map(([, message]) => expect.stringMatching(message)),
  );
  expect(p.outputs()).toEqual([]);
});
