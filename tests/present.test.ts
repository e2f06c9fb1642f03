import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseChord } from "../packages/config/src/chord.ts";
import { still } from "./support/decode.ts";
import { desktop, openWindow } from "./support/desktop.ts";
import { eventsOf, expectGuarded, openLocal, statusOf } from "./support/local.ts";
import { project, until } from "./support/project.ts";
import { html, serve } from "./support/servers.ts";
import { swatch } from "./support/web.ts";

const deck = (site, title) => `# ${title}

![](red.png) ![](${site.url}/outside.png) <script>top.document.title = "ran"</script> <img src=x onerror="top.document.title = 'ran'">

> Note: Say <b>this</b> first.

---

## Live

\`\`\`bash run
touch ran; echo "key $((6*7)) s3cr3t-word"
read -p "Name? " name; sleep 999 &
echo "hello $name"
\`\`\`

---

\`\`\`web run
# @goto ${site.url}
# @type #colour "blue"
document.documentElement.style.background = colour.value
\`\`\`
`;

test("presents a deck with notes, a terminal to type in and a film, and follows a save", async () => {
  const site = await serve({ "/": html("<input id=colour>") });
  const config = {
    viewport: { width: 480, height: 270 },
    fps: 5,
    redact: { literals: ["s3cr3t-word"] },
    scenes: [{ type: "file", path: "talk.md", slides: true, flavor: "custom", slide_duration: 1000 }],
  };
  const p = project(config, {
    "talk.md": deck(site, "Harbour"),
    "red.png": await swatch("red"),
    "../away.png": await swatch("red"),
  });
  const { url, page, stop } = await openLocal(p, ["present", "talk.md"]);
  const shows = (color) =>
    until(async () => (await still(await page.locator(".stage").screenshot())).has(color, 12), 90_000).toBe(true);
  const slide = () =>
    page
      .frameLocator("iframe:not(.loading)")
      .locator("body")
      .innerText({ timeout: 2000 })
      .catch(() => "");
  const [screen, counter] = [() => page.locator(".cells").innerText(), () => page.locator("footer span").innerText()];
  const { keyboard } = page;

  await shows("#ff0000");
  await keyboard.press("n");
  expect([await page.locator(".notes").innerText(), await slide(), await page.title()]).toEqual([
    "Say <b>this</b> first.",
    expect.not.stringContaining("Say"),
    "talk.md",
  ]);
  await page.emulateMedia({ colorScheme: "dark" });
  await shows("#0d1117");
  await page.emulateMedia({ colorScheme: "light" });
  await shows("#ffffff");

  await keyboard.press("ArrowRight");
  await until(slide).toContain("Live");
  const { key } = (await (await fetch(`${url}deck`)).json()).slides[1].blocks[0];
  await expectGuarded(url, "start", { key, cols: 80, rows: 24, again: false });
  expect([
    await statusOf(`${url}project/teasr.toml`),
    await statusOf(`${url}project/..%2faway.png`),
    existsSync(p.path("ran")),
  ]).toEqual([404, 404, false]);
  const events = await eventsOf(url);
  await keyboard.press("Space");
  await until(screen).toMatch(/key 42 •{11}\s.*\nName\?/s);
  expect([events().includes("$((6*7)) •"), events().match(/7\)\) s|s3c/)]).toEqual([true, null]);
  await keyboard.press("t");
  await keyboard.type("Ada\n");
  await until(screen).toContain("hello Ada");
  await keyboard.press("Shift+Escape");

  p.write("talk.md", deck(site, "New\n\n---\n\n# Haven").replace("Live", "Live\n\nand well"));
  await until(slide).toContain("and well");
  expect(await screen()).toContain("hello Ada");
  await keyboard.press("a");
  await shows("#0000ff");
  await until(counter).toBe("autoplay · 1 / 4");
  expect(site.requests.map((request) => request.url)).not.toContain("/outside.png");
  await stop();
});

