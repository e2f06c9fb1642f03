import { bestEffort } from "@teasr/system";
import type { Visit } from "../visit.ts";

/** Leaves the tab so that the next scene finds it as a new one is, but for its cache. In doubt, it says that it is not. */
export async function makeLikeNew(visit: Visit): Promise<boolean> {
  return (await bestEffort(2000, clean(visit))) ?? false;
}

async function clean({ tabs, tab, page, site, scene }: Visit): Promise<boolean> {
  const [{ browserContext }, { origin }] = [tabs, new URL(site.url)];
  if (tabs.hasCopied || browserContext.pages().length > 1 || [...tab.origins].some((one) => one !== origin))
    return false;
  const [stored, cookies] = await Promise.all([page.evaluate(() => __teasr.stored()), browserContext.cookies()]);
  if (stored.databases > 0) return false;
  if (stored.items + cookies.length + scene.steps.length === 0 && !site.pass) return true;

  await tab.frames.paintingFor(page.mouse.move(-1, -1));
  // The page may store more as it leaves. A blank one that it opens itself has its origin, and so can clear that.
  await Promise.all([
    page.waitForEvent("framenavigated", (frame) => !frame.parentFrame()),
    tab.cdp.send("Runtime.evaluate", { expression: 'location.replace("about:blank")' }),
  ]);
  const { signedIn } = site.pass ?? {};
  const items = signedIn?.itemsOf(origin) ?? { local: [], session: [] };
  await Promise.all([
    tab.cdp
      .send("Runtime.evaluate", { expression: `__teasr.resetStorage(${JSON.stringify(items)})` })
      .then(({ exceptionDetails }) => exceptionDetails && Promise.reject(exceptionDetails))
      // The browser learns of the blank page after the page itself has told of it, and refuses this until then.
      .then(() => tab.cdp.send("Page.resetNavigationHistory")),
    browserContext.clearCookies().then(() => browserContext.addCookies(signedIn?.state.cookies ?? [])),
  ]);
  return true;
}
