import { CAN_SEE_REST } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { Activity } from "./activity.ts";
import { AnswerWatcher } from "./answer.ts";
import type { Sampler } from "./sampler.ts";
import type { Session } from "./shell/session.ts";

type Predicate = () => boolean;

// A program counts as animating for this long after it printed by itself: about two blinks of a cursor.
const MOVING_MS = 1200;
// So many keys of a run get the whole wait for a late answer, to show that the program gives none.
const TRIAL_KEYS = 3;

/** The ways that time passes in a terminal: unfilmed, for real, and folded into one frame. */
export class TerminalClock {
  /** Whether the last input set a program moving, so that its answer is in the film at its real length. */
  wasAnswerFilmed = false;
  /** How far the program's own clock is ahead of the scene's. The next pause need not spend that. */
  private credit = { ms: 0, outputs: -1 };
  /** When in the scene a program last answered, and how much it had printed by then. */
  private rested = { at: 0, outputs: -1 };
  /** How many typed keys in a row have been answered in one go. A program that once took stages gets no more trust. */
  private promptKeys = 0;
  private wasHurried = false;
  /** How much longer the present run of keys has taken than it plays, which its later keys make up. */
  private lagMs = 0;
  /** When the program last printed by itself, and how many pictures had differed before that. */
  private moved = { at: Number.NEGATIVE_INFINITY, changes: -1 };

  constructor(
    private readonly session: Session,
    private readonly sampler: Sampler,
    private readonly activity: Activity,
    private readonly context: SceneContext,
  ) {}

  /** Whether nothing has been printed since a program last answered. */
  get hasRested(): boolean {
    return this.rested.outputs === this.session.outputs;
  }

  /** Whether the running program has lately changed the screen by itself. Drawing the same again does not count. */
  get isMoving(): boolean {
    const { at, changes } = this.moved;
    return (
      this.session.state === "running" && this.context.recorder.now - at < MOVING_MS && this.sampler.changes > changes
    );
  }

  /** How long the screen has been still: in the film, where that is known. */
  get stillFor(): number {
    return this.hasRested ? this.context.recorder.now - this.rested.at : this.activity.quietFor();
  }

  /** Waits in real time, and leaves the scene's clock alone. False if `limit` passed first. */
  async until(isDone: Predicate, limit: number, poll = 5): Promise<boolean> {
    const end = performance.now() + limit;
    for (;;) {
      this.context.signal.throwIfAborted();
      if (this.sampler.failure) throw this.sampler.failure;
      if (isDone()) return true;
      const left = end - performance.now();
      if (left <= 0) return false;
      await this.news(Math.min(left, poll));
    }
  }

  /** Films in real time. With no success, exactly `limit` passes in the scene however late the timer was. */
  async film(isDone: Predicate, limit: number, poll = 20): Promise<boolean> {
    const { recorder } = this.context;
    const { outputs } = this.session;
    // With no pictures to go by, any output counts.
    const changes = this.isMoving || !recorder.isWatching ? -1 : this.sampler.changes;
    const credit = this.credit.outputs === outputs ? Math.min(limit, this.credit.ms) : 0;
    this.credit.ms -= credit;
    const anchor = { real: performance.now() - credit, scene: recorder.now };
    this.sampler.anchor = anchor;
    try {
      const isMet = await this.until(isDone, limit - credit, poll);
      if (this.session.outputs > outputs && !this.sampler.isHolding)
        this.moved = { at: anchor.scene + this.session.outputAt - anchor.real, changes };
      recorder.now = anchor.scene + Math.min(limit, performance.now() - anchor.real);
      // What came in the last moment came in real time too.
      if (isMet && this.session.outputs > outputs && !this.sampler.isHolding) this.sampler.sample();
      return isMet;
    } finally {
      this.sampler.anchor = undefined;
    }
  }

