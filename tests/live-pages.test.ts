import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { still } from "./support/decode.ts";
import { connect, refIn } from "./support/mcp.ts";
import { project, ROOT, until } from "./support/project.ts";
import { freePort, html, isOpen, serve, serverScript } from "./support/servers.ts";
import { type, waitFor } from "./support/steps.ts";

const APP = html(`<title>Port</title><label>Ship <input id=ship></label><input type=password aria-label=Key>
  <ul><li>Lantern <button>Dock</button><li>Petrel <button onclick="dock()">Dock</button></ul>
  <p class=private>Captain Vane<p>ada@example.com<h2 id=o></h2>
  <script>function dock() {
    console.error("no berth for ada@example.com");
    setTimeout(() => { o.textContent = ship.value + " is docked"; document.body.style.background = "teal" }, 700);
  }</script>`);

test("an agent reads a page, acts by reference, and exports a scene that gives the same picture", async () => {
  const [p, port] = [project(undefined, { "server.cjs": serverScript(APP) }), await freePort()];
  const { call, attempt, client } = await connect(p, "--allow", "web,terminal");
  const [id, answers] = ["dock", []];
  const settings = { server: { command: `node server.cjs ${port}`, url: `http://127.0.0.1:${port}` } };
  const scene = { viewport: { width: 400, height: 300 }, redact: { patterns: ["email"], selectors: [".private"] } };
  const ask = async (name, args) => answers[answers.push(await call(name, { id, ...args })) - 1];

  const { text: tree } = await ask("page_open", { id: undefined, name: id, url: "/", scene, settings });
  const docks = tree.slice(tree.indexOf("Petrel"));
  const sent = await ask("page_send", {
    steps: [type("Tern", { ref: refIn(tree, /textbox "Ship"/) }), { type: "click", ref: refIn(docks, /button/) }],
  });
  expect([sent.text, JSON.parse(sent.texts[0]).errors]).toEqual([
    expect.stringContaining('heading "Tern is docked"'),
    [`no berth for ${"•".repeat(15)}`],
  ]);
  const look = { type: "eval", script: "({ n: await 6 * 7, who: document.querySelector('.private').textContent })" };
  expect(JSON.parse((await ask("page_send", { steps: [look], keep: false })).texts[0]).values).toEqual([
    { n: 42, who: "•".repeat(12) },
  ]);

  for (const [steps, message] of [
    [[{ type: "click", text: "Dokc" }], /matches nothing after 1.5 s.*text = "Dock"/s],
    [[{ type: "click", ref: "e999" }], /no element with the ref "e999"/],
    [[type("never"), { type: "clik" }], /did you mean "click"/],
    [[{ type: "upload", selector: "input", files: ["../x"] }], /lies outside/],
  ])
    expect(await attempt("page_send", { id, steps })).toMatchObject({
      isError: true,
      text: expect.stringMatching(message),
    });
  const cancel = new AbortController();
  const steps = [{ type: "exec", command: "touch begun" }, waitFor({ text: "never", timeout: "1h" })];
  const waiting = client.callTool({ name: "page_send", arguments: { id, steps, keep: false } }, undefined, {
    signal: cancel.signal,
  });
  await until(() => existsSync(p.path("begun"))).toBe(true);
  cancel.abort();
  await expect(waiting).rejects.toThrow();

  const [shown] = (await ask("page_screenshot")).images;
  const { texts } = await ask("page_export");
  const { scenes } = JSON.parse(texts[0]);
  expect(scenes[0].interactions).toEqual([
    { type: "type", text: "Tern", selector: 'role=textbox[name="Ship"]' },
    { type: "click", selector: 'li:has-text("Petrel") >> role=button[name="Dock"]' },
    { type: "wait-for", text: "Tern is docked" },
  ]);
  // The page still holds the server.
  const [captured] = (await call("capture", { scenes: [{ ...scenes[0], formats: ["png"] }], settings })).images;
  expect([(await still(shown)).hex(390, 290), captured.equals(shown)]).toEqual(["#008080", true]);

  await ask("page_send", {
    steps: [type("Vane's key", { ref: refIn(tree, /"Key"/) }), { type: "key", key: "shift+tab" }],
    secret: "QXZJ-12345",
  });
  await ask("page_read", { view: "text" });
  expect((await ask("page_export")).text).toMatch(/env = "TEASR_SECRET_1".*env = "TEASR_SECRET_2"/s);
  expect(JSON.stringify(answers.map((answer) => answer.texts))).not.toMatch(/QXZJ|Vane|ada@/);
  await client.close();
  await until(() => p.survivors()).toEqual([]);
  expect(await isOpen(port)).toBe(false);
});

