import { chromium, expect, test } from "@playwright/test";
import { capture } from "teasr/playwright";

const stateOf = (page) =>
  page.evaluate(() => [
    innerWidth,
    innerHeight,
    devicePixelRatio,
    matchMedia("(prefers-color-scheme: dark)").matches,
    document.documentElement.outerHTML,
    getComputedStyle(document.querySelector("aside")).visibility,
    fetch === window.ownFetch,
    "__teasr" in window,
  ]);

async function open(page) {
  await page.goto("/");
  await expect(page.locator("#late")).not.toBeEmpty();
  await page.evaluate(() => Object.assign(window, { ownFetch: fetch }) && 0);
}

test("stills leave the page as it was", async ({ page }) => {
  await open(page);
  const before = await stateOf(page);
  await capture(page, "app/home", { color_scheme: ["light", "dark"], replace: [{ pattern: /save/i, with: "Keep" }] });
  await capture(page, "marked", {
    selector: "main",
    viewport: { width: 300, height: 250 },
    look: { background: "#ff00ff", shadow: false },
    formats: ["png", "svg"],
    interactions: [{ type: "annotate", text: "Save", label: "Here" }],
  });
  expect(await stateOf(page)).toEqual(before);
  await page.reload();
  expect((await stateOf(page)).slice(0, 4)).toEqual(before.slice(0, 4));
  await page.locator("select").click();
  expect(await page.evaluate(() => ["__teasr" in window, document.querySelector("teasr-popup")])).toEqual([
    false,
    null,
  ]);
});

test("a film plays under Playwright's own stopped clock", async ({ page }) => {
  await page.clock.install();
  await open(page);
  await page.clock.pauseAt(Date.now() + 60_000);
  const interactions = [
    { type: "wait", duration: 300 },
    { type: "click", text: "Save" },
  ];
  const { files, warnings } = await capture(page, "saving", { formats: ["gif"], scale: 1, fps: 10, interactions });
  expect([files.length, warnings]).toEqual([1, []]);
});

test("what needs a page that is not yet loaded is refused", async ({ page }) => {
  await open(page);
  const click = [{ type: "click", text: "Save" }];
  for (const [options, message] of [
    [{ locale: "de-DE" }, /"locale" cannot work on a page that is already loaded: set it on the browser's context/],
    [{ clock: "controlled" }, /real time/],
    [{ viewport: "mobile" }, /a device/],
    [{ color_scheme: ["light", "dark"], interactions: click }, /would be taken 2 times/],
    [{ selctor: "main" }, /unknown key "selctor".*did you mean "selector"/],
    [{ interactions: [{ type: "wait-for", text: "Never", timeout: 50 }] }, /step 1 \(wait-for\) of scene "no"/],
  ])
    await expect(capture(page, "no", options)).rejects.toThrow(message);
  await page.getByText("Save").click();
});

test("an extension's page in a persistent context", async () => {
  const folder = `${test.info().project.testDir}/extension`;
  const context = await chromium.launchPersistentContext("", {
    executablePath: process.env.WHOLE_PATH,
    args: [`--disable-extensions-except=${folder}`, `--load-extension=${folder}`],
    viewport: { width: 200, height: 100 },
  });
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent("serviceworker"));
  const page = await context.newPage();
  await page.goto(new URL("popup.html", worker.url()).href);
  const painted = { type: "wait-for", script: "document.body.style.background" };
  await capture(page, "popup", { interactions: [{ type: "click", text: "Ask" }, painted] });
  await context.close();
});
