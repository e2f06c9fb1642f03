import { setTimeout } from "node:timers/promises";
import { chromium } from "playwright-core";
import { parseChord } from "../../packages/config/src/chord.ts";
import { findBrowsers } from "../../packages/system/src/programs/browser.ts";
import { desktop } from "./desktop.ts";
import { until } from "./project.ts";
import { freePort } from "./servers.ts";

/**
 * Starts `teasr record` on a display of its own, and returns a person who uses the window with X's own mouse and
 * keyboard. `page` is their eyes, and sends no input.
 */
export async function recordWith(p, args, isManaged = false) {
  const [{ display, input }, port] = [await desktop(isManaged), await freePort()];
  const [quick] = findBrowsers();
  const whole = findBrowsers().find((path) => !path.endsWith("shell"));
  p.write(
    "../browser",
    `#!/bin/sh\ncase "$*" in *--headless*) exec '${quick}' "$@";; esac\nexec '${whole}' --remote-debugging-port=${port} "$@"`,
  );
  const run = p.start(["record", ...args], { env: { DISPLAY: display, TEASR_BROWSER: p.path("../browser") } });
  await until(() => run.result.stderr, 200_000).toMatch(/recording;|error/);
  if (!run.result.stderr.includes("recording;")) throw new Error(run.result.stderr);
  const eyes = await chromium.connectOverCDP(`http://127.0.0.1:${port}`, { noDefaults: true });
  const page = eyes
    .contexts()
    .flatMap((context) => context.pages())
    .find((one) => one.url() !== "about:blank");
  let dialogs = 0;
  page.on("dialog", () => dialogs++);
  await page.waitForLoadState("load", { timeout: 200_000 });

  await page.evaluate(() =>
    addEventListener("mousemove", ({ clientX, clientY }) => Object.assign(window, { at: [clientX, clientY] })),
  );
  let nudge = 0;
  await until(() => {
    input.move({ x: 300, y: 270 + (nudge++ % 2) });
    return page.evaluate(() => window.at);
  }).toBeTruthy();
  const [first] = await page.evaluate(() => window.at);
  input.move({ x: 310, y: 280 });
  await until(() => page.evaluate(() => window.at[0])).toBe(first + 10);
  const [left, top] = await page.evaluate(() => [310 - window.at[0], 280 - window.at[1]]);

  const pause = () => setTimeout(120);
  async function moveTo(target) {
    const box =
      typeof target === "string" && (await page.locator(target).filter({ visible: true }).first().boundingBox());
    const { x, y } = box ? { x: box.x + box.width / 2, y: box.y + box.height / 2 } : target;
    input.move({ x: left + x, y: top + y });
    await pause();
  }
  async function press(number = 1) {
    for (const isDown of [true, false]) input.button(number, isDown);
  }
  async function key(...keys) {
    for (const one of keys) await input.press(parseChord(one)).then(() => setTimeout(25));
    await pause();
  }
  return {
    ...run,
    page,
    moveTo,
    /** A page answers again once its dialog has gone. */
    async dismissDialog() {
      await until(() => dialogs).toBeGreaterThan(0);
      const answer = page.evaluate(() => true);
      await setTimeout(700);
      do await key("escape");
      while (!(await Promise.race([answer, setTimeout(15_000, false, { ref: false })])));
    },
    key,
    type: (text) => key(...text),
    sees: (text) =>
      page
        .getByText(text)
        .filter({ visible: true })
        .first()
        .waitFor({ timeout: 100_000 })
        .then(() => setTimeout(500)),
    async click(target, count = 1) {
      await moveTo(target);
      for (let turn = 0; turn < count; turn++) await press().then(() => setTimeout(30));
      await pause();
    },
    async drag(from, to) {
      await moveTo(from);
      input.button(1, true);
      for (const place of [{ x: from.x + 20, y: from.y }, to]) await moveTo(place);
      input.button(1, false);
      await pause();
    },
    async wheel(turns) {
      for (let turn = 0; turn < turns; turn++) await press(5).then(pause);
      await setTimeout(400);
    },
    async close() {
      await key("ctrl+w");
      return run.done;
    },
  };
}
