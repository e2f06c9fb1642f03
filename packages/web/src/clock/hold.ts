import type { PageReport, Round, Wait } from "@teasr/page-agent";
import { requestKey } from "@teasr/page-agent";
import { sleep, unlessLate } from "@teasr/system";
import type { DevServer } from "../frameworks/dev-server.ts";
import type { Visit } from "../visit.ts";
import { awaitsRequest, nextTask, SLOW_MS } from "./next-task.ts";
import { runRound } from "./round.ts";
import { WaitLimits, waitLimitOf } from "./wait-limits.ts";

// A page that never stops asking must still meet the scene's timeout.
const MOST_TIMEOUTS = 10;

export interface SlowRequest {
  name: string;
  /** Whether one of the page's timers would have run before its answer, had the clock not stood still. */
  outranTimer: boolean;
}

/** Keeps the page's clock still until all that the page has asked for has come, and has been acted on. */
export class Hold {
  readonly limits: WaitLimits;
  /** What the clock stands still for just now. */
  waits: Wait[] = [];
  /** The last of the page's own requests that was slow. */
  slowRequest: SlowRequest | undefined;
  /** Set when time has been real. The next round tells the page, whose pending timers are then late ones. */
  afterRealTime = false;
  /** Set when all that has come is due. The next round tells the page. */
  catchUp: Round["catchUp"];
  /** How far the page is behind another surface that it follows. That grows until the moment of a round. */
  lag = (): number => 0;
  /** Called while the page shows that it is waiting. */
  onWaiting: (isSlow: boolean) => Promise<void> = async () => {};
  private ready: number | undefined;
  private allowed = 0;

  constructor(
    private readonly visit: Visit,
    private readonly devServer: DevServer,
    private readonly onReport: (report: PageReport, isFirst: boolean) => void,
  ) {
    this.limits = new WaitLimits(waitLimitOf(visit.scene), (message) => visit.context.warn(message));
  }

  /** From now on, this document's requests may take film time. */
  setReady(document: number): void {
    this.ready = document;
    this.visit.tab.requests.isReady = true;
  }

  /** Moves the page on by `ms`, to the scene's time `now`, and holds it there. */
  async after(ms: number, now: number, isFilming: boolean): Promise<void> {
    const { visit, limits } = this;
    const [start, since] = [performance.now(), new Map<string, { from: number; soonest: number }>()];
    let task: Round["task"] | undefined = ms > 0 ? "run" : "look";
    let [at, paidUntil, stuckSince, awaited] = [start, start, start, new Set<string>()];
    visit.tab.requests.moveTo(now);
    for (let round = 0; ; round++) {
      const [tab, activity] = [visit.tab, visit.tab.requests.activity];
      const hadChores = this.chores().length > 0;
      const order: Omit<Round, "endless"> = {
        task,
        ms: round === 0 ? ms : 0,
        ready: this.ready,
        isHeld: tab.requests.waits().length > 0,
        afterRealTime: this.afterRealTime,
        catchUp: this.catchUp && { ...this.catchUp, lag: this.lag() },
        isSeen: isFilming || ms === 0,
        mayBeClipped: !isFilming && ms === 0,
      };
      [this.afterRealTime, this.catchUp] = [false, undefined];
      const report = await runRound(visit, this.devServer, { ...order, endless: [...limits.endless] });
      const { requests } = visit.tab;
      const isStirred = tab !== visit.tab || activity !== requests.activity;
      this.onReport({ ...report, touched: report.touched || isStirred }, round === 0);
      if (visit.scene.clock === "real" && report.document === this.ready) return;

      const [all, known] = [[...requests.waits(), ...report.waits, ...this.chores()], limits.endless.size];
      for (const wait of all)
        if (visit.browsers.endless.has(wait.key) && !limits.endless.has(wait.key)) limits.giveUp(wait);
      this.waits = limits.weigh(all, performance.now() - at);
      at = performance.now();
      this.noteSlow(since, at, report);
      // Code that never comes must end in the scene's timeout, so its time is given back only once it has come.
      if ((round > 0 || isStirred) && !this.waits.some(({ kind }) => kind === "code")) {
        this.allow(at - paidUntil);
        paidUntil = at;
      }
      const isWaiting = this.waits.length > 0;
      const hasNews = isStirred || hadChores || limits.endless.size > known;
      if (isWaiting ? report.document === this.ready : report.hasAnswers) await this.onWaiting(at - start >= SLOW_MS);
      const isNew = this.waits.some(({ name }) => !awaited.has(name)) || this.waits.length < awaited.size;
      if (isNew) [awaited, stuckSince] = [new Set(this.waits.map(({ name }) => name)), at];
      // The film leaves this time out, so what comes in it is not put off for it.
      if (awaitsRequest(this.waits) && at - start >= SLOW_MS) this.catchUp ??= { cause: "time" };
      task = nextTask(report, this.waits, { hasNews, heldFor: at - start, stuckFor: at - stuckSince });
      if (!task) return limits.rest();
      if (isWaiting && task !== "answer") await this.doze(at - start);
    }
  }

  /** teasr's own work, which the page must not run ahead of. */
  private chores(): Wait[] {
    const [{ tabs, tab }, name] = [this.visit, "the browser to hand over what it has loaded"];
    return tabs.har?.calls?.reading || tab.images.reading ? [{ name, key: name, kind: "asset" }] : [];
  }

  private noteSlow(since: Map<string, { from: number; soonest: number }>, now: number, { timers }: PageReport): void {
    const names = new Set(this.waits.flatMap(({ name, kind }) => (kind === "data" ? [name] : [])));
    const soonest = Math.min(...timers.map(({ delay }) => delay || Number.POSITIVE_INFINITY));
    for (const name of names) if (!since.has(name)) since.set(name, { from: now, soonest });
    for (const [name, { from, soonest }] of since) {
      if (names.has(name)) continue;
      since.delete(name);
      if (now - from < SLOW_MS || this.visit.scene.page.latency || this.limits.givenUp.has(requestKey(name))) continue;
      this.slowRequest = { name, outranTimer: soonest < now - from };
      this.visit.tab.responses.keep(name);
    }
  }

  private allow(ms: number): void {
    this.allowed += ms;
    if (this.allowed < MOST_TIMEOUTS * this.visit.scene.timeout) this.visit.context.allow(ms);
  }

  /** The longer it has been, the less often it looks, since the server needs the machine. */
  private async doze(soFar: number): Promise<void> {
    const { tab, context } = this.visit;
    await unlessLate(Math.min(100, soFar / 4), tab.requests.nextActivity());
    if (tab.requests.waits().length > 3) await sleep(Math.min(50, soFar / 10), context.signal);
  }
}
