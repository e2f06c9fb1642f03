import { createHash } from "node:crypto";
import type { InFlight, PageReport } from "@teasr/page-agent";
import { latencyOf } from "@teasr/page-agent";
import { sleep, unlessLate } from "@teasr/system";
import type { Cause } from "@teasr/take";
import type { Screencast } from "../browser/screencast.ts";
import type { DevServer } from "../frameworks/dev-server.ts";
import { latenciesOf } from "../network/latency.ts";
import { OutlineLog } from "../stills/outline-log.ts";
import type { Pictures } from "../stills/pictures.ts";
import { DrawingLog } from "../stills/vectors/drawing-log.ts";
import type { Visit } from "../visit.ts";
import { Hold } from "./hold.ts";
import { checkCode, runUntilReady } from "./ready.ts";

// Before idle time is skipped, work that teasr cannot follow gets this much real time to change the page.
const GRACE_MS = 25;

/** Moves a page's time and the scene's together, and takes a picture when something may have changed. */
export class PageClock {
  report!: PageReport;
  /** The page's time since the scene began, filmed or not, and what it was at the last input or load. */
  elapsed = 0;
  actedAt = 0;
  changedAt = 0;
  /** Rises whenever the page changes. */
  changes = 0;
  /** Whether a command has run, whose work may reach the page at any time. */
  isExposed = false;
  isInScript = false;
  /** Whether the script has given the page any input. */
  hasActed = false;
  /** In words, for a warning. */
  lastAction = "the page's load";
  /** Whether a `wait-for` step has seen the result of the last input. */
  hasAwaited = false;
  readonly frame: number;
  readonly hold: Hold;
  readonly outlineLog: OutlineLog;
  readonly drawingLog: DrawingLog;
  private visits = 0;
  private epoch: number | undefined;
  private isStale = true;
  private changedByItself = false;
  /** Whether any of the page's time has been real. */
  private wasReal = false;
  private tickedAt = performance.now();
  private isUnfilmed = false;
  private cursor = "default";
  private flying: InFlight[] = [];
  /** The keys of requests that have ended since the last input. */
  private readonly landed = new Set<string>();

  constructor(
    private readonly visit: Visit,
    readonly pictures: Pictures,
    devServer: DevServer,
    readonly screencast: Screencast | undefined,
  ) {
    const { timing, outputs } = visit.scene;
    this.frame = 1000 / Math.max(timing.fps, ...outputs.map(({ fps = 0 }) => fps));
    [this.outlineLog, this.drawingLog] = [new OutlineLog(visit, pictures), new DrawingLog(visit, pictures)];
    visit.context.recorder.onSpan = () => this.noteCuts();
    this.hold = new Hold(visit, devServer, (report, isFirst) => this.absorb(report, isFirst));
  }

  get isFilming(): boolean {
    return this.visit.context.recorder.isFilming && !this.isUnfilmed;
  }

  /** Requests and streams that are under way and will end. A poll's next round is not one. */
  get flights(): InFlight[] {
    return this.flying.filter(({ key, kind }) => kind === "stream" || (kind !== "endless" && !this.landed.has(key)));
  }

  /** Whether the page depends on something outside the clock, so that time must not leap. */
  get isLive(): boolean {
    return this.visit.scene.clock === "real" || this.report.isLive || this.visit.tab.requests.isLive;
  }

  /** The next document starts at the scene's first moment. */
  restart(): Promise<unknown> {
    this.elapsed = this.actedAt = this.changedAt = this.visits = 0;
    this.wasReal = false;
    this.epoch = this.visit.scene.page.time ?? Date.now();
    return this.tellPlace();
  }

