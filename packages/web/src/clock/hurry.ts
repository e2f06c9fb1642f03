import type { Visit } from "../visit.ts";
import type { PageClock } from "./clock.ts";

/** The shares of the scene's timeout after which a wait is no longer filmed, and after which it is given up. */
const [FILMED_SHARE, WHOLE_SHARE] = [1 / 3, 0.9];

/**
 * Runs a wait of up to `limit` of page time, which gives undefined if it fails or is told to stop. If filming it is too
 * slow, the rest goes unfilmed, so that in real time it ends within `limit` and the scene's timeout.
 */
export async function waitInTime<Result>(
  { scene, context }: Visit,
  clock: PageClock,
  limit: number,
  wait: (end: number, mustStop: () => boolean, isHasty: boolean) => Promise<Result | undefined>,
): Promise<Result | undefined> {
  const [start, end] = [performance.now(), clock.elapsed + limit];
  const isPast = (share: number) => (): boolean => performance.now() - start > limit + share * scene.timeout;
  const filmed = await wait(end, isPast(FILMED_SHARE), false);
  if (filmed !== undefined || clock.elapsed >= end - 1e-6) return filmed;
  const result = await clock.unfilmed(() => wait(end, isPast(WHOLE_SHARE), true));
  if (result === undefined || !clock.isFilming) return result;
  context.recorder.noteUnrepeatable("outside");
  context.warn('a wait was too slow to film, so the film skips to its end. Raise "scene_timeout" to film all of it.');
  return result;
}
