import type { PageReport } from "../protocol.ts";

interface Timer {
  id: number;
  due: number;
  every?: number;
  /** Of an interval that may be meant to run just once, until it has. */
  mayBeOneOff?: boolean;
  /** Set by the agent, and not by the page. */
  isOwn?: boolean;
  /** Whether its time follows from something that came in real time. */
  isLate?: boolean;
  run(): void;
}

// Past this many timers at one instant they get the browser's least delay, so that a chain of them cannot stop time.
const MOST_AT_ONCE = 50;
const LEAST_DELAY = 4;

/** The page's timers and animation frames, which run only when teasr moves `now`. */
export class Timers {
  now = 0;
  /** Set whenever the page's code has run. */
  hasRun = false;
  hasRunLate = false;
  /** Whether the document has finished loading. */
  isLoaded = false;
  private readonly timers = new Map<number, Timer>();
  private frames = new Map<number, FrameRequestCallback>();
  private running = new Map<number, FrameRequestCallback>();
  lastId = 0;
  /** When animation frames last ran. */
  framedAt = -1;
  private crowd = { at: 0, count: 0 };

  install(): void {
    const start =
      (repeats: boolean) =>
      (handler: TimerHandler, delay?: number, ...args: unknown[]): number => {
        const run = (): unknown =>
          typeof handler === "function" ? handler.apply(window, args) : new Function(handler)();
        const id = this.add(run, Math.max(0, Number(delay) | 0), repeats);
        // RxJS delays and debounces by intervals, whose handler Zone.js hides. Others set on load are mostly clocks.
        const isRxjs = "Zone" in window || (typeof handler === "function" && handler.name === "bound flush");
        (this.timers.get(id) as Timer).mayBeOneOff = this.isLoaded || isRxjs;
        return id;
      };
    const clear = (id: unknown): void => void this.timers.delete(Number(id));
    Object.assign(window, {
      setTimeout: start(false),
      setInterval: start(true),
      clearTimeout: clear,
      clearInterval: clear,
      cancelIdleCallback: clear,
      requestIdleCallback: (callback: IdleRequestCallback): number => {
        let left = 50;
        return this.add(() => callback({ didTimeout: false, timeRemaining: () => Math.max(0, --left) }), 1, false);
      },
      requestAnimationFrame: (callback: FrameRequestCallback): number => {
        this.frames.set(++this.lastId, callback);
        return this.lastId;
      },
      cancelAnimationFrame: (id: number): void => void (this.frames.delete(id) || this.running.delete(id)),
    });
    // On the browser's clock, it would cut off a slow request that takes no time on the page's.
    AbortSignal.timeout = (delay): AbortSignal => {
      const controller = new AbortController();
      this.at(this.now + Number(delay), () => controller.abort(new DOMException("signal timed out", "TimeoutError")));
      return controller.signal;
    };
  }

  /** A timer of the agent's own. Returns what cancels it. */
  at(due: number, run: () => void): () => void {
    const id = ++this.lastId;
    this.timers.set(id, { id, due, run, isOwn: true });
    return () => void this.timers.delete(id);
  }

  /** Whether a one-off timer that the page set after the one with this id has yet to run. */
  hasTimerAfter(id: number): boolean {
    return [...this.timers.values()].some((timer) => timer.id > id && !timer.every && !timer.isOwn);
  }

  /** The timers after the one with this id will run at other times in another run. */
  markLate(id: number): void {
    for (const timer of this.timers.values()) timer.isLate ||= timer.id > id;
  }

  get wantsFrame(): boolean {
    return this.frames.size > 0;
  }

  nextDue(): number {
    return this.earliest()?.due ?? Number.POSITIVE_INFINITY;
  }

  oneOffs(most: number): PageReport["timers"] {
    return [...this.timers.values()]
      .filter(({ due, every, isOwn, mayBeOneOff }) => (!every || mayBeOneOff) && !isOwn && due - this.now <= most)
      .map(({ due, isLate }) => ({ delay: due - this.now, isLate }))
      .slice(0, 200);
  }

  /** Runs the timers that are due by `end`, each in its own task. `moveTo` brings all else to the same time first. */
  async runUntil(end: number, moveTo: (time: number) => void, endTask: () => Promise<void>): Promise<void> {
    for (let timer = this.earliest(); timer && timer.due <= end + 1e-6; timer = this.earliest()) {
      moveTo(Math.max(this.now, timer.due));
      timer.mayBeOneOff = false;
      if (timer.every) timer.due += timer.every;
      else this.timers.delete(timer.id);
      this.hasRunLate ||= Boolean(timer.isLate);
      this.call(timer.run);
      await endTask();
    }
    moveTo(Math.max(this.now, end));
  }

  async runFrame(endTask: () => Promise<void>): Promise<void> {
    if (!this.wantsFrame) return;
    [this.running, this.frames] = [this.frames, new Map()];
    for (const callback of this.running.values()) this.call(() => callback(this.now));
    this.framedAt = this.now;
    await endTask();
  }

  private add(run: () => void, delay: number, repeats: boolean): number {
    this.crowd =
      this.crowd.at === this.now ? { at: this.now, count: this.crowd.count + 1 } : { at: this.now, count: 0 };
    const wait = repeats || this.crowd.count > MOST_AT_ONCE ? Math.max(LEAST_DELAY, delay) : delay;
    const id = ++this.lastId;
    this.timers.set(id, { id, due: this.now + wait, every: repeats ? wait : undefined, run });
    return id;
  }

  private earliest(): Timer | undefined {
    let first: Timer | undefined;
    for (const timer of this.timers.values()) if (!first || timer.due < first.due) first = timer;
    return first;
  }

  private call(callback: () => void): void {
    this.hasRun = true;
    try {
      callback();
    } catch (error) {
      reportError(error);
    }
  }
}
