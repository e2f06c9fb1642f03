import { patchMethod } from "../patch.ts";
import type { PageReport } from "../protocol.ts";

interface Timer {
  id: number;
  due: number;
  every?: number;
  delay?: number;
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
const [QUICK_MS, SLOW_MS] = [300, 1000];
// biome-ignore lint/security/noGlobalEval: a timer may be given its code as a string
const runGlobally = eval;

/** The page's timers and animation frames, which run only when teasr moves `now`. */
export class Timers {
  now = 0;
  /** Set whenever the page's code has run. */
  hasRun = false;
  hasRunLate = false;
  /** Whether the page's code runs from a timer such as a poll's or a ping's, and not in reply to something. */
  isInSlowTimer = false;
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
      (_call: unknown, _self: unknown, [handler, delay, ...args]: unknown[]): number => {
        const code = typeof handler === "function" ? undefined : String(handler);
        const run = (): unknown =>
          code === undefined ? Reflect.apply(handler as () => unknown, window, args) : runGlobally(code);
        const id = this.add(run, Math.max(0, Number(delay) | 0), repeats);
        // RxJS delays and debounces by intervals, whose handler Zone.js hides. Others set on load are mostly clocks.
        const isRxjs = "Zone" in window || (typeof handler === "function" && handler.name === "bound flush");
        (this.timers.get(id) as Timer).mayBeOneOff = this.isLoaded || isRxjs;
        return id;
      };
    patchMethod(window, "setTimeout", start(false));
    patchMethod(window, "setInterval", start(true));
    for (const name of ["clearTimeout", "clearInterval", "cancelIdleCallback"])
      patchMethod(
        window,
        name,
        (_call, _self, [id]) => void (this.timers.get(Number(id))?.isOwn || this.timers.delete(Number(id))),
      );
    // With a bad argument, the browser's own function throws as it should.
    patchMethod(window, "requestIdleCallback", (call, _self, [callback]) => {
      if (typeof callback !== "function") return call();
      let left = 50;
      const deadline = { didTimeout: { value: false }, timeRemaining: { value: () => Math.max(0, --left) } };
      return this.add(() => callback(Object.create(IdleDeadline.prototype, deadline)), 1, false);
    });
    patchMethod(window, "requestAnimationFrame", (call, _self, [callback]) => {
      if (typeof callback !== "function") return call();
      this.frames.set(++this.lastId, callback as FrameRequestCallback);
      return this.lastId;
    });
    patchMethod(
      window,
      "cancelAnimationFrame",
      (_call, _self, [id]) => void (this.frames.delete(Number(id)) || this.running.delete(Number(id))),
    );
    // On the browser's clock, it would cut off a slow request that takes no time on the page's.
    patchMethod(AbortSignal, "timeout", (call, _self, [delay]) => {
      if (!(Number(delay) >= 0)) return call();
      const controller = new AbortController();
      this.at(this.now + Number(delay), () => controller.abort(new DOMException("signal timed out", "TimeoutError")));
      return controller.signal;
    });
    // Only the delay is teasr's. The browser then runs the task, by its priority, or rejects it for its signal.
    patchMethod(window.Scheduler?.prototype, "postTask", (call, _self, args) => {
      const options = args[1] as { delay?: number; signal?: AbortSignal } | undefined;
      if (!(Number(options?.delay) > 0) || options?.signal?.aborted) return call();
      args[1] = { ...options, delay: 0 };
      return new Promise<void>((resolve) => {
        const id = this.add(resolve, Number(options?.delay), false);
        options?.signal?.addEventListener("abort", () => this.timers.delete(id) && resolve());
      }).then(call);
    });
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

  /** The delays of the timers and frames that the page has set since the one with this id. */
  delaysAfter(id: number): number[] {
    const timers = [...this.timers.values()].filter((timer) => timer.id > id && !timer.isOwn);
    return [
      ...timers.map(({ delay = 0 }) => delay),
      ...[...this.frames.keys()].flatMap((own) => (own > id ? [0] : [])),
    ];
  }

  /** Whether the page runs code several times a second, by frames or by an interval. */
  get isLooping(): boolean {
    return this.wantsFrame || [...this.timers.values()].some(({ every }) => every !== undefined && every <= QUICK_MS);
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
      if (timer.every) timer.due += timer.every;
      else this.timers.delete(timer.id);
      this.hasRunLate ||= Boolean(timer.isLate);
      this.isInSlowTimer = Boolean(timer.every && !timer.mayBeOneOff) || (timer.delay ?? 0) >= SLOW_MS;
      timer.mayBeOneOff = false;
      this.call(timer.run);
      await endTask();
      this.isInSlowTimer = false;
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
    this.timers.set(id, { id, due: this.now + wait, every: repeats ? wait : undefined, delay, run });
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