  /**
   * If `isDone` comes true within `limit`, all that happened lands in one frame `offset` from now, so that the film
   * does not depend on how long it took. Otherwise it is kept as it happened. Returns the scene time that passed.
   */
  async fold(isDone: Predicate, limit: number, offset = 0): Promise<number> {
    const { recorder } = this.context;
    const start = recorder.now;
    this.credit.ms = 0;
    this.wasAnswerFilmed = false;
    this.sampler.hold();
    const isFolded = await this.film(isDone, limit, 2);
    this.sampler.release(!isFolded);
    if (isFolded) {
      recorder.now = start + offset;
      this.sampler.sample();
    }
    return recorder.now - start;
  }

  /**
   * Lets a program answer the input that it has just been sent. Its answer lands `offset` from now, however long it
   * took, unless it turns out to move by itself. `leastMs` is real time. `nextKeyIn` is given in the middle of a
   * run of keys, where the wait for a late answer can be the script's own pause. Returns the scene time that passed.
   */
  async answer(isCommand: boolean, offset = 0, leastMs = 0, nextKeyIn?: number): Promise<number> {
    const { session, sampler } = this;
    const { recorder, allow } = this.context;
    const isTrusted = CAN_SEE_REST && this.promptKeys >= TRIAL_KEYS;
    const [answer, start, startedAt] = [
      new AnswerWatcher(
        session,
        this.activity,
        isCommand,
        isTrusted && nextKeyIn !== undefined ? nextKeyIn - this.lagMs : undefined,
      ),
      recorder.now,
      performance.now(),
    ];
    let outcome: ReturnType<AnswerWatcher["outcome"]>;
    this.credit.ms = 0;
    sampler.hold();
    await this.film(
      () => {
        outcome = answer.outcome();
        return outcome !== undefined && performance.now() - startedAt >= leastMs;
      },
      Number.POSITIVE_INFINITY,
      3,
    );
    this.wasAnswerFilmed = outcome === "moving";
    sampler.release(outcome === "moving");
    this.moved = { at: outcome === "moving" ? recorder.now : Number.NEGATIVE_INFINITY, changes: -1 };
    // The first stage may have been the late answer to the key before, which another run may catch elsewhere.
    if (isTrusted && answer.isInStages && this.wasHurried) recorder.noteUnrepeatable("outside");
    this.wasHurried = isTrusted && nextKeyIn !== undefined;
    if (isCommand) this.promptKeys = 0;
    else if (answer.isInStages) this.promptKeys = Number.NEGATIVE_INFINITY;
    else this.promptKeys = nextKeyIn === undefined ? Math.min(0, this.promptKeys) : this.promptKeys + 1;
    const [real, { lagMs }] = [performance.now() - startedAt, this];
    this.lagMs = nextKeyIn === undefined || outcome === "moving" ? 0 : Math.max(0, lagMs + real - nextKeyIn);
    if (outcome === "moving") return recorder.now - start;
    allow(real);
    recorder.now = start + offset;
    this.rested = { at: recorder.now, outputs: session.outputs };
    const silence = Math.min(answer.quietMs, this.activity.quietFor());
    // Waiting for a core does not count, or a busy machine would use up the pause before the program could.
    const ms = Math.max(silence, this.wasHurried ? real + lagMs : Math.min(real, answer.ownMs) - offset);
    this.credit = { ms, outputs: session.outputs };
    sampler.sample();
    return offset;
  }

  /** Waits unfilmed, and then shows where things ended. */
  async unfilmed(isDone: Predicate, limit: number): Promise<void> {
    const { recorder } = this.context;
    const { isHidden } = recorder;
    recorder.isHidden = true;
    await this.until(isDone, limit, 20);
    recorder.isHidden = isHidden;
    this.sampler.sample();
  }

  /** Resolves after `ms`, or sooner when the session has news. In a flood, not on every piece of it. */
  private news(ms: number): Promise<void> {
    const { listeners } = this.session;
    return new Promise((resolve) => {
      const wake = (output = ""): void => {
        if (output.length > 1000) return;
        clearTimeout(timer);
        listeners.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      listeners.add(wake);
    });
  }
}
