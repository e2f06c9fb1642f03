import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { still } from "./support/decode.ts";
import { project, until } from "./support/project.ts";
import { delayed, freePort, isOpen, serve, serverScript } from "./support/servers.ts";
import { run } from "./support/steps.ts";

const QUICK = { type: "terminal", command: "true", formats: [] };

async function withServer(command, { scene = QUICK, script = serverScript(), server = {}, scheme = "http" } = {}) {
  const port = await freePort();
  const config = {
    server: { command: command.replaceAll("PORT", port), url: `${scheme}://localhost:${port}`, ...server },
    scenes: [scene],
  };
  return { ...project(config, { "srv.cjs": script }), port };
}

test.each(["127.0.0.1", "::1"])("finds localhost on %s alone, by GET and past a proxy", async (host) => {
  const p = await withServer(`node srv.cjs PORT ${host}`, { scene: { type: "web" } });
  const proxy = await serve({});
  await p.capture([], { env: { HTTP_PROXY: proxy.url, http_proxy: proxy.url } });
  expect((await still(p.out("index.png"))).hex(5, 5)).toBe("#008080");
  expect(proxy.requests).toEqual([]);
});

test("accepts a self-signed certificate", async () => {
  const script = `const pem = require("fs").readFileSync("pem");
    require("https").createServer({ key: pem, cert: pem }, (_, response) => response.end("<body bgcolor=teal>")).listen(process.argv[2], "127.0.0.1")`;
  const p = await withServer("node srv.cjs PORT", { scene: { type: "web" }, script, scheme: "https" });
  p.write(
    "pem",
    execFileSync("openssl", "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout -".split(" "), {
      stdio: "pipe",
    }),
  );
  await p.capture();
  expect((await still(p.out("index.png"))).hex(5, 5)).toBe("#008080");
});

test("fails at once with the status and log of a server that exits", async () => {
  const p = await withServer("echo broken >&2; exit 3", { server: { timeout: "10m" } });
  const { status, stderr } = await p.attempt();
  expect(status).toBe(1);
  expect(stderr).toMatch(/exited with status 3\n.*broken/);
});

test("gives up on a server that never answers, and ends it", async () => {
  const p = await withServer("sleep 99", { server: { timeout: 300 } });
  expect((await p.attempt()).stderr).toMatch(/did not answer at .* within 0\.3 s/);
  expect(p.survivors()).toEqual([]);
});

test("neither captures nor ends a stranger on the port, unless told to reuse it", async () => {
  const { url, server } = await serve({ "/": "<body bgcolor=teal>" });
  const p = project({ server: { command: "touch started", url }, scenes: [{ type: "web" }] });
  expect((await p.attempt()).stderr).toMatch(/something already answers.*reuse = true/);
  expect(p.outputs()).toEqual([]);

  p.write("teasr.toml", { server: { command: "touch started", url, reuse: true }, scenes: [{ type: "web" }] });
  await p.capture();
  expect([p.outputs(), existsSync(p.path("started")), await isOpen(server.address().port)]).toEqual([
    ["index.png"],
    false,
    true,
  ]);
});

test("knows a stranger that is slow to answer, and starts its app behind a proxy that has none yet", async () => {
  const slow = await serve({ "/": delayed(2000, "text/html", "") });
  const p = project({ server: { command: "touch started", url: slow.url }, scenes: [QUICK] });
  expect((await p.attempt()).stderr).toContain("something already answers");

  const proxy = await serve({
    "/": (_, response) => response.writeHead(existsSync(p.path("started")) ? 200 : 502).end(),
  });
  p.write("teasr.toml", { server: { command: "touch started", url: proxy.url }, scenes: [QUICK] });
  await p.capture();
});

test("gives the server its folder, its environment and an open standard input", async () => {
  const script = serverScript(
    "",
    `require("fs").writeFileSync(process.env.NAME, ""); process.stdin.on("end", () => process.exit(1)).resume();`,
  );
  const p = await withServer("node ../srv.cjs PORT", {
    script,
    server: { cwd: "app", env: { NAME: "seen" } },
    scene: { type: "web" },
  });
  p.write("app/.keep", "");
  await p.capture();
  expect(existsSync(p.path("app/seen"))).toBe(true);
});

test("starts no server for file scenes alone", async () => {
  const p = await withServer("exit 1", { scene: { type: "file", path: "a.html" } });
  p.write("a.html", "a");
  await p.capture();
  expect(p.outputs()).toEqual(["a.png"]);
});

const SLOW = { type: "terminal", command: "touch going; sleep 99" };
test.each([
  ["success", QUICK, 0],
  ["a failed step", { type: "terminal", interactions: [run("false")] }, 1],
  ["a timeout", { ...SLOW, scene_timeout: 0.5 }, 1],
  ["SIGINT", SLOW, 130],
  ["SIGTERM", SLOW, 143],
  ["SIGKILL", SLOW, "SIGKILL"],
])("frees the port after %s", async (ending, scene, status) => {
  const p = await withServer("sh -c 'node srv.cjs PORT & wait'", { scene });
  const { child, done } = p.start(["showme"]);
  if (ending.startsWith("SIG")) {
    await until(() => existsSync(p.path("going"))).toBe(true);
    child.kill(ending);
  }
  expect((await done).status).toBe(status);
  if (ending === "SIGKILL") await until(p.survivors).toEqual([]);
  expect([await isOpen(p.port), readdirSync(p.temp)]).toEqual([false, []]);
});

test("lets a server clean up on SIGTERM", async () => {
  const extra = `process.on("SIGTERM", () => setTimeout(() => { require("fs").writeFileSync("clean", ""); process.exit(); }, 300));`;
  const p = await withServer("node srv.cjs PORT", { script: serverScript("", extra) });
  await p.capture();
  expect(existsSync(p.path("clean"))).toBe(true);
});

test("kills a server that ignores SIGTERM, and a detached child that holds its output", async () => {
  const extra = `process.on("SIGTERM", () => {}); require("child_process").spawn("sleep", ["999"], { detached: true, stdio: "inherit" });`;
  const p = await withServer("node srv.cjs PORT", { script: serverScript("", extra) });
  await p.capture();
  expect(p.survivors()).toEqual([]);
});

test("plays a scene again when the server has bundled anew behind the page's back", async () => {
  const script = `let visits = 0; require("http").createServer((request, response) => {
    const isCold = request.url === "/page" && visits++ === 0;
    if (isCold) console.log("optimized dependencies changed. reloading");
    response.end("<body bgcolor=" + (isCold ? "red>" : "teal>")) }).listen(process.argv[2], "127.0.0.1")`;
  const p = await withServer("node srv.cjs PORT", { scene: { type: "web", url: "/page" }, script });
  await p.capture();
  expect((await still(p.out("page.png"))).hex(5, 5)).toBe("#008080");
});
