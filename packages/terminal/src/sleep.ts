import { awakeMsOf, CAN_SEE_REST } from "@teasr/system";

/** One look at a program. `writes` counts what the terminal has sent to it. */
export interface Look {
  at: number;
  isResting: boolean;
  pids: number[];
  writes: number;
}

/**
 * Tells how long a program sleeps, from looks that a busy machine may put far apart. The kernel says how much of the
 * time between two rests it ran or waited for a core, and it slept for the remainder.
 */
export class SleepMeter {
  private readonly awake = new Map<number, number>();
  private last: Look | undefined;
  private since: { rest: Look; awakeMs: number; busyMs: number } | undefined;

  /** The sleep that this look proves, and that no earlier one did. */
  add(look: Look): number {
    const { last, since } = this;
    const awakeMs = CAN_SEE_REST ? this.awakeSinceLast(look.pids) : undefined;
    this.last = look;
    if (look.isResting) this.since = { rest: look, awakeMs: 0, busyMs: 0 };
    if (!since || !last) return 0;
    if (look.isResting && last.isResting) return look.at - last.at;
    // A program that has asked the terminal something sleeps for as long as teasr takes to reply.
    since.awakeMs += awakeMs === undefined || look.writes > since.rest.writes ? Number.POSITIVE_INFINITY : awakeMs;
    // Processes that come and go between two looks are in no count.
    if (!look.isResting && !last.isResting) since.busyMs += look.at - last.at;
    return look.isResting ? Math.max(0, look.at - since.rest.at - Math.max(since.awakeMs, since.busyMs)) : 0;
  }

  private awakeSinceLast(pids: number[]): number | undefined {
    let sum: number | undefined;
    for (const pid of pids) {
      const ms = awakeMsOf(pid);
      if (ms === undefined) continue;
      sum = (sum ?? 0) + Math.max(0, ms - (this.awake.get(pid) ?? 0));
      this.awake.set(pid, ms);
    }
    return sum;
  }
}
