import { sleep } from "@teasr/system";
import type { Report } from "./page/api.ts";
import type { Screencast } from "./screencast.ts";
import type { Viewer } from "./viewer.ts";

// The clock stands still for a request this young, so that a quick one takes no time in the film on any machine.
const HOLD_MS = 300;
const READY_MS = 10_000;
const FONT_MS = 5000;
const SLOW_REQUEST_MS = 2000;
const STARTING_TIMER_MS = 500;
// Before a stretch is skipped, work that gave no sign gets this long to show itself.
const GRACE_MS = 25;

/** Moves a page's time and the scene's together, and takes a picture when something may have changed. */
export class PageClock {
  report!: Report;
  /** The page's time since the scene began, filmed or not, and what it was at the last input or load. */
  elapsed = 0;
  actedAt = 0;
  changedAt = 0;
  readonly frame: number;
  private isStale = true;
  private arrivals = 0;
  private tickedAt = performance.now();
  private pendingSince: number | undefined;
  private isUnfilmed = false;
  private cursor = "default";

  constructor(
    private readonly viewer: Viewer,
    private readonly screencast: Screencast | undefined,
  ) {
    const { timing, outputs } = viewer.scene;
    this.frame = 1000 / Math.max(timing.fps, ...outputs.map(({ fps = 0 }) => fps));
  }

  get isFilming(): boolean {
    return this.viewer.context.recorder.isFilming && !this.isUnfilmed;
  }

  get isLoading(): boolean {
    return this.viewer.tab.requests.size > 0 || this.report.pending > 0 || this.report.loading !== undefined;
  }

  /** Whether the page depends on something outside the clock, so that time must not run ahead of it. */
  private get isRealTime(): boolean {
    return this.viewer.scene.clock === "real" || this.isLoading || this.report.isLive;
  }

  /** The next document starts at the scene's first moment. */
  restart(): Promise<unknown> {
    this.elapsed = this.actedAt = this.changedAt = 0;
    return this.viewer.tab.setElapsed(0);
  }

  /** One step of time. With `paced`, it takes at least that long in real time too. */
  async tick(ms: number, paced = false): Promise<void> {
    const { recorder, signal } = this.viewer.context;
    const isReal = this.viewer.scene.clock === "real";
    if (ms > 0 && (paced || this.isRealTime)) await sleep(this.tickedAt + ms - performance.now(), signal);
    if (ms > 0 && (paced || this.isRealTime) && !this.isUnfilmed) recorder.noteRealTime();
    const passed = isReal ? performance.now() - this.tickedAt : ms;
    this.tickedAt = performance.now();
    if (!this.isUnfilmed) recorder.now += passed;
    this.screencast?.sync(this.isFilming);
    const before = this.report.document;
    await this.advance(passed);
    if (this.report.document !== before) await this.becomeReady();
    if (this.isStale || (this.report.isLive && ms > 0) || this.viewer.tab.frames?.isDamaged) await this.look();
  }

  /** To be called after input, whose effects no observer may have seen. */
  async acted(): Promise<void> {
    [this.actedAt, this.isStale] = [this.elapsed, true];
    await this.tick(0);
  }

  /** Lets `ms` pass, in frames while anything moves and in one leap while nothing does. `isOver` ends it early. */
  async pause(ms: number, isOver: () => boolean = () => false, longestLeap = Number.POSITIVE_INFINITY): Promise<void> {
    const end = this.elapsed + ms;
    let hadGrace = false;
    for (let left = ms; left > 1e-6 && !isOver(); left = end - this.elapsed) {
      const idle = Math.min(left, longestLeap, Math.ceil(this.report.wakeIn / this.frame - 1e-6) * this.frame);
      const step = this.isRealTime ? this.frame : Math.max(this.frame * (this.isFilming ? 1 : 3), idle);
      if (step > 5 * this.frame && !hadGrace) {
        hadGrace = true;
        await sleep(GRACE_MS);
        await this.tick(0);
      } else await this.tick(left < step + this.frame / 2 ? left : step);
    }
  }

