import type { Table } from "@teasr/config";
import { runScenes } from "@teasr/core";
import type { SceneReport } from "@teasr/core/api";
import { factsOf } from "@teasr/web";
import type { Page } from "playwright-core";
import { planCapture } from "./plan.ts";

const queues = new WeakMap<Page, Promise<unknown>>();

/** Captures a page that the user has opened with their own Playwright. Captures of one page take turns. */
export function captureGuest(page: Page, name: string, options: Table, check: boolean): Promise<SceneReport[]> {
  const done = (queues.get(page) ?? Promise.resolve()).then(async () => {
    await refuseUnfit(page);
    const { config, scenes } = await planCapture(name, options, await factsOf(page), page.url());
    return (await runScenes(config, scenes, { check, siteOf: () => ({ guest: page }) })).scenes;
  });
  queues.set(
    page,
    done.catch(() => {}),
  );
  return done;
}

async function refuseUnfit(page: Page): Promise<void> {
  if (page.isClosed()) throw new Error("the page has been closed");
  const cdp = await page
    .context()
    .newCDPSession(page)
    .catch(() => undefined);
  if (!cdp) throw new Error("only a page in Chromium or Electron can be captured. Skip this test in other browsers");
  await cdp.detach();
}
