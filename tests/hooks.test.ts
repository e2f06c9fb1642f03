import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { still } from "./support/decode.ts";
import { project, until } from "./support/project.ts";
import { freePort, html, isOpen, serverScript } from "./support/servers.ts";
import { note, shop } from "./support/shop.ts";
import { click } from "./support/steps.ts";

const ALL = Object.fromEntries(
  ["before_all", "before_each", "after_each", "after_all"].map((when) => [when, note(when)]),
);
const logOf = (p) =>
  existsSync(p.path(".log")) ? readFileSync(p.path(".log"), "utf8").trim().replaceAll("\n", " ") : "";
const terminal = (name, more = {}) => ({ type: "terminal", name, command: note(name), formats: ["txt"], ...more });

test("runs a scene that may write alone, and a row of read-only ones side by side after one reset", async () => {
  // Each of the row waits for the other, which they can only do side by side.
  const meeting = (name, other) =>
    terminal(name, {
      read_only: true,
      command: `touch ${name}; until [ -e ${other} ]; do sleep 0.05; done; ${note("read")}`,
    });
  const p = project({
    hooks: { ...ALL, before_all: [note("before_all"), "sleep 600 &"] },
    variants: { v: { one: {}, two: {} } },
    scenes: [
      terminal("w", { variants: "v", command: note("{{v}}"), hooks: { before_each: note("own") } }),
      meeting("a", "b"),
      meeting("b", "a"),
      terminal("last"),
    ],
  });
  await p.capture(["--jobs", "3"]);
  const each = (...words) => `before_each ${words.join(" ")} after_each`;
  expect([logOf(p), p.survivors()]).toEqual([
    `before_all ${each("own one")} ${each("own two")} ${each("read read")} ${each("last")} after_all`,
    [],
  ]);
});

test("fails with a hook's log at its line, keeps the old files, and still tidies", async () => {
  const failing = "echo no such table; exit 3";
  const p = project({
    hooks: { after_all: [failing, note("after_all")] },
    scene_timeout: 3,
    scenes: [
      terminal("before", { hooks: { before_each: failing, after_each: note("after_each") } }),
      terminal("after", { hooks: { after_each: failing } }),
      terminal("hung", { hooks: { before_each: "sleep 600" } }),
      terminal("fine"),
    ],
  });
  p.write("teasr-output/after.txt", "old");
  const { status, scenes } = await p.attempt();
  expect([status, logOf(p), p.outputs(), p.text("after.txt"), p.survivors()]).toEqual([
    1,
    "after_each after fine after_all",
    ["after.txt", "fine.txt"],
    "old",
    [],
  ]);
  expect(scenes.map(({ error }) => error)).toEqual([
    expect.stringMatching(/^teasr.toml:8:\d+ +scene "before": the before_each hook .* status 3.*│ no such table/s),
    expect.stringContaining("the after_each hook"),
    expect.stringContaining("printed nothing for 3 s"),
    null,
    expect.stringMatching(/^teasr.toml:1:.*the after_all hook.*│ no such table/s),
  ]);

  const early = project({ hooks: { before_all: failing, after_all: note("after_all") }, scenes: [terminal("never")] });
  const { stderr } = await early.run();
  expect([stderr, logOf(early)]).toEqual([
    expect.stringMatching(/teasr.toml:1:.*the before_all hook.*│ no such table/s),
    "after_all",
  ]);
});

test("after Ctrl-C, lets slow hooks tidy while the servers still run", async () => {
  const port = await freePort();
  const asking = `sleep 2; node -e "fetch('http://127.0.0.1:${port}').then(() => console.log('answered'))" >> .log`;
  const p = project(
    {
      servers: [{ name: "api", command: `node server.cjs ${port}`, url: `127.0.0.1:${port}`, timeout: "1m" }],
      hooks: { after_each: note("after_each"), after_all: asking },
      scenes: [terminal("slow", { command: `${note("started")}; sleep 600` })],
    },
    { "server.cjs": serverScript() },
  );
  const { child, done } = p.start(["showme"]);
  await until(() => logOf(p)).toBe("started");
  child.kill("SIGINT");
  expect([(await done).status, logOf(p)]).toEqual([130, "started after_each answered"]);
  await until(() => isOpen(port)).toBe(false);
});

test("under --watch, follows included files, and sets up again only after a scene that may write", async () => {
  const included = (word, read_only) => ({ scenes: [terminal("t", { command: note(word), cwd: "..", read_only })] });
  const p = project(
    { include: ".docs/a.toml", hooks: { before_all: note("up"), after_all: note("down") } },
    { ".docs/a.toml": included("one", true) },
  );
  const { child, done, result } = p.start(["showme", "--watch"]);
  for (const [round, next] of [included("two", false), included("three", true), undefined].entries()) {
    await until(() => result.stderr.split("watching").length).toBe(round + 2);
    if (next) p.write(".docs/a.toml", next);
  }
  child.kill("SIGINT");
  await done;
  expect(logOf(p)).toBe("up one two down up three down");
});

