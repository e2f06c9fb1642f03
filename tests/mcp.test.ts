import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, onTestFinished, test } from "vitest";
import { still } from "./support/decode.ts";
import { connect, serverIn } from "./support/mcp.ts";
import { project, until } from "./support/project.ts";
import { html } from "./support/servers.ts";
import { run, type, waitFor } from "./support/steps.ts";

test("keeps a secret out of every answer, and replays it from the environment", async () => {
  const p = project();
  const { call } = await connect(p, "--allow", "terminal");
  const id = "t1";
  await call("terminal_open");
  await call("terminal_send", {
    id,
    steps: [type("read -p 'key: ' k; echo got $k\n"), waitFor({ text: "key:" })],
    secret: "QXZJ-12345\n",
  });
  await call("terminal_wait", { id, prompt: true });
  const answers = await Promise.all(
    ["text", "details", "scrollback", "output"].map((view) => call("terminal_read", { id, view })),
  );
  const { text: scene } = await call("terminal_export", { id });
  await call("terminal_export", { id, path: "a.cast" });
  expect(JSON.stringify(answers.map(({ texts }) => texts)) + scene + p.text("a.cast")).not.toMatch(/[QXZ]/);
  expect([answers[0].text, scene]).toEqual([
    expect.stringContaining("got ••••••••••"),
    expect.stringContaining('text = { env = "TEASR_SECRET_1" }'),
  ]);
});

test("survives bad calls and a flood, and ends every process when the client goes", async () => {
  const p = project();
  const { call, attempt, client } = await connect(p, "--allow", "terminal");
  await call("terminal_open", { name: "flood", command: "yes" });
  await call("terminal_open", { name: "calm" });
  for (const [name, args, message] of [
    ["terminal_read", { id: "nope" }, /no terminal is named "nope".*flood, calm/],
    ["terminal_read", { id: 7 }, /expected string/],
    ["terminal_send", { id: "calm", steps: [{ type: "key", key: "entr" }] }, /did you mean "enter"/],
    ["terminal_send", { id: "calm", steps: [{ type: "goto", url: "/" }] }, /cannot be taken/],
    ["terminal_wait", { id: "calm", text: "never", timeout: 50 }, /passed while waiting.*\$/s],
    ["terminal_open", { cols: 9999 }, /limit of 500/],
    ["terminal_open", { cwd: ".." }, /lies outside/],
    ["terminal_export", { id: "calm", path: "../a.png" }, /lies outside/],
    ["nothing", {}, /no tool/],
  ])
    expect(await attempt(name, args)).toMatchObject({ isError: true, text: expect.stringMatching(message) });
  expect(
    (await call("terminal_send", { id: "calm", steps: [run("setsid sleep 999 & echo $((6*7))")] })).text,
  ).toContain("42");
  await client.close();
  await until(() => p.survivors()).toEqual([]);
});

