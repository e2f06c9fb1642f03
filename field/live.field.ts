import { execFile } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { film, still } from "../tests/support/decode.ts";
import { busyCores } from "../tests/support/load.ts";
import { connect, refIn } from "../tests/support/mcp.ts";
import { recordWith } from "../tests/support/person.ts";
import { CLI, project, until } from "../tests/support/project.ts";
import { html, serve } from "../tests/support/servers.ts";
import { key, run, type } from "../tests/support/steps.ts";
import { APPS, app } from "./apps.ts";

const BLUE = "#1d4ed8";

test.each(APPS)(
  "a flow that is recorded on %s replays ten times of ten, five of them on a busy machine",
  async (name) => {
    const p = await app(name, []);
    const person = await recordWith(p, ["/", "--name", "flow"]);
    // A person can see that a page has yet to come alive.
    const isAlive = () =>
      document.querySelector("#app")?.__vue_app__ ?? window.next ?? document.querySelector("#svelte-announcer");
    await until(() => person.page.evaluate(`Boolean((${isAlive})())`).catch(() => false), 200_000).toBe(true);
    await person.sees("Order");
    await person.click("a:text-is('Order'), a:has(:text-is('Order'))");
    await person.sees("Place an order");
    await person.click("[name=ship]");
    await person.key("ctrl+a", ..."Evening Star", "tab", "down");
    await person.click("text=Send");
    await person.sees("Ordered a large lantern for Evening Star");
    const { status, stderr } = await person.close();
    const scene = readFileSync(p.path("teasr.toml"), "utf8").replace(/.*(?=\[\[scenes)/s, "");
    expect([status, scene], stderr).toEqual([
      0,
      expect.stringContaining('"wait-for", text = "Ordered a large lantern'),
    ]);
    console.log(scene);

    await p.capture();
    expect((await still(p.out("flow.png"))).has(BLUE)).toBe(true);
    for (let replay = 2; replay <= 10; replay++) {
      if (replay === 6) busyCores(4);
      expect((await p.capture()).scenes[0], `replay ${replay}`).toMatchObject({
        warnings: [],
        unchanged: { length: 2 },
      });
    }
  },
);

test("records a frame, an upload, a prompt, a date, a panel, an address and a popup", async () => {
  const site = await serve({
    "/": html(
      `<button>Go</button><iframe srcdoc="<button onclick=this.append('ne')>Go</button><input aria-label=Inner>"></iframe><br><input type=file aria-label=Pic onchange="o.textContent='Got '+this.files[0].name"><button id=ask onclick="o.textContent='Named '+prompt('Name')">Ask</button><input type=date aria-label=Day><p id=o></p><div style="height:60px;overflow:auto;width:200px" id=pan><p style=height:400px>Panel</div>`,
    ),
    "/two": html("<h1>Second page</h1><a href=/three target=_blank>Pop</a>"),
    "/three": html("<h1>Third page</h1>"),
  });
  const p = project({ viewport: { width: 700, height: 400 } }, { "data/a.txt": "x" });
  const person = await recordWith(p, [site.url, "-o", "-"]);
  const box = await person.page.frameLocator("iframe").locator("button").boundingBox();
  await person.click({ x: box.x + 9, y: box.y + 9 });
  await setTimeout(1000);
  await person.key("tab", ..."hi");
  // No window manager is there to show a file dialog.
  const cdp = await person.page.context().newCDPSession(person.page);
  const { result } = await cdp.send("Runtime.evaluate", { expression: "document.querySelector('[type=file]')" });
  await cdp.send("DOM.setFileInputFiles", { objectId: result.objectId, files: [p.path("data/a.txt")] });
  await person.sees("Got a");
  await person.click("#ask");
  await setTimeout(5000);
  await person.key(..."Bo", "enter");
  await person.sees("Named Bo");
  await person.key("tab", ..."05062031");
  await person.moveTo("#pan");
  await person.wheel(1);
  await setTimeout(2500);
  await person.key("ctrl+l");
  await setTimeout(2000);
  await person.key(...`${site.url}/two`, "enter");
  await person.sees("Second page");
  await person.click("text=Pop");
  await setTimeout(8000);
  await person.key("ctrl+w");
  await setTimeout(3000);
  const { status, stdout, stderr } = await person.close();
  expect([status, stderr]).toEqual([0, expect.stringContaining("the replay passed")]);
  expect(stdout).toMatch(
    /enter-frame >> role=button.*"hi".*\["data\/a.txt"\].*answer = "Bo".*"2031-05-06".*"hover".*"scroll".*url = "\/two".*"Third page"/s,
  );
});

test.each(APPS)("an MCP client writes a scene for %s from its trees alone", async (name) => {
  const { server, ...p } = await app(name, []);
  const { call } = await connect(p, "--allow", "web,terminal", "--root", "/");
  const settings = { server };
  const send = async (...steps) => (await call("page_send", { id: "p1", steps })).text;
  const home = (await call("page_open", { url: "/", settings })).text;
  const form = await send({ type: "click", ref: refIn(home, /link "Order"/) });
  const result = await send(
    type("Petrel", { ref: refIn(form, /textbox/), replace: true }),
    { type: "select", ref: refIn(form, /combobox/), value: "large" },
    { type: "click", ref: refIn(form, /button "Send"/) },
  );
  expect(result).toContain("Ordered a large lantern for Petrel");
  const { text: scene } = await call("page_export", { id: "p1" });
  await call("page_close", { id: "p1" });
  p.write("teasr.toml", readFileSync(p.path("teasr.toml"), "utf8") + scene);
  expect((await p.capture()).warnings).toEqual([]);
  expect((await still(p.out("p1.png"))).has(BLUE)).toBe(true);
});

test("edits in vim, answers npm init, uses Python, and exports a scene that replays to the same screen", async () => {
  const p = project();
  const { call } = await connect(p, "--allow", "terminal");
  const id = "demo";
  // As an agent does, it looks at the screen between steps, and none of that is a step.
  const sees = (text) => until(async () => (await call("terminal_read", { id })).text).toMatch(text);
  const send = (...steps) => call("terminal_send", { id, steps });
  await call("terminal_open", { name: id, cols: 70, rows: 12, env: { npm_config_update_notifier: "false" } });
  await send(type("vim -u DEFAULTS -i NONE -n note.txt\n"));
  await sees('note.txt" [New]');
  await send(type("ihello"), key("esc"), type(":wq\n"));
  await call("terminal_wait", { id, prompt: true });
  await send(type("npm init\n"));
  await sees("package name:");
  await send(type("harbour\n"));
  for (
    let state = { at_prompt: false };
    !state.at_prompt;
    state = JSON.parse((await call("terminal_wait", { id, idle: 250 })).texts[0])
  )
    await send(key("enter"));
  await send(run("clear; cat note.txt"), type("python3 -q\n"));
  await sees(">>>");
  await send(type("6*7\n"));
  const last = (await call("terminal_wait", { id, text: "42" })).text;
  expect([
    readFileSync(p.path("note.txt"), "utf8"),
    JSON.parse(readFileSync(p.path("package.json"), "utf8")).name,
  ]).toEqual(["hello\n", "harbour"]);

  const { text: scene } = await call("terminal_export", { id });
  expect(scene).not.toMatch(/type = "wait",|TEASR_SECRET/);
  const replay = project(scene);
  await replay.capture(["--formats", "txt"]);
  expect(replay.text("demo.txt").trimEnd()).toBe((await call("terminal_read", { id })).text);
  expect(last).toMatch(/^hello.*\n42/s);
  await call("terminal_export", { id, path: "demo.gif" });
  expect((await film(p.out("demo.gif"))).last.size).toEqual(
    (await still((await call("terminal_screenshot", { id })).images[0])).size,
  );
});

const SCRIPT = `set -e
teasr term open --name demo --cols 70 --rows 12
teasr term send demo --type "vim -u DEFAULTS -i NONE -n note.txt" --key enter
teasr term wait demo --text New
teasr term send demo --type ihello --key esc --type :wq --key enter --step '{"type":"wait-for","prompt":true}' --type "npm init" --key enter
teasr term wait demo --text "package name:"
teasr term send demo --type harbour --key enter
until teasr term wait demo --idle 200 --format json | grep -q '"at_prompt":true'; do teasr term send demo --key enter; done
teasr term send demo --run "clear; cat note.txt" --type "python3 -q" --key enter --step '{"type":"wait-for","text":">>>"}' --raw '6*7\r'
teasr term wait demo --pattern '^42\\n>>>'
teasr term read demo > last.txt
teasr term export demo > scene.toml
teasr term shot demo
ls -ld "$XDG_RUNTIME_DIR"/teasr-term-* | cut -c1-10
teasr term wait demo --text never --timeout 1 2>/dev/null || echo "timeout $?"
teasr term wait $(teasr term open -- sh -c 'exit 7') --exit || echo "exit $?"
teasr term list
teasr term close demo
teasr term close t1`;

test("a shell script does the same through `teasr term`, whose background process then exits", async () => {
  const p = project(undefined, { "../bin/teasr": `#!/bin/sh\nexec ${process.execPath} ${CLI} "$@"` });
  const env = p.environment({
    PATH: `${p.home}/bin:${process.env.PATH}`,
    XDG_RUNTIME_DIR: p.temp,
    npm_config_update_notifier: "false",
  });
  onTestFinished(() => p.survivors().forEach(({ pid }) => void process.kill(pid)));
  const { stdout } = await promisify(execFile)("bash", ["-c", SCRIPT], { cwd: p.dir, env });
  expect(stdout).toBe(
    `demo\n${p.path("demo.png")}\ndrwx------\ntimeout 1\nexit 7\ndemo\t70x12\trunning\nt1\t80x24\texited with 7\n`,
  );
  await until(() => p.survivors()).toEqual([]);
  expect([readFileSync(p.path("package.json"), "utf8"), statSync(p.path("demo.png")).size > 1000]).toEqual([
    expect.stringContaining("harbour"),
    true,
  ]);
  const replay = project(readFileSync(p.path("scene.toml"), "utf8"));
  await replay.capture(["--formats", "txt"]);
  expect(replay.text("demo.txt")).toBe(readFileSync(p.path("last.txt"), "utf8"));
});
