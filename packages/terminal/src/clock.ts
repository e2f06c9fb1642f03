import type { SceneContext } from "@teasr/take";
import type { Sampler } from "./sampler.ts";
import type { Session } from "./shell/session.ts";

type Condition = () => boolean;

/** The three ways that time passes in a terminal: unfilmed, for real, and folded into one frame. */
export class TerminalClock {
  constructor(
    private readonly session: Session,
    private readonly sampler: Sampler,
    private readonly context: SceneContext,
  ) {}

  /** Waits in real time, and leaves the scene's clock alone. False if `limit` passed first. */
  async until(isDone: Condition, limit: number, poll = 5): Promise<boolean> {
    const end = performance.now() + limit;
    for (;;) {
      this.context.signal.throwIfAborted();
      if (this.sampler.failure) throw this.sampler.failure;
      if (isDone()) return true;
      const left = end - performance.now();
      if (left <= 0) return false;
      await this.activity(Math.min(left, poll));
    }
  }

  /** Films in real time. With no success, exactly `limit` passes in the scene however late the timer was. */
  async film(isDone: Condition, limit: number, poll = 20): Promise<boolean> {
    const { recorder } = this.context;
    const anchor = { real: performance.now(), scene: recorder.now };
    this.sampler.anchor = anchor;
    try {
      const isMet = await this.until(isDone, limit, poll);
      recorder.now = anchor.scene + Math.min(limit, performance.now() - anchor.real);
      return isMet;
    } finally {
      this.sampler.anchor = undefined;
    }
  }

  /**
   * If `isDone` comes true within `limit`, all that happened lands in one frame `offset` from now, so that the film
   * does not depend on how long it took. Otherwise it is kept as it happened. Returns the scene time that passed.
   */
  async fold(isDone: Condition, limit: number, offset = 0): Promise<number> {
    const { recorder } = this.context;
    const start = recorder.now;
    this.sampler.hold();
    const isFolded = await this.film(isDone, limit, 2);
    this.sampler.release(!isFolded);
    if (isFolded) {
      recorder.now = start + offset;
      this.sampler.sample();
    }
    return recorder.now - start;
  }

  /** Waits unfilmed, and then shows where things ended. */
  async unfilmed(isDone: Condition, limit: number): Promise<void> {
    const { recorder } = this.context;
    const { isHidden } = recorder;
    recorder.isHidden = true;
    await this.until(isDone, limit, 20);
    recorder.isHidden = isHidden;
    this.sampler.sample();
  }

  /** Resolves after `ms`, or sooner when the session has news. In a flood, not on every piece of it. */
  private activity(ms: number): Promise<void> {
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
