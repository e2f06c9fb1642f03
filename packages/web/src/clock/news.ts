import { seconds, sleep, unlessLate } from "@teasr/system";
import type { Worker } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";
import type { Visit } from "../visit.ts";
import { waitLimitOf } from "./wait-limits.ts";

/** A worker that takes longer than this to say anything is computing. It is asked this often. */
const PING_MS = 100;

/** Workers that never rest, as in a thread pool. */
const restless = new WeakSet<Worker>();

/** Whether a socket or a worker sends more than a heartbeat within `ms` of real time. The page's clock stands still meanwhile. */
export async function awaitNews(visit: Visit, ms: number, onlyAnswers = false): Promise<boolean> {
  return (await listen(visit, ms, onlyAnswers)).hasCome;
}

/** As `awaitNews`. `ms` is for silence, so the time in which a worker is at work does not count. */
export async function listen(
  visit: Visit,
  ms: number,
  onlyAnswers: boolean,
): Promise<{ hasCome: boolean; silence: number }> {
  const { scene, tab, context } = visit;
  // On the real clock, the page's time cannot be saved up in case nothing comes.
  if (scene.clock === "real") return { hasCome: true, silence: 0 };
  const [start, work] = [performance.now(), new WorkTimer(visit)];
  const silence = (): number => performance.now() - start - work.ms;
  try {
    for (let left = ms; ; left = Math.max(ms - silence(), 2 * PING_MS)) {
      const from = performance.now();
      context.allow(left);
      const asked = tab.documents.map(
        async (frame) =>
          (await unlessGone(frame.evaluate((args) => __teasr.awaitNews(...args), [left, onlyAnswers] as const))) ||
          Promise.reject(),
      );
      const hasCome = await Promise.any(asked).catch(() => false);
      // The page gives up early once no question is open.
      const isClosed = performance.now() - from < left - PING_MS;
      const isSpent = silence() > ms - PING_MS && !work.isUnderWay;
      if (hasCome || isClosed || isSpent) return { hasCome, silence: silence() };
    }
  } finally {
    work.stop();
  }
}

/** Adds up the time in which any of the page's workers is too busy to answer. */
class WorkTimer {
  private total = 0;
  private askedAt: number | undefined;
  private isStopped = false;

  constructor(private readonly visit: Visit) {
    void this.run();
  }

  get ms(): number {
    const waited = performance.now() - (this.askedAt ?? performance.now());
    return this.total + (waited > PING_MS ? waited : 0);
  }

  get isUnderWay(): boolean {
    return this.ms > this.total;
  }

  stop(): void {
    this.isStopped = true;
  }

  private async run(): Promise<void> {
    const { scene, tab, context } = this.visit;
    const limit = waitLimitOf(scene);
    for (await sleep(PING_MS); !this.isStopped && this.total < limit; await sleep(PING_MS)) {
      const busy = new Set(tab.page.workers().filter((worker) => !restless.has(worker)));
      this.askedAt = performance.now();
      const pings = [...busy].map((worker) => worker.evaluate("0").finally(() => busy.delete(worker)));
      await unlessLate(limit - this.total, Promise.allSettled(pings));
      [this.total, this.askedAt] = [this.ms, undefined];
      for (const worker of this.isStopped ? [] : busy) {
        restless.add(worker);
        context.warn(
          `a worker was still at work after ${seconds(limit)}, and the scene went on without its result. Add a "wait-for" step for that, or raise "scene_timeout".`,
        );
      }
    }
  }
}
