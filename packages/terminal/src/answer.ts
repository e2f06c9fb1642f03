import { CAN_SEE_REST, readsKeys } from "@teasr/system";
import type { Activity, ActivityState } from "./activity.ts";
import type { Session } from "./shell/session.ts";
import { SleepMeter } from "./sleep.ts";

/** A program with a timer may draw its answer on a later tick, so it has answered once it has rested this long. */
const QUIET_MS = CAN_SEE_REST ? 100 : 150;
/** One that answers each key in one go has answered after this long, once the next key is due. It spans a tick at 60 Hz. */
const BRIEF_QUIET_MS = 20;
/** The kernel takes a moment to pass a key on, so a program that prints nothing has had it after this long. */
const UNANSWERED_MS = CAN_SEE_REST ? 40 : 400;
/** A program that spends longer than this asleep is waiting for something, or animating. */
const SLEEP_MS = CAN_SEE_REST ? 250 : 600;
/** Work is a computation, and not an answer, past this much processor time or this many reports of progress. */
const [COMPUTATION_MS, MOST_REPORTS, REPORT_GAP_MS] = [2000, 5, 50];
/**
 * A program that wakes to print more often than this, over this much sleep, is animating. `teasr check` ignores text
 * that shows for under 500 ms, so a program near this limit passes whether it is filmed or folded into one frame.
 */
const [TURNS, ANIMATION_MS] = [3, 300];
/** If it printed several times between two polls, each time counts as a wake-up only with this much sleep before it. */
const TURN_MS = 50;

/**
 * `answered` and `waiting` programs have stopped printing. The first waits for the script, the second for something
 * else.
 */
export type AnswerOutcome = "answered" | "waiting" | "moving";

/**
 * Follows a program from one input until it has answered. It counts the time that the program sleeps and the time that
 * it computes, but never the time that it waits for a core, so the machine's load makes no difference.
 */
export class AnswerWatcher {
  /** How long it has slept since it last printed. */
  quietMs = 0;
  private sleptMs = 0;
  private readonly sleep = new SleepMeter();
  /**
   * How often it has printed between one rest and the next, and how long it had slept by the first and the last time.
   */
  private turns: { count: number; from: number; to: number; outputs: number };
  private readonly start: { at: number; outputs: number };
  private last: { at: number; outputs: number; wasResting: boolean };
  private cpuFrom: number | undefined;
  private reports = { count: 0, at: Number.NEGATIVE_INFINITY };
  private busyMs = 0;
  private workMs = 0;
  private asked: { outputs: number; answer: boolean } | undefined;

  /**
   * `isCommand` says that the input starts a program, which has answered only once it is ready for keys. `nextKeyIn` is
   * given for a program that is known to answer in one go, and is how long the script itself waits before its next key.
   */
  constructor(
    private readonly session: Session,
    private readonly activity: Activity,
    private readonly isCommand: boolean,
    private readonly nextKeyIn = Number.POSITIVE_INFINITY,
  ) {
    this.start = { at: performance.now(), outputs: session.outputs };
    this.last = { ...this.start, wasResting: false };
    this.turns = { count: 0, from: 0, to: 0, outputs: session.outputs };
    // On a busy machine the next look may come half a second later.
    if (isCommand && CAN_SEE_REST) this.look();
  }

  /** Undefined while it is too early to say. Meant to be polled. */
  outcome(): AnswerOutcome | undefined {
    const { session, activity, start, last } = this;
    const hasSpoken = session.outputs > start.outputs;
    const hasHadIt = hasSpoken || performance.now() - start.at >= UNANSWERED_MS;
    if ((hasHadIt || this.isCommand) && activity.isShellDone()) return "answered";
    // Most answers come before it is worth looking at the processes.
    if (performance.now() - last.at < 4) return undefined;
    const state = this.look();
    const now = performance.now();
    if (state === "busy" || !last.wasResting) this.busyMs += now - last.at;
    const { cpuMs } = activity.seen;
    this.cpuFrom ??= cpuMs;
    const workMs = CAN_SEE_REST ? cpuMs - this.cpuFrom : this.busyMs;
    this.workMs = workMs;
    if (session.outputs > last.outputs && workMs - this.reports.at >= REPORT_GAP_MS)
      this.reports = { count: this.reports.count + 1, at: workMs };
    this.last = { at: now, outputs: session.outputs, wasResting: state !== "busy" };

    if (workMs > COMPUTATION_MS || this.reports.count > MOST_REPORTS) return "moving";
    if (CAN_SEE_REST && this.turns.count > TURNS && this.turns.to - this.turns.from >= ANIMATION_MS) return "moving";
    if (state === "busy" || session.isAtPrompt || !hasHadIt) return undefined;
    if (state === "still") return "answered";
    if (this.quietMs >= QUIET_MS && !session.emulator.isMidUpdate && this.isReady()) return "answered";
    const isNextDue = now - start.at >= this.nextKeyIn && this.quietMs >= BRIEF_QUIET_MS;
    if (isNextDue && this.isInOneGo && !session.emulator.isMidUpdate) return "answered";
    if (this.sleptMs < SLEEP_MS) return undefined;
    // What printed last may be the end of a slow start, so it gets its time to fall silent.
    return this.quietMs >= 2 * QUIET_MS ? "waiting" : this.sleptMs > 2 * SLEEP_MS ? "moving" : undefined;
  }

  /** How long it has slept or computed, which is how long its answer would have taken on an idle machine. */
  get ownMs(): number {
    return this.sleptMs + this.workMs;
  }

  /** Whether it has printed, and did not sleep in the middle of that. */
  get isInOneGo(): boolean {
    return this.turns.count > 0 && !this.isInStages;
  }

  /** Whether it woke again to print more. */
  get isInStages(): boolean {
    return this.turns.to - this.turns.from >= BRIEF_QUIET_MS / 2;
  }

  private look(): ActivityState {
    const { session, activity } = this;
    const [at, state] = [performance.now(), activity.state()];
    const proven = this.sleep.add({ ...activity.seen, at, isResting: state !== "busy", writes: session.writes });
    const { outputs } = session;
    const isIdling = this.sleep.isIdling && session.drain() && session.outputs === outputs;
    // The shell's hooks are part of the answer, however long they sleep.
    if (proven !== undefined) this.noteSleep(session.isAtPrompt ? 0 : proven);
    return isIdling ? "resting" : state;
  }

  private noteSleep(slept: number): void {
    const { turns } = this;
    const { outputs } = this.session;
    this.sleptMs += slept;
    this.quietMs = turns.outputs === outputs ? this.quietMs + slept : 0;
    if (turns.outputs === outputs) return;
    const count = Math.max(1, Math.min(outputs - turns.outputs, Math.floor(slept / TURN_MS)));
    const from = turns.count ? turns.from : this.sleptMs - (slept * (count - 1)) / count;
    this.turns = { count: turns.count + count, from, to: this.sleptMs, outputs };
  }

  private isReady(): boolean {
    return !this.isCommand || this.session.emulator.isFullScreen || this.readsKeys();
  }

  private readsKeys(): boolean {
    const { outputs, ptyPath } = this.session;
    if (this.asked?.outputs !== outputs) this.asked = { outputs, answer: readsKeys(ptyPath) };
    return this.asked.answer;
  }
}