test("by default captures pages and files, and reaches no command and no file outside its root", async () => {
  const p = project(undefined, {
    "a.html": html("<body style='background:teal'>"),
    "deck.md": "```bash run\ntouch ran\n```",
    "teasr-output/.keep": "",
  });
  const outside = `${p.home}/outside.html`;
  writeFileSync(outside, html("<body style='background:red'>"));
  p.write("frame.html", html(`<iframe src="file://${outside}"></iframe><iframe src="link.html"></iframe>`));
  symlinkSync(outside, p.path("link.html"));
  symlinkSync(p.temp, p.out("away"));
  const { call, attempt, client } = await connect(p);
  expect((await client.listTools()).tools.map(({ name }) => name)).toEqual([
    "validate",
    "capture",
    ...["open", "send", "read", "screenshot", "export", "close"].map((name) => `page_${name}`),
  ]);
  expect(JSON.parse((await p.run(["mcp", "tools", "--allow", "terminal"])).stdout).tools).toHaveLength(10);

  const page = { type: "file", path: "a.html" };
  const failing = { ...page, name: "failing", interactions: [{ type: "eval", script: "throw 1" }] };
  const { images, text } = await attempt("capture", {
    scenes: [page, { type: "web", url: `file://${p.path("frame.html")}` }, failing],
  });
  expect([
    JSON.parse(text).captured,
    (await still(images[0])).hex(9, 9),
    (await still(images[1])).has("#ff0000"),
    (await still(images[2])).hex(9, 9),
  ]).toEqual([2, "#008080", false, "#008080"]);
  expect((await call("validate", { scenes: [page] })).text).toContain('path = "a.html"');
  for (const [scene, message, settings] of [
    [{ type: "terminal", command: "touch ran" }, /without "terminal"/],
    [{ type: "screen", setup: "touch ran" }, /without "screen"/],
    [{ ...page, interactions: [{ type: "exec", command: "touch ran" }] }, /exec step is not allowed/],
    [{ type: "file", path: "deck.md", slides: true }, /without "terminal"/],
    [page, /command is not allowed/, { server: { command: "touch ran", url: "localhost:1" } }],
    [{ ...page, interactions: [type({ env: "HOME" })] }, /may not be read/],
    [{ type: "file", path: "link.html" }, /lies outside/],
    [{ ...page, stylesheet: "../outside.html" }, /lies outside/],
    [{ type: "web", url: `file://${outside}` }, /lies outside/],
    [{ type: "web", uri: `file://${outside}` }, /lies outside/],
    [{ ...page, interactions: [{ type: "goto", url: `view-source:file://${outside}` }] }, /cannot open view-source:/],
    [{ ...page, name: "away/a" }, /lies outside/],
    [{ ...page, formats: [{ output_type: "png", path: "../a.png" }] }, /lies outside/],
  ])
    expect(await attempt("capture", { scenes: [scene], settings })).toMatchObject({
      isError: true,
      text: expect.stringMatching(message),
    });
  expect(existsSync(p.path("ran"))).toBe(false);
});

test("refuses a 33rd terminal", async () => {
  const { call, attempt } = await connect(project(), "--allow", "terminal");
  await Promise.all(Array.from({ length: 32 }, () => call("terminal_open", { shell: "sh" })));
  expect(await attempt("terminal_open")).toMatchObject({ isError: true, text: expect.stringContaining("limit") });
});

test("gives up a terminal's wait when the client cancels it, and keeps the terminal", async () => {
  const p = project();
  const { client, call } = await connect(p, "--allow", "terminal");
  await call("terminal_open", { name: "a" });
  const steps = [type("touch begun\n"), waitFor({ text: "never", timeout: "1h" })];
  const cancel = new AbortController();
  const waiting = client.callTool({ name: "terminal_send", arguments: { id: "a", steps } }, undefined, {
    signal: cancel.signal,
  });
  await until(() => existsSync(p.path("begun"))).toBe(true);
  cancel.abort();
  await expect(waiting).rejects.toThrow();
  expect((await call("terminal_send", { id: "a", steps: [run("echo $((6*7))")] })).text).toContain("42");
});

test.each([
  ["2026-07-28", { versionNegotiation: { mode: "auto" } }],
  ["2025-11-25", {}],
  ["2024-11-05", { supportedProtocolVersions: ["2024-11-05"] }],
])("speaks revision %s, and reports a capture's progress", async (revision, options) => {
  const client = new Client({ name: "test", version: "1" }, options);
  await client.connect(new StdioClientTransport(serverIn(project(), "--allow", "terminal")));
  onTestFinished(() => client.close());
  const updates = [];
  const scenes = [{ type: "terminal", name: "a", command: "echo hi", formats: ["txt"] }];
  const { isError } = await client.callTool(
    { name: "capture", arguments: { scenes } },
    { onprogress: (update) => updates.push(update) },
  );
  expect([client.getNegotiatedProtocolVersion(), (await client.listTools()).tools.length, isError]).toEqual([
    revision,
    10,
    false,
  ]);
  expect(updates).toContainEqual(expect.objectContaining({ message: "capturing a" }));
});
