import type { ThreadState } from "@teasr/system";

/** A round lasts at least this long, and stands for this much sleep. */
export const ROUND_MS = 10;
/** The processor time that looking for something to draw may take: a fixed part, and a share of the round. */
const [IDLE_CPU_MS, IDLE_SHARE] = [1, 0.03];

export interface ThreadSample {
  at: number;
  threads: ThreadState[];
  /** Changes when a process has ended, or the terminal has sent something. */
  events: string;
}

/**
 * On a starved machine, a program that wakes 60 times a second always has a thread waiting for a core, and is never
 * seen asleep. So this counts rounds instead: in each, every thread has got to the end of its work, and had next to none.
 */
export class IdleRounds {
  private start: ThreadSample | undefined;
  private readonly rested = new Set<string>();

  /** Whether this poll ends an idle round. */
  add(look: ThreadSample): boolean {
    const { start, rested } = this;
    const before = new Map(start?.threads.map((thread) => [thread.id, thread]));
    const isSame = look.threads.length === before.size && look.threads.every(({ id }) => before.has(id));
    const isOnDisk = look.threads.some(({ state }) => state === "D");
    if (!start || !isSame || before.size === 0 || isOnDisk || look.events !== start.events) {
      this.begin(look);
      return false;
    }
    let ranMs = 0;
    for (const { id, state, sleeps, runMs } of look.threads) {
      if (state === "S" || sleeps > (before.get(id)?.sleeps ?? 0)) rested.add(id);
      ranMs += runMs - (before.get(id)?.runMs ?? 0);
    }
    if (rested.size < before.size || look.at - start.at < ROUND_MS) return false;
    this.begin(look);
    return ranMs <= IDLE_CPU_MS + IDLE_SHARE * (look.at - start.at);
  }

  private begin(look: ThreadSample): void {
    this.start = look;
    this.rested.clear();
  }
}
