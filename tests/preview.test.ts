import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { expectGuarded, openLocal } from "./support/local.ts";
import { project, until } from "./support/project.ts";
import { freePort, html } from "./support/servers.ts";

const CONFIG = `viewport = { width = 300, height = 200 }
output = { history = 1 }

[[scenes]]
type = "file"
name = "colours"
path = "a.html"
fps = 10
formats = ["gif"]
intro = { text = "Hello", duration = 500 }
interactions = [
  { type = "wait", duration = 500 },
  { type = "key", key = "r", speed = 500, playback = 2 },
  { type = "key", key = "b", speed = 500 },
]
hooks = { before_each = "test ! -e .broken" }

[[scenes]]
type = "file"
name = "broken"
path = "b.html"
interactions = [{ type = "eval", script = "throw '<img src=x>'" }]
`;
const pageWith = (word) =>
  html(
    `<p>${word}<script>onkeydown = ({ key }) => document.documentElement.style.background = key === "r" ? "red" : "blue"</script>`,
  );

test("previews steps, errors and differences, captures on save, and writes only when asked", async () => {
  const p = project(CONFIG, { "a.html": pageWith("Before"), "b.html": html("<body style=background:teal>") });
  const { url, page, stop } = await openLocal(p, ["preview"]);
  const nav = () => page.locator("nav li").allInnerTexts();
  const hasColor = (selector, color) =>
    until(async () => (await still(await page.locator(selector).screenshot())).has(color, 12)).toBe(true);
  await until(nav, 90_000).toEqual(["colours\nnew", "broken\nfailed"]);
  await expectGuarded(url, "write", { names: ["colours"] });
  expect(p.outputs()).toEqual([]);

  await page.locator(".step").nth(1).click();
  await hasColor("video", "#ff0000");
  await page.keyboard.press("ArrowRight");
  await hasColor("video", "#0000ff");
  expect(await page.locator(".step[aria-current]").innerText()).toMatch(
    /teasr.toml:14\s+\{ type = "key", key = "b", speed = 500 \}/,
  );

  await page.keyboard.press("ArrowDown");
  await hasColor(".screen img", "#008080");
  const problem = await page.locator(".shown .problem").innerText();
  expect(problem).toContain("the script failed: <img src=x>");
  expect([problem.includes("A picture of"), await page.locator(".step.failed").count()]).toEqual([false, 1]);
  await page.keyboard.press("ArrowUp");
  const write = () => page.getByRole("button", { name: "Write files" }).press("Enter");
  await until(() => page.locator("h2").innerText()).toBe("colours");
  await write();
  await until(nav).toEqual(["colours\ncurrent", "broken\nfailed"]);
  const first = p.bytes("colours.gif");
  expect((await film(p.out("colours.gif"))).last.has("#0000ff")).toBe(true);

  p.write("a.html", pageWith("After"));
  await until(() => page.locator(".diff").allInnerTexts(), 90_000).toEqual([
    expect.stringMatching(/-Before\s+\+After/),
  ]);
  expect([await page.locator(".views img").count(), p.bytes("colours.gif").equals(first)]).toEqual([3, true]);
  await until(nav).toEqual(["colours\nchanged", "broken\nfailed"]);
  await write();
  await until(() => p.outputs()).toEqual([
    ".history",
    expect.stringMatching(/^.history\/colours\.20.*Z\.gif$/),
    "colours.gif",
  ]);
  expect(readFileSync(p.out(p.outputs()[1])).equals(first)).toBe(true);

  // A capture would now fail, so a new title card must come from the kept take.
  writeFileSync(p.path(".broken"), "");
  p.write("teasr.toml", CONFIG.replace("Hello", "Ahoy"));
  await until(nav).toEqual(["colours\nchanged", "broken\nfailed"]);

  p.write("teasr.toml", CONFIG.replace("fps", "fsp"));
  await until(() => page.getByRole("alert").allInnerTexts()).toEqual([
    expect.stringMatching(/teasr.toml:8:1.*did you mean "fps"/s),
  ]);
  expect(await page.getByRole("button", { name: "Write files" }).isDisabled()).toBe(true);
  await hasColor("header", "#ffffff");
  await page.emulateMedia({ colorScheme: "dark" });
  await hasColor("header", "#0d1117");
  await stop();
});

