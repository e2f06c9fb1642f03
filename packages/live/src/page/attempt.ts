import type { Step } from "@teasr/config";
import { tidy } from "@teasr/core";
import { abortable, bestEffort, messageOf, unlessLate } from "@teasr/system";
import { Deadline, TimedOut } from "@teasr/take";
import type { PageScene, WebCapturer } from "@teasr/web";
import type { Inspector } from "./inspector.ts";

/** How long a step that has been given up gets to stop, before and after its script is ended by force. */
const STOPPING_MS = 2000;
const ANSWER_MS = 10_000;

/** A page that is open. */
export interface OpenPage {
  scene: PageScene;
  capturer: WebCapturer;
  inspector: Inspector;
  /** Warnings that have yet to be passed on. */
  said: Set<string>;
  closing: AbortSignal;
  close(): Promise<void>;
}

/** Does `work` within the time that `steps` may take. If it fails or is given up, the page stays open where it can. */
export async function attempt<Result>(
  { capturer, inspector, scene, closing, close }: OpenPage,
  steps: Step[],
  cancel: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  const { visit } = capturer;
  const deadline = new Deadline({ ...scene, steps });
  const signal = AbortSignal.any([closing, deadline.signal, ...(cancel ? [cancel] : [])]);
  signal.throwIfAborted();
  Object.assign(visit.context, { signal, allow: (ms: number) => deadline.extend(ms) });
  deadline.start();
  const working = work();
  try {
    return await abortable(working, signal);
  } catch (error) {
    const hang = error instanceof TimedOut ? (await bestEffort(5000, capturer.explainFailure()))?.hang : undefined;
    const isLost = !closing.aborted && !(await recover(capturer, working));
    if (isLost) await close();
    const hasLearnt = !isLost && (await bestEffort(ANSWER_MS, inspector.learn())) !== undefined;
    const whole = inspector.mask(tidy(messageOf(error instanceof TimedOut ? new TimedOut(scene, hang) : error)));
    // The lines after the first quote the page, and may hold what it has hidden since it was last read.
    const message =
      hasLearnt || !capturer.visit.context.secrets.rules.selectors.length ? whole : whole.replace(/\n.*/s, "");
    throw new Error(isLost ? `${message}\nThe page could not go on, and has been closed.` : message, {
      cause: error,
    });
  } finally {
    deadline.end();
  }
}

/** False if the page cannot take another step. */
async function recover({ visit }: WebCapturer, working: Promise<unknown>): Promise<boolean> {
  const hasStopped = (): Promise<unknown> => unlessLate(STOPPING_MS, Promise.allSettled([working]));
  if (visit.tabs.open.length === 0) return false;
  const { tab } = visit;
  if (!(await hasStopped())) await bestEffort(STOPPING_MS, tab.interrupt());
  tab.failure = undefined;
  const answer = tab.page.evaluate(() => true);
  return Boolean((await bestEffort(ANSWER_MS, answer)) && (await hasStopped()));
}