test("a live page obeys --allow and --root", async () => {
  const p = project(undefined, { "a.html": html("Hello"), "../b.html": html("Outside") });
  const { call, attempt } = await connect(p, "--allow", "file");
  expect((await call("page_open", { path: "a.html" })).text).toContain("Hello");
  const send = (step) => ["page_send", { id: "p1", steps: [step] }];
  for (const [[name, args], message] of [
    [["page_open", { url: "http://127.0.0.1:9" }], /without "web"/],
    [["page_open", { path: "../b.html" }], /lies outside/],
    [
      ["page_open", { path: "a.html", settings: { server: { command: "touch ran", url: "localhost:1" } } }],
      /not allowed/,
    ],
    [send({ type: "exec", command: "touch ran" }), /exec step is not allowed/],
    [send({ type: "goto", url: `file://${p.path("../b.html")}` }), /cannot open file:/],
    [send(type({ env: "HOME" })), /may not be read/],
    [["page_read", { id: "p9" }], /no page is named "p9". There are: p1/],
  ])
    expect(await attempt(name, args)).toMatchObject({ isError: true, text: expect.stringMatching(message) });
  expect(existsSync(p.path("ran"))).toBe(false);
});

test("the library names each element by what lasts", async () => {
  const site = await serve({
    "/": html(`<style>.icon::before { content: "*" }</style>
      <nav><a href=/a>Docs</a></nav><footer><a href=/a>Docs</a></footer><button><i class=icon></i> Say "hi"</button>
      <button data-testid=close id=":r1:" style=width:20px;height:20px></button><input name=q><input class=x><input class=x>
      <div style=position:relative><div><input role=combobox aria-label=Zone></div><b style="position:absolute;inset:0">Pick</b></div>
      <iframe srcdoc="<button>Inner</button>"></iframe><div id=host></div>
      <script>host.attachShadow({ mode: "open" }).innerHTML = "<button>Shade</button>"</script>`),
  });
  const page = await (await import(`${ROOT}/dist/index.js`)).openPage({ url: site.url });
  onTestFinished(() => page.close());
  const lines = (await page.tree()).split("\n").filter((line) => /^\s*(link|button|textbox|combobox)/.test(line));
  await page.send(...lines.map((line) => ({ type: "hover", ref: refIn(line, /./) })));
  expect(
    [...(await page.toScene()).matchAll(/selector = (.*) \}/g)].map(([, selector]) => selector.slice(1, -1)),
  ).toEqual([
    'nav >> role=link[name="Docs"]',
    'footer >> role=link[name="Docs"]',
    'text="Say \\"hi\\""',
    '[data-testid="close"]',
    '[name="q"]',
    "role=textbox >> visible=true >> nth=1",
    "role=textbox >> visible=true >> nth=2",
    'role=combobox[name="Zone"]',
    'role=button[name="Inner"]',
    'role=button[name="Shade"]',
  ]);
  expect((await page.status()).warnings).toEqual(Array(2).fill(expect.stringContaining("breaks easily")));
  expect([await page.text({ selector: "footer" }), await page.eval("location.href")]).toEqual(["Docs", `${site.url}/`]);
});
