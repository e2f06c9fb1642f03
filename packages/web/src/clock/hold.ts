import type { PageReport, Round, Wait } from "@teasr/page-agent";
import { requestKey } from "@teasr/page-agent";
import { sleep, unlessLate } from "@teasr/system";
import type { DevServer } from "../frameworks/dev-server.ts";
import type { Visit } from "../visit.ts";
import { runRound } from "./round.ts";
import { WaitLimits, waitLimitOf } from "./wait-limits.ts";

/** A script may count on a request that takes longer than this to be still under way at its next step. */
const SLOW_MS = 300;
// A page that never stops asking must still meet the scene's timeout.
const MOST_TIMEOUTS = 10;

/** Keeps the page's clock still until all that the page has asked for has come, and has been acted on. */
export class Hold {
  readonly limits: WaitLimits;
  /** What the clock stands still for just now. */
  waits: Wait[] = [];
  /** The last of the page's own requests that was slow. */
  slowRequest: string | undefined;
  /** Set when time has been real. The next round tells the page, whose pending timers are then late ones. */
  afterRealTime = false;
  /** Set when a command or another surface has acted: how far ahead of the page's clock that was. The next round tells the page. */
  present: Round["present"];
  /** Called while the page shows that it is waiting. */
  onWaiting: () => Promise<void> = async () => {};
  private ready: number | undefined;
  private wasHeld = false;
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
    const [start, since] = [performance.now(), new Map<string, number>()];
    let [task, at, paidUntil]: [Round["task"], number, number] = [ms > 0 ? "run" : "look", start, start];
    visit.tab.requests.moveTo(now);
    for (let round = 0; ; round++) {
      const [tab, activity] = [visit.tab, visit.tab.requests.activity];
      const hadChores = this.chores().length > 0;
      const order = {
        task,
        ms: round === 0 ? ms : 0,
        ready: this.ready,
        wasHeld: this.wasHeld,
        afterRealTime: this.afterRealTime,
        present: this.present,
        isSeen: isFilming || ms === 0,
      };
      [this.afterRealTime, this.present] = [false, undefined];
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
      this.wasHeld = round > 0 && at - start > 50;
      this.noteSlow(since, at);
      // Code that never comes must end in the scene's timeout, so its time is given back only once it has come.
      if ((round > 0 || isStirred) && !this.waits.some(({ kind }) => kind === "code")) {
        this.allow(at - paidUntil);
        paidUntil = at;
      }
      const isWaiting = this.waits.length > 0;
      const hasNews = isStirred || hadChores || limits.endless.size > known;
      if (isWaiting ? report.document === this.ready : report.hasAnswers) await this.onWaiting();
      if (isWaiting) await this.doze(at - start);
      task = isWaiting || hasNews ? "look" : report.isDue ? "run" : "answer";
      if (task === "answer" && !report.hasAnswers) return limits.rest();
    }
  }

  /** teasr's own work, which the page must not run ahead of. */
  private chores(): Wait[] {
    const [{ tabs, tab }, name] = [this.visit, "the browser to hand over what it has loaded"];
    return tabs.har?.calls?.reading || tab.images.reading ? [{ name, key: name, kind: "asset" }] : [];
  }

  private noteSlow(since: Map<string, number>, now: number): void {
    const names = new Set(this.waits.flatMap(({ name, kind }) => (kind === "data" ? [name] : [])));
    for (const name of names) if (!since.has(name)) since.set(name, now);
    for (const [name, from] of since) {
      if (names.has(name)) continue;
      since.delete(name);
      if (now - from < SLOW_MS || this.visit.scene.page.latency || this.limits.givenUp.has(requestKey(name))) continue;
      this.slowRequest = name;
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
