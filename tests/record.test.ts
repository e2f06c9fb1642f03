import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { recordWith } from "./support/person.ts";
import { project, until } from "./support/project.ts";
import { freePort, html, isOpen, serve, serverScript } from "./support/servers.ts";

const APP =
  html(`<style>nav ul { display: none; position: absolute; margin: 0; background: white } nav:hover ul { display: block }
  #slide { position: absolute; left: 300px; top: 10px; width: 200px; height: 40px; background: teal }</style>
<nav style="width:80px">Fleet<ul><li><a href="/about">About us</a></ul></nav><div id=slide></div>
<form style="margin-top:60px" onsubmit="event.preventDefault(); send()"><button hidden></button>
  <label>Ship <input id=ship value="Old name"></label> <input type=password placeholder=Password id=password>
  <select id=size aria-label=Size><option>Small<option>Large</select>
</form>
<ul><li>Lantern <button>Remove</button><li>Petrel <button onclick="confirm('Sure?') || note('kept')">Remove</button></ul>
<p role=status id=o></p><div style="height:2000px"></div>
<script>const notes = [], note = (text) => notes.push(text);
  slide.onpointerup = (event) => note("slid " + event.clientX);
  async function send() {
    await fetch("/order?" + [ship.value, password.value, size.value, notes]);
    setTimeout(() => o.textContent = "Order 1234 was sent", 300);
  }</script>`);

test("writes what a person does in a window as a tidy scene with no password, and replays it", async () => {
  const site = await serve({ "/": APP, "/order": "", "/about": html("<h1>Who we are</h1><p style=height:2000px>") });
  const p = project(`viewport = { width = 800, height = 400 }\n[server]\nurl = "${site.url}" # mine\n`);
  const person = await recordWith(p, [site.url, "--name", "order"], true);
  await person.click("li:has-text('Petrel') button");
  await person.dismissDialog();
  await person.drag({ x: 320, y: 30 }, { x: 450, y: 30 });
  await person.click("#ship");
  await person.key(
    "ctrl+a",
    ..."Evening Stra",
    "backspace",
    "backspace",
    ..."ar",
    "tab",
    ..."hunter-22",
    "tab",
    "down",
  );
  await person.click("#password");
  await person.key("enter");
  await person.sees("was sent");
  await person.moveTo("nav");
  await person.click("text=About us");
  await person.sees("Who we are");
  await person.wheel(2);
  await until(() => person.page.evaluate(() => scrollY)).toBe(240);
  const { status, stderr } = await person.close();

  const config = readFileSync(p.path("teasr.toml"), "utf8");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/Set TEASR_SECRET_1 .*the replay passed/s)]);
  expect(config).toBe(`viewport = { width = 800, height = 400 }
[server]
url = "${site.url}" # mine

[[scenes]]
type = "web"
name = "order"
url = "/"
formats = ["gif", "png"]
frame_duration = 600
interactions = [
  { type = "click", selector = 'li:has-text("Petrel") >> role=button[name="Remove"]', answer = false },
  { type = "drag", from = { x = 320, y = 30 }, to = { x = 450, y = 30 } },
  { type = "type", selector = 'role=textbox[name="Ship"]', text = "Evening Star", replace = true },
  { type = "key", key = "tab" },
  { type = "type", text = { env = "TEASR_SECRET_1" } },
  { type = "key", key = "tab" },
  { type = "select", selector = 'role=combobox[name="Size"]', value = "Large" },
  { type = "click", selector = 'role=textbox[name="Password"]' },
  { type = "key", key = "enter" },
  { type = "wait-for", text = "was sent" },
  { type = "hover", selector = 'text="Fleet"' },
  { type = "click", selector = 'role=link[name="About us"]' },
  { type = "wait-for", text = "Who we are" },
  { type = "scroll", y = 240 },
]
`);
  // Once from the person, and once from the replay.
  expect(site.requests.flatMap(({ url }) => (url.startsWith("/order") ? [decodeURI(url)] : []))).toEqual(
    Array(2).fill("/order?Evening Star,hunter-22,Large,kept,slid 450"),
  );
  expect([p.outputs(), p.survivors()]).toEqual([[], []]);
});

test("keeps the place of a click in an editor or on a track, and says where the replay ends otherwise", async () => {
  let visits = 0;
  const page = (_, response) =>
    response.end(
      html(`<div contenteditable style="font: 20px/30px monospace">aaaa bbbb cccc</div>
      <div style="height:30px;background:teal" onclick="o.value = event.clientX"></div><input id=o aria-label=Level>
      <div style="height:0;overflow:hidden"><textarea id=keys onkeypress="k.append(event.key); return false"></textarea></div>
      <p id=k onclick="keys.focus()">Keys </p><button id=b>Send</button><p>Visit ${++visits}
      <script>b.onclick = () => { b.textContent = "Send"; setTimeout(() => b.insertAdjacentHTML("afterend", "<b>Posted</b>"), 400) }</script>`),
    );
  const p = project({ viewport: { width: 500, height: 300 } });
  const person = await recordWith(p, [(await serve({ "/": page })).url, "-o", "-"]);
  await person.click({ x: 20, y: 15 }, 2);
  await person.type("x");
  await person.click({ x: 77, y: 45 });
  await person.click("#k");
  await person.type("(a)");
  await person.sees("Keys (a)");
  // What comes beside a pointer that rests is the click's answer, and not a tooltip.
  await person.click("#b");
  await person.sees("Posted");
  const { status, stdout, stderr } = await person.close();
  expect(stdout).toMatch(
    /x = 20, y = 15, count = 2 .*text = "x".*x = 77, y = 45 .*text = "\(a\)".*"wait-for", text = "Posted"/s,
  );
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/ends otherwise than you did.*\n +│ -Visit 1\n +│ \+Visit 2\n$/),
  ]);
});

test("keeps what was done when Ctrl-C ends it, and leaves neither the window nor the dev server", async () => {
  const port = await freePort();
  const p = project(
    { server: { command: `node server.cjs ${port}`, url: `http://127.0.0.1:${port}` } },
    { "server.cjs": serverScript("<button onclick=this.append('ed')>Press</button>") },
  );
  const person = await recordWith(p, ["/"]);
  await person.click("button");
  await person.sees("Pressed");
  person.child.kill("SIGINT");
  expect((await person.done).status).toBe(130);
  expect(readFileSync(p.path("teasr.toml"), "utf8")).toContain(`selector = 'role=button[name="Press"]'`);
  await until(() => p.survivors()).toEqual([]);
  expect(await isOpen(port)).toBe(false);
});

test.each([
  [["/a"], /^error: "\/a" is not a whole URL; write it as/],
  [["http://127.0.0.1:9", "--name", "a:b"], /^error: the name "a:b"/],
  [["http://127.0.0.1:9"], /no display to open a window on/],
])("refuses %j before any window opens", async (args, message) => {
  expect(await project().run(["record", ...args])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
});