const block = (commands) => `\`\`\`bash run\n${commands}\n\`\`\``;
const talk = (...slides) => ({ "talk.md": slides.join("\n\n---\n\n") });
const read = (p, name) => (existsSync(p.path(name)) ? readFileSync(p.path(name), "utf8") : "");

test("keeps a shell, its scrollback and the speaker's state, and lets autoplay pass a server in each round", async () => {
  const failing = '```teasr\ntype = "terminal"\ninteractions = [{ type = "run", command = "false" }]\n```';
  const p = project(
    { scenes: [{ type: "file", path: "talk.md", slides: true, slide_duration: 800 }] },
    {
      ...talk(
        "# One\n\n> Note: Say **this**,\nand that.",
        `# Two\n\n<img src="lime.png" width="900">\n\n${block("echo x >> runs; seq 60")}`,
        block("sleep 999"),
      ),
      "lime.png": await swatch("lime"),
    },
  );
  const { page, stop, result } = await openLocal(p, ["present", "talk.md"]);
  const [{ keyboard }, screen] = [page, () => page.locator(".cells").innerText()];
  await keyboard.press("n");
  await until(() => page.locator(".notes").innerHTML()).toBe("<p>Say <strong>this</strong>,\nand that.</p>\n");

  // Both keys come before the slide has loaded.
  await page.route("**/project/*slide=1*", (route) => setTimeout(() => route.continue(), 300), { times: 1 });
  for (const key of ["ArrowRight", "Space"]) await keyboard.press(key);
  await until(screen).toMatch(/60\s+\$/);
  const { left, right, top, bottom } = (await still(await page.screenshot())).find("#00ff00");
  expect([
    Math.abs(right - left - (bottom - top)) < 3,
    bottom < (await page.locator(".blocks").boundingBox()).y,
  ]).toEqual([true, true]);
  await keyboard.press("Enter");
  await page.locator(".cells").hover();
  await page.mouse.wheel(0, -5000);
  await until(screen).toMatch(/seq 60\s+1\s+2\s/);
  expect(read(p, "runs")).toBe("x\n");

  await keyboard.press("a");
  const start = await page.evaluate(() => ({ ...sessionStorage }));
  await page.reload();
  await until(() => read(p, "runs")).toBe("x\nx\n");
  expect([await page.evaluate(() => ({ ...sessionStorage })), await page.locator("aside").isVisible()]).toEqual([
    start,
    true,
  ]);

  p.write("talk.md", failing);
  await until(() => result.stderr).toContain("`false` ended with status 1");
  await stop();
});

test("gives a terminal its keys in a real window, and in full screen", async () => {
  const { input, display } = await desktop(true);
  const p = project(undefined, talk(block("stty raw -echo; echo rea''dy; cat > keys")));
  const run = p.start(["present", "talk.md"]);
  await until(() => run.result.stdout).toContain("\n");
  const { dialogs, read: look } = await openWindow(display, run.result.stdout.trim());
  const textOf = async (selector) => (await look(`document.querySelector("${selector}")?.innerText`)) ?? "";
  const [press, hint] = [(key) => input.press(parseChord(key)), () => textOf(".hint")];
  await until(hint).toContain("run");
  await until(() => look("document.hasFocus()")).toBe(true);

  await press("enter");
  await until(() => textOf(".cells")).toContain("ready");
  const enter = () => press("t").then(() => until(hint).toContain("back to the slides"));
  const leave = () => press("shift+escape").then(() => until(hint).toContain("type here"));
  const isFull = () => look("innerHeight === screen.height");
  await enter();
  await leave();
  // A task manager would have taken this key.
  await press("f");
  await until(isFull).toBe(true);
  await enter();
  for (const key of ["escape", "ctrl+w", "z"]) await press(key);
  await until(() => read(p, "keys")).toBe("\x1b\x17z");
  expect([await isFull(), dialogs]).toEqual([true, []]);
  await leave();
  await press("escape");
  await until(isFull).toBe(false);

  await enter();
  await press("ctrl+w");
  await until(() => dialogs).toEqual(["beforeunload"]);
  expect(await hint()).toContain("back to the slides");
  run.child.kill("SIGINT");
  await run.done;
});
