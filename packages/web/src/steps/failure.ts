import { bestEffort, withLog } from "@teasr/system";
import type { FailureDetails } from "@teasr/take";
import { NO_FONTS } from "../browser/fonts.ts";
import type { PageClock } from "../clock/clock.ts";
import type { Visit } from "../visit.ts";

/** What the page showed and said as it failed, and what a scene that timed out was stuck on. */
export async function explainFailure(visit: Visit, clock: PageClock): Promise<FailureDetails> {
  if (!visit.tabs.hasFonts) return { details: `Most likely because ${NO_FONTS}` };
  const { tab, page, tabs } = visit;
  const details = tab.errors.length > 0 ? withLog("The page's console said:", tab.errors.join("\n")) : undefined;
  const waits = [...tab.requests.waits(), ...clock.hold.waits].filter(({ key }) => !clock.hold.limits.endless.has(key));
  const awaited = waits.find(({ kind }) => kind === "code") ?? waits.find(({ kind }) => kind !== "minor");
  const slow =
    awaited && `It was waiting for ${awaited.name}. Check the server, or raise "scene_timeout" if that is only slow.`;
  // A page says nothing while its next document is on its way.
  if (tab.requests.isNavigating) return { hang: slow, details };
  if (
    await bestEffort(
      1500,
      page.evaluate(() => true),
    )
  ) {
    const script = clock.isInScript ? "Its script waits for a promise that has not settled." : undefined;
    const picture = await bestEffort(2500, clock.pictures.take());
    const blind = picture ? undefined : "The browser has stopped drawing the page. A longer timeout will not help.";
    return { hang: slow ?? script ?? blind, details, picture };
  }
  const hang = (await bestEffort(1500, tabs.browserContext.cookies()))
    ? "The page does not answer. A script in it may be looping for ever."
    : "The browser does not answer. The machine may be out of memory.";
  return { hang, details };
}
