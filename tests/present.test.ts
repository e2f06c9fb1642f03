import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { still } from "./support/decode.ts";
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
