import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film, still } from "./support/decode.ts";
import { expectGuarded, openLocal } from "./support/local.ts";
import { project, until } from "./support/project.ts";
import { html } from "./support/servers.ts";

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
  await hasColor("header", "#ffffff");
  await page.emulateMedia({ colorScheme: "dark" });
  await hasColor("header", "#0d1117");
  await stop();
});
