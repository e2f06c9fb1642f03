import { unlessGone } from "../browser/gone.ts";
import type { Visit } from "../visit.ts";

/** Whether a socket or a worker sends more than a heartbeat within `ms` of real time. The page's clock stands still meanwhile. */
export async function awaitNews({ scene, tab, context }: Visit, ms: number, onlyAnswers = false): Promise<boolean> {
  // On the real clock, the page's time cannot be saved up in case nothing comes.
  if (scene.clock === "real") return true;
  context.allow(ms);
  const asked = tab.documents.map(
    async (frame) =>
      (await unlessGone(frame.evaluate((args) => __teasr.awaitNews(...args), [ms, onlyAnswers] as const))) ||
      Promise.reject(),
  );
  return Promise.any(asked).catch(() => false);
}
