import type { PageReport, Round } from "@teasr/page-agent";
import { sleep, unlessLate } from "@teasr/system";
import { Retake } from "@teasr/take";
import { unlessGone } from "../browser/gone.ts";
import { kindOf, needing } from "../browser/kind.ts";
import { merge } from "../browser/tab.ts";
import type { DevServer } from "../frameworks/dev-server.ts";
import type { Visit } from "../visit.ts";

const BEHIND_MS = 2000;

/** Has the agents of all tabs do one round of work. It waits for a page that is between documents, and fails with the page. */
export async function runRound(visit: Visit, devServer: DevServer, first: Round): Promise<PageReport> {
  for (let order = first; ; order = { ...first, task: "look", ms: 0 }) {
    await visit.tabs.ready();
    const { tab } = visit;
    // A page goes on behind its popup, as when it waits for a sign-in to end. One that cannot answer just now falls behind.
    const behind = visit.tabs.open
      .slice(0, -1)
      .map((one) => unlessLate(BEHIND_MS, one.advance({ ...order, isBehind: true })));
    const [report, ...others] = await Promise.all([tab.frames.paintingFor(tab.advance(order)), ...behind]);
    visit.context.signal.throwIfAborted();
    if (tab.failure) throw new Error(tab.failure);
    devServer.checkOverlay(report?.overlay);
    if (report) heed(report, visit);
    if (report && tab === visit.tab) return others.reduce<PageReport>(withWorkOf, report);
    await sleep(10);
  }
}

/** Rejects if the browser stops painting while the page itself is alive. */
export function watchForStall({ tabs, context }: Visit): Promise<never> {
  return new Promise((_, reject) => {
    const look = async (): Promise<void> => {
      const tab = tabs.open.findLast(({ frames }) => frames.isStalled);
      if (tab && (await unlessLate(500, unlessGone(tab.page.evaluate(() => true)))) && tab.frames.isStalled)
        reject(new Retake("the browser stopped drawing the page", { change: needing({ ownRefresh: true }) }));
    };
    const timer = setInterval(() => look().catch(reject), 1000);
    context.defer(() => clearInterval(timer));
  });
}

/** A tab that does not show counts only for what it has yet to do. */
function withWorkOf(front: PageReport, behind: PageReport | undefined): PageReport {
  if (!behind) return front;
  const { waits, isDue, hasAnswers, wakeIn } = merge(front, behind);
  return { ...front, waits, isDue, hasAnswers, wakeIn: behind.wakeIn > 0 ? wakeIn : front.wakeIn };
}

function heed(report: PageReport, { scene, tabs, context }: Visit): void {
  tabs.hasCopied ||= report.hasCopied;
  if (report.playsByItself && (tabs.painting.drivesFrames || tabs.painting.display))
    throw new Retake("the page plays something by itself", { change: needing({ ownRefresh: true }) });
  if (report.isLongTransition && kindOf(scene).drawsBeyondWindow && context.recorder.isFilming)
    throw new Retake("its view transition needs a browser that draws only the window", {
      change: needing({ windowOnly: true }),
    });
  if (report.undrawn)
    context.warn(`the picker of a ${report.undrawn} field is not drawn. Set its value with "type" or "eval".`);
  if (report.lacksFont)
    context.warn(
      "the page may not load a bundled font, so the machine's is used. Allow 'self' in its policy's font-src, or remove \"fonts\".",
    );
  if (report.hasSlipped)
    context.warn(
      'the target of a click moved away before the button came up. Put a "wait" before the click, or if leaving a field moves it, a "key" step with "tab".',
    );
}
