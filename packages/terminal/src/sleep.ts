import { awakeMsOf, CAN_SEE_REST, isAsleep, threadStatesOf } from "@teasr/system";
import { IdleRounds, ROUND_MS } from "./idle-rounds.ts";

/** One poll of a program's processes. `writes` counts what the terminal has sent to it. */
export interface ProcessSample {
  /** When it began. */
  at: number;
  isResting: boolean;
  pids: number[];
  /** Changes when one of its processes has ended. */
  reaped: number;
  writes: number;
}

/**
 * Tells how long a program sleeps, from polls that a busy machine may put far apart. The kernel says how much of the
 * time it ran or waited for a core, and it slept for the remainder. A wait for a core is counted only once it is over,
 * so the sum is made when every thread is asleep.
 */
export class SleepMeter {
  /** Whether the last poll found that the program has nothing to do, though it may be waiting for a core. */
  isIdling = false;
  private readonly rounds = new IdleRounds();
  /** The sleep that the kernel's counts have proven in this round, and that rounds have since the last such sum. */
  private counted = { inRound: 0, byRounds: 0 };
  private readonly awake = new Map<number, number>();
  private last: (ProcessSample & { isAsleep: boolean }) | undefined;
  private since: { look: ProcessSample; awakeMs: number; busyMs: number } | undefined;

  /** The sleep that this poll proves, and that no earlier one did. Undefined if the program is awake. */
  add(look: ProcessSample): number | undefined {
    const { at, isResting, pids, reaped, writes } = look;
    const { counted } = this;
    const sum = this.sumUpTo(look);
    const proven = sum && Math.max(0, sum - counted.byRounds);
    if (sum !== undefined) counted.byRounds = 0;
    counted.inRound += proven ?? 0;
    this.isIdling =
      CAN_SEE_REST &&
      !isResting &&
      this.rounds.add({ at, threads: pids.flatMap(threadStatesOf), events: `${reaped} ${writes}` });
    if (!this.isIdling) return proven;
    const more = Math.max(0, ROUND_MS - counted.inRound);
    this.counted = { inRound: 0, byRounds: sum === undefined ? counted.byRounds + more : 0 };
    return (proven ?? 0) + more;
  }

  private sumUpTo(look: ProcessSample): number | undefined {
    const { last, since } = this;
    // On a busy machine a poll may outlast a spinner's tick and never find it resting, so sleeping threads count too.
    const asleep = look.isResting || (CAN_SEE_REST && look.pids.length > 0 && look.pids.every(isAsleep));
    const awakeMs = CAN_SEE_REST ? this.awakeSinceLast(look.pids) : undefined;
    this.last = { ...look, isAsleep: asleep };
    if (asleep || !since) this.since = { look, awakeMs: 0, busyMs: 0 };
    if (!since || !last) return asleep ? 0 : undefined;
    if (look.isResting && last.isResting) return Math.max(0, look.at - last.at - (awakeMs ?? 0));
    // A program that has asked the terminal something sleeps for as long as teasr takes to reply.
    since.awakeMs += awakeMs === undefined || look.writes > since.look.writes ? Number.POSITIVE_INFINITY : awakeMs;
    // Processes that come and go between two polls are missing from the kernel's counts.
    if (!asleep && !last.isAsleep && look.reaped !== last.reaped) since.busyMs += look.at - last.at;
    return asleep ? Math.max(0, look.at - since.look.at - Math.max(since.awakeMs, since.busyMs)) : undefined;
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