test("resets before a replay, and once for a whole deck", async () => {
  const routes = {
    "/form": html(`<button onclick="fetch('/write', { method: 'POST' }); fetch('/token')">Add</button>`),
    "/token": (_, response) => response.end('{"token":"abcdef123"}'),
  };
  const deck = "# One\n\n```bash run\necho one >> .log\n```\n\n---\n\n# Two\n\n```bash run\necho two >> .log\n```\n";
  const p = await shop(
    {
      hooks: { before_each: note("reset") },
      scenes: [
        // What is recorded is scrubbed, so the scene is played again from the file.
        { url: "/form", har: "calls.har", interactions: [click("button")] },
        { type: "file", path: "deck.md", slides: true, viewport: { width: 320, height: 180 } },
      ],
    },
    { routes, files: { "deck.md": deck } },
  );
  expect([(await p.capture()).warnings, p.log()]).toEqual([[], "reset, write, reset, reset, one, two"]);
});

test("waits for every server, a database first, and ends them all", async () => {
  const [front, api, database] = [await freePort(), await freePort(), await freePort()];
  const files = {
    "front.cjs": serverScript(
      `<script>fetch("http://127.0.0.1:${api}/color").then((r) => r.text()).then((color) => document.body.style.background = color)</script><body>`,
    ),
    "database.cjs": `setTimeout(() => require("net").createServer((socket) => socket.on("error", () => {})).listen(${database}, "127.0.0.1"), 500)`,
    "api.cjs": `require("net").connect(${database}, "127.0.0.1"); const from = Date.now();
      require("http").createServer((request, response) => { const isReady = Date.now() - from > 1500;
        response.writeHead(isReady || request.url !== "/healthz" ? 200 : 500, { "access-control-allow-origin": "*" }).end(isReady ? "lime" : "red") }).listen(${api}, "127.0.0.1")`,
  };
  const config = (more = {}) => ({
    viewport: { width: 50, height: 50 },
    server: { command: `node front.cjs ${front}`, url: `127.0.0.1:${front}`, timeout: "1m" },
    servers: [
      { name: "api", command: "node api.cjs", url: `127.0.0.1:${api}`, ready: "/healthz", timeout: "1m", ...more },
      { command: "node database.cjs", url: `tcp://127.0.0.1:${database}`, timeout: "1m" },
    ],
    scenes: [{ type: "web" }],
  });
  const p = project(config(), files);
  await p.capture();
  expect([(await still(p.out("index.png"))).hex(25, 25), p.survivors()]).toEqual(["#00ff00", []]);
  p.write("teasr.toml", config({ command: "echo no module; exit 2" }));
  expect([(await p.run()).stderr, p.survivors()]).toEqual([
    expect.stringMatching(/the server "api" .* status 2.*│ no module/s),
    [],
  ]);
});

test("says when the path of server.url is why a page is missing, and escapes variables in selectors", async () => {
  const word = `it's "a" \\ >> [b]`;
  const page = html(`<style>i { display: inline-block; width: 20px; height: 20px; overflow: hidden }</style><script>
    for (let count = 0; count < 7; count++) { const one = document.documentElement.appendChild(document.createElement("i"));
      one.id = one.title = one.textContent = one.ariaLabel = ${JSON.stringify(word)}; one.role = "button";
      one.onclick = () => { one.remove(); if (!document.querySelector("i")) document.documentElement.style.background = "lime" } }</script>`);
  const selectors = [
    "#{{w}}",
    '[title="{{w}}"]',
    "[title={{w}}]",
    "text={{w}}",
    "i:has-text('{{w}}')",
    'role=button[name="{{w}}"]',
    "//i[@title='{{w}}']",
  ];
  const p = await shop({}, { routes: { "/admin/words": page } });
  p.write("teasr.toml", {
    server: { url: `${p.site.url}/admin/` },
    viewport: { width: 200, height: 50 },
    vars: { w: word },
    scenes: [
      { type: "web", url: "/private" },
      { type: "web", name: "w", url: "/words", interactions: selectors.map((one) => click(one)) },
    ],
  });
  const { scenes } = await p.attempt();
  expect(scenes.map(({ error }) => error)).toEqual([
    expect.stringContaining('status 404. The path /admin of "server.url" is put before'),
    null,
  ]);
  expect((await still(p.out("w.png"))).hex(190, 40)).toBe("#00ff00");
  expect((await p.run(["validate", "--list"])).stdout).toBe(
    "admin-private\n  teasr-output/admin-private.png\nw\n  teasr-output/w.png\n",
  );
});