test("writes what a fresh server would give, names itself to another run, and notices a lost file and a dot folder", async () => {
  const port = await freePort();
  const server = (heading) => `let count = 0; const theme = require("fs").readFileSync(".theme/color.txt");
    require("http").createServer(({ method }, response) => {
      if (method === "POST") return response.end(String(++count));
      response.setHeader("content-type", "text/html");
      response.end(\`<body style="background:\${theme}">${heading} <button onclick="fetch('/', { method: 'POST' }).then((own) => own.text()).then((text) => this.textContent = text)">Add</button>\`);
    }).listen(${port}, "127.0.0.1")`;
  const config = (text) => ({
    output: { docs: "README.md" },
    server: { command: "node server.cjs", url: `http://127.0.0.1:${port}` },
    scenes: [
      {
        type: "web",
        name: "app",
        viewport: { width: 200, height: 80 },
        interactions: [
          { type: "click", selector: "button" },
          { type: "caption", text },
        ],
      },
    ],
  });
  const files = {
    "server.cjs": server("Ships"),
    ".theme/color.txt": "red",
    "README.md": "<!-- teasr: app --><!-- /teasr -->",
  };
  const p = project(config("One"), files);
  const { page, stop } = await openLocal(p, ["preview"]);
  const status = (word) => until(() => page.locator("nav li").allInnerTexts(), 90_000).toEqual([`app\n${word}`]);
  const write = async (word) => {
    await status(word);
    await page.getByRole("button", { name: "Write files" }).press("Enter");
    await status("current");
  };
  await write("new");
  expect(await page.evaluate(() => document.activeElement.closest("main") !== null)).toBe(true);
  expect((await p.run(["check"])).stderr).toMatch(/`teasr preview` \(process \d+\) is running its server/);
  p.write("server.cjs", server("Boats"));
  await write("changed");
  p.write(".theme/color.txt", "lime");
  await write("changed");
  expect((await still(p.out("app.png"))).has("#00ff00")).toBe(true);
  // Only the data that the last capture left calls for a new server now.
  p.write("teasr.toml", config("Two"));
  await write("changed");
  rmSync(p.out(), { recursive: true });
  await write("new");
  await stop();
  expect([(await p.run(["check"])).status, readFileSync(p.path("README.md"), "utf8")]).toEqual([
    0,
    expect.stringContaining("app.png"),
  ]);
});

test("shows each step's own text and frame beside it in a narrow window, and a changed SVG, through a rename", async () => {
  const config = (name, word) => `[[scenes]]
type = "file"
path = "teasr.toml"
lines = 1

[[scenes]]
type = "terminal"
name = "${name}"
cols = 60
rows = 12
formats = ["gif", "svg"]
theme = { green = "#00ff00" }
interactions = [
  ${'{ type = "wait", duration = 100 },\n'.repeat(8)}
  { type = "run", command = "printf '\\\\e[42m ${word} } \\\\e[m'" }, { type = "key", key = "ctrl-l" },
  { type = "caption", text = """Cleared
at once""" },
  { type = "run", command = "true" },
]`;
  const p = project(config("first", "a"));
  await p.capture();
  const { page, stop } = await openLocal(p, ["preview"]);
  await page.setViewportSize({ width: 700, height: 700 });
  await page.getByRole("link", { name: "first" }).click();
  await until(() => page.locator("nav li").allInnerTexts(), 90_000).toEqual(["teasr\ncurrent", "first\ncurrent"]);
  expect((await page.locator(".step pre").allInnerTexts()).slice(8, 11)).toEqual([
    expect.stringMatching(/^\{ type = "run".* a \} .*m'" \}$/),
    '{ type = "key", key = "ctrl-l" }',
    '{ type = "caption", text = """Cleared\nat once""" }',
  ]);
  const seen = async () => still(await page.screenshot());
  const choose = (index) => page.locator(".step").nth(index).press(" ");
  await choose(8);
  await until(async () => (await seen()).has("#00ff00", 30)).toBe(true);
  await choose(10);
  await until(
    async () => (await still(await page.locator(".screen").screenshot())).find("#16181e", 3).count,
  ).toBeGreaterThan(1000);
  const isInView = (own) => own.getBoundingClientRect().top >= 0 && own.getBoundingClientRect().bottom <= innerHeight;
  expect([
    await page.locator(".screen").evaluate(isInView),
    await page.locator(".step[aria-current]").evaluate(isInView),
    await page.locator("video").evaluate(({ paused }) => paused),
  ]).toEqual([true, true, true]);

  p.write("teasr.toml", config("first", "b"));
  const views = page.locator(".files li:has-text('first.svg') .views img");
  await until(() => views.evaluateAll((all) => all.map(({ naturalWidth }) => naturalWidth > 0)), 90_000).toEqual([
    true,
    true,
  ]);
  p.write("teasr.toml", config("second", "b"));
  await until(() => page.locator("h2").innerText()).toBe("second");
  await stop();
});