  /** One step of time. With `paced`, it takes at least that long in real time too. */
  async tick(ms: number, paced = false): Promise<void> {
    const { scene, tab, context } = this.visit;
    // What passes by in a scripted scroll does not stand still.
    if (ms > 0 && !this.isUnfilmed && (!this.report.isScrolling || this.isLive)) await this.outlineLog.before(ms);
    if (ms > 0 && this.isFilming) await this.drawingLog.before(this.report, this.actedAt === this.elapsed);
    // Streams and sockets need no sleep here, since the agent waits for them itself.
    const isReal = scene.clock === "real" || tab.requests.isLive;
    if (ms > 0 && (paced || isReal)) await sleep(this.tickedAt + ms - performance.now(), context.signal);
    const passed = scene.clock === "real" ? performance.now() - this.tickedAt : ms;
    this.tickedAt = performance.now();
    if (!this.isUnfilmed) context.recorder.now += passed;
    this.screencast?.sync(this.isFilming);
    const before = this.report.document;
    await this.advance(passed);
    const isByChance = this.changedByItself && (paced || this.report.playsByItself);
    // On the real clock, even a look takes time.
    if (ms > 0 ? isReal || isByChance || (paced && this.isExposed) : scene.clock === "real" && this.isFilming)
      this.noteRealTime();
    if (this.report.document !== before) await this.arrive();
    else if (!context.recorder.isFilming && this.wasReal && this.changedAt === this.elapsed)
      this.outlineLog.noteChange();
    const isUnseen = isReal || this.report.playsByItself;
    if (this.isStale || (isUnseen && ms > 0) || this.visit.tab.frames.hasChanged) await this.look();
  }

  /** A step of one of teasr's own waits. They have bounds of their own, and do not count against the scene's timeout. */
  async linger(ms: number, paced = false): Promise<void> {
    const start = performance.now();
    await this.tick(ms, paced);
    this.visit.context.allow(Math.min(performance.now() - start, 5 * ms));
  }

  /** Gives the page all that has come from its sockets, workers and streams, however far its clock has fallen behind. */
  async catchUp(cause: "input" | "time"): Promise<void> {
    if ((this.hold.catchUp?.cause ?? "time") === "time") this.hold.catchUp = { cause };
    if (this.report.isLive && this.visit.scene.clock !== "real") await this.tick(0);
  }

  /** To be called after input, whose effects no observer may have seen. */
  async acted(): Promise<void> {
    [this.actedAt, this.isStale, this.hasAwaited] = [this.elapsed, true, false];
    this.landed.clear();
    this.hold.limits.renew();
    await this.tick(0);
  }

  /** Lets `ms` pass, in frames while anything moves and in one leap while nothing does. `isOver` ends it early. */
  async pause(ms: number, isOver: () => boolean = () => false, longestLeap = Number.POSITIVE_INFINITY): Promise<void> {
    const end = this.elapsed + ms;
    let hadGrace = false;
    for (let left = ms; left > 1e-6 && !isOver(); left = end - this.elapsed) {
      const wakeIn = Math.min(this.report.wakeIn, this.visit.tab.requests.wakeIn);
      const idle = Math.min(left, longestLeap, Math.ceil(wakeIn / this.frame - 1e-6) * this.frame);
      const step = this.isLive ? this.frame : Math.max(this.frame * (this.isFilming ? 1 : 3), idle);
      if (step > 5 * this.frame && !hadGrace) {
        hadGrace = true;
        await sleep(GRACE_MS);
        await this.tick(0);
      } else await this.tick(left < step + this.frame / 2 ? left : step);
      this.visit.context.progress?.();
    }
  }

  /** Waits for a user's script, which may await a request or the page's own timers. */
  async until<Result>(script: Promise<Result>): Promise<Result> {
    const done = script.then(
      () => true,
      () => true,
    );
    this.isInScript = true;
    // Each tick ends with all that the page could do, so after one the script is done, or needs more time.
    for (let ms = 0; !(await unlessLate(20, done)); ms = this.frame) await this.tick(ms, true);
    this.isInScript = false;
    return script;
  }

  async look(): Promise<void> {
    if (!this.isFilming || this.report.isUndrawn) return;
    const { recorder, allow } = this.visit.context;
    this.isStale = false;
    if (this.report.cursor !== this.cursor) recorder.cue({ kind: "shape", shape: this.report.cursor });
    this.cursor = this.report.cursor;
    if (this.screencast?.isRunning) return;
    const start = performance.now();
    const isNew = this.pictures.show(await this.pictures.frame());
    const sliding = digestOf(this.statesOf("sliding text").join(""));
    if (isNew || sliding === undefined) recorder.noteSlidingText(sliding);
    allow(performance.now() - start + this.frame);
    await this.screencast?.start();
  }

