import type { PageReport, Round, Wait } from "@teasr/page-agent";

/** A script may count on a request that takes longer than this to be still under way at its next step. */
export const SLOW_MS = 300;
/** With no progress for this long, a request, or else the browser's own work, may be waiting for what teasr holds. */
const [STUCK_REQUEST_MS, STUCK_WORK_MS] = [4000, 500];

export function awaitsRequest(waits: Wait[]): boolean {
  return waits.some(({ key, kind }) => kind !== "minor" && key.includes("://"));
}

/**
 * What the page does next while its clock stands still, or undefined once it is at rest. As a rule nothing runs while
 * anything is on its way. But teasr never waits for what it holds itself, so a wait that drags on lets go of that.
 */
export function nextTask(
  { isDue, hasAnswers }: Pick<PageReport, "isDue" | "hasAnswers">,
  waits: Wait[],
  { hasNews, heldFor, stuckFor }: { hasNews: boolean; heldFor: number; stuckFor: number },
): Round["task"] | undefined {
  const work = isDue ? "run" : hasAnswers ? "answer" : undefined;
  if (waits.length === 0) return hasNews ? "look" : work;
  // A dev server may compile for as long as it likes, and needs nothing of the page for that.
  const mayNeedPage = waits.every(({ kind }) => kind !== "code") && waits.some(({ kind }) => kind !== "minor");
  if (work && mayNeedPage && stuckFor >= (awaitsRequest(waits) ? STUCK_REQUEST_MS : STUCK_WORK_MS)) return work;
  return heldFor >= SLOW_MS ? "relay" : "look";
}