  async look(): Promise<void> {
    if (!this.isFilming) return;
    const { recorder, allow } = this.viewer.context;
    this.isStale = false;
    if (this.report.cursor !== this.cursor) recorder.cue({ kind: "shape", shape: this.report.cursor });
    this.cursor = this.report.cursor;
    if (this.screencast?.isRunning) return;
    const start = performance.now();
    recorder.show(await this.viewer.picture());
    allow(performance.now() - start + this.frame);
    await this.screencast?.start();
  }

  async unfilmed<Result>(work: () => Promise<Result>): Promise<Result> {
    const was = this.isUnfilmed;
    this.isUnfilmed = true;
    this.screencast?.sync(false);
    try {
      return await work();
    } finally {
      [this.isUnfilmed, this.isStale, this.tickedAt] = [was, true, performance.now()];
    }
  }

  /** Runs a new document unfilmed until it has loaded and its layout is still. */
  becomeReady(): Promise<void> {
    return this.unfilmed(async () => {
      const { warn, signal } = this.viewer.context;
      const start = performance.now();
      let [horizon, stillFor, last] = [undefined as number | undefined, 0, undefined as Report | undefined];
      for (await this.advance(0); ; await this.advance(this.isLoading && performance.now() - start < 1000 ? 0 : 20)) {
        const { report } = this;
        const waited = performance.now() - start;
        if (last && report.document !== last.document) horizon = undefined;
        const isWaiting =
          (report.loading && waited < (report.loading === "fonts" ? FONT_MS : READY_MS)) ||
          (this.isLoading && waited < SLOW_REQUEST_MS) ||
          [...this.viewer.tab.requests.keys()].some((request) =>
            /document|script|stylesheet/.test(request.resourceType()),
          );
        // Timers set while loading often finish the job. Those that they set in turn may go on for ever.
        if (!isWaiting)
          horizon ??= this.elapsed + Math.max(0, ...report.timers.filter((delay) => delay <= STARTING_TIMER_MS));
        stillFor = !isWaiting && report.outline === last?.outline ? stillFor + 1 : 0;
        const isStill = stillFor >= (report.wakeIn === 0 ? 3 : 1) || this.elapsed > (horizon ?? this.elapsed) + 500;
        if (waited > READY_MS || (!isWaiting && isStill && this.elapsed >= (horizon ?? 0))) break;
        if (isWaiting || this.viewer.scene.clock === "real") await sleep(isWaiting ? 10 : 20, signal);
        last = report;
      }
      const { loading } = this.report;
      if (loading) warn(`the page was captured with its ${loading} still loading`);
      if (loading === "fonts") await this.viewer.tab.cdp.send("Page.stopLoading");
      this.actedAt = this.elapsed;
    });
  }

  /** Moves the page on, and then stands still for any young requests. */
  private async advance(ms: number): Promise<void> {
    const { viewer } = this;
    this.elapsed += ms;
    if (ms > 0) void viewer.tab.setElapsed(this.elapsed);
    for (let [time, start] = [ms, performance.now()]; ; time = 0) {
      this.arrivals = viewer.tab.arrivals;
      const report = await viewer.advance(time);
      const hasArrived = this.arrivals !== viewer.tab.arrivals;
      this.report = report;
      this.isStale ||= report.touched || hasArrived;
      if (report.changed) this.changedAt = this.elapsed;
      // What came from outside while the last picture was taken has left no sign in the browser's own account.
      const { frames } = viewer.tab;
      if (frames && (report.changed || hasArrived || report.isLive)) frames.isDamaged = true;
      viewer.title = report.title;
      const now = performance.now();
      this.pendingSince = report.pending > 0 || report.loading ? (this.pendingSince ?? now) : undefined;
      const youngest = Math.max(this.pendingSince ?? -HOLD_MS, ...viewer.tab.requests.values());
      if (viewer.scene.clock === "real" || now - start > 3 * HOLD_MS || (now - youngest > HOLD_MS && !hasArrived))
        return;
    }
  }
}