  /** Something else has been filmed over the page, which has to be shown again. */
  wasCovered(): void {
    [this.isStale, this.cursor] = [true, "default"];
    this.screencast?.sync(false);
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

  /** Runs a new document unfilmed until it is ready. The one before it stays in the film for the latency. */
  async arrive(): Promise<void> {
    const { visit } = this;
    const { latency } = latencyOf(visit.page.url(), latenciesOf(visit.scene));
    if (this.isFilming && this.pictures.shown && (latency !== "real" || visit.scene.clock !== "real")) {
      if (latency === "real") this.noteRealTime();
      const ms = latency === "real" ? visit.tab.requests.navigationMs : latency;
      visit.context.recorder.now += ms;
      this.elapsed += ms;
    }
    await this.unfilmed(() => runUntilReady(this, (ms) => this.advance(ms), visit));
    await checkCode(visit, this.hold.limits);
    this.hold.setReady(this.report.document);
    this.visits++;
    await this.tellPlace();
    if (visit.scene.replace.length > 0) await this.unfilmed(() => this.advance(0));
    this.actedAt = this.elapsed;
  }

  private tellPlace(): Promise<void> {
    const { epoch, elapsed, visits } = this;
    return this.visit.tab.setPlace({ scene: this.visit.scene.name, epoch, elapsed, visits });
  }

  private noteCuts(): void {
    const digest = this.statesOf("stream cuts").reduce((sum, state) => sum + Number(state), 0);
    if (digest) this.visit.context.recorder.noteUnrepeatable("stream cuts", digest);
  }

  /** One for each frame that has this cause. */
  private statesOf(cause: Cause): string[] {
    return this.report?.unrepeatable.flatMap(({ why, state = "" }) => (why === cause ? [state] : [])) ?? [];
  }

  private noteRealTime(): void {
    const { recorder } = this.visit.context;
    if (this.isUnfilmed) return;
    this.wasReal = this.hold.afterRealTime = true;
    recorder.noteUnrepeatable("real time");
    recorder.noteUnrepeatable("outside");
  }

  private async advance(ms: number): Promise<void> {
    const { tab } = this.visit;
    // What the pointer has just set off belongs to the present moment.
    if (ms > 0 && tab.requests.waits().some(({ key }) => !this.hold.limits.endless.has(key)))
      await this.hold.after(0, this.elapsed, this.isFilming);
    this.elapsed += ms;
    if (ms > 0) void this.tellPlace();
    await this.hold.after(ms, this.elapsed, this.isFilming);
  }

  private absorb(report: PageReport, isFirst: boolean): void {
    const { visit } = this;
    const { frames, requests } = visit.tab;
    this.report = report;
    this.isStale ||= report.touched;
    if (isFirst) this.changedByItself = report.changedByItself;
    if (report.changed) [this.changedAt, this.changes] = [this.elapsed, this.changes + 1];
    for (const { why } of report.unrepeatable) {
      if (why === "outside") this.noteRealTime();
      if (why === "outside" || why === "late timer") visit.context.recorder.noteUnrepeatable(why);
    }
    this.noteCuts();
    // The browser does not count a change as new if it came while the last picture was being taken.
    if (report.changed || !isFirst || report.playsByItself) frames.noteChange();
    this.pictures.title = report.title;
    // The frame keeps the scene's colour scheme until the page has once been dark.
    if (report.isDark || this.pictures.tone) this.pictures.tone = report.isDark ? "dark" : "light";
    const flying = [...report.flights, ...requests.flights()];
    for (const { key } of this.flying) if (!flying.some((flight) => flight.key === key)) this.landed.add(key);
    this.flying = flying;
  }
}

function digestOf(text: string): number | undefined {
  return text ? createHash("sha1").update(text).digest().readUInt32BE() : undefined;
}
