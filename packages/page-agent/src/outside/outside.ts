import type { Changes } from "../changes.ts";
import { classify } from "../classify.ts";
import type { Timers } from "../clock/timers.ts";
import type { InFlight, Latencies, PageReport, Round, Wait } from "../protocol.ts";
import { atMost, nextTask, realNow, realTimeout } from "../real.ts";
import { flightFor, LULL_MS, latencyOf, requestKey } from "../urls.ts";
import { releaseWithCode } from "./route-code.ts";
import { Source, type Terms } from "./source.ts";

type Account = Pick<PageReport, "waits" | "flights" | "hasAnswers" | "isLive" | "unanswered" | "speaker"> & {
  wasReal: boolean;
};

/**
 * Stands between the page and all that teasr's clock does not drive. Answers are kept back until every one has come, and
 * are then handed over in the order in which they were asked for, so that no race between them reaches the page.
 */
export class Outside {
  private readonly sources = new Set<Source>();
  private readonly work = new Map<Promise<unknown>, Wait>();
  /** Whether its document has finished loading. */
  isReady = false;
  private endless: string[] = [];
  /** The last timer before a service worker passed a request to the page. */
  private relayedAfter: number | undefined;

  constructor(
    readonly timers: Timers,
    private readonly changes: Changes,
    private readonly latencies: Latencies,
    readonly isControlled: boolean,
  ) {
    // Mock Service Worker has the page answer, perhaps after a timer.
    serviceWorkers()?.addEventListener("message", () => {
      if (this.held().some(({ hasArrived }) => !hasArrived)) this.relayedAfter ??= timers.lastId;
    });
  }

  /** `isMinor` says that the page is unlikely to show anything of the answer, as with a beacon. */
  request(url: string, method: string, headers: string[], isMinor = false): Source {
    const purpose = classify({ url, headers });
    const kind = purpose === "route" ? "code" : isMinor ? "minor" : "data";
    const key = requestKey(url);
    const { latency, isOwn } = latencyOf(url, this.latencies);
    const isEndless = this.endless.includes(key) || purpose === "poll" || purpose === "reload";
    // What a request changes on the server often comes back by a socket.
    for (const source of method === "GET" ? [] : this.sources) {
      if (!source.isSilent || source.terms.flight) continue;
      source.isCued = true;
      source.catchUp();
    }
    return this.open({
      name: url,
      key,
      kind,
      mode: isEndless || latency === "real" ? "paced" : "held",
      latency: latency !== "real" && (this.isReady || isOwn) ? latency : 0,
      flight: isEndless || kind === "minor" ? "endless" : flightFor(latency, isOwn),
    });
  }

  open(terms: Terms): Source {
    const source = new Source(this.isControlled ? terms : { ...terms, mode: "free" }, this.timers);
    this.sources.add(source);
    return source;
  }

  /** The clock stands still until `work`, which the browser does on other threads, is done. */
  track<Result>(work: Promise<Result>, name: string, kind: Wait["kind"] = "asset"): Promise<Result> {
    this.work.set(work, { name, key: name, kind });
    return work.finally(() => {
      this.work.delete(work);
      this.changes.touched = true;
    });
  }

  obey({ ready, endless, wasHeld, present, ms }: Round): void {
    this.isReady = window === window.top ? ready === performance.timeOrigin : ready !== undefined;
    this.endless = endless;
    for (const source of this.held()) if (!source.hasArrived && endless.includes(source.terms.key)) source.letGo();
    for (const [work, { key }] of this.work) if (endless.includes(key)) this.work.delete(work);
    for (const source of this.sources) {
      const isPaced = source.terms.mode === "paced";
      if (isPaced && present !== undefined) source.align(present);
      else if (isPaced && wasHeld && source.isCued && !source.terms.flight) source.catchUp();
      if (ms > 0) source.isCued = false;
    }
  }

  /** Lets real time pass until no stream could still bring something that belongs in the next `ms`. */
  async keepBehind(ms: number): Promise<void> {
    const paced = [...this.sources].filter(({ terms }) => terms.mode === "paced");
    const short = ms - Math.min(...paced.map(({ lead }) => lead));
    if (short > 0) await new Promise((resolve) => realTimeout(resolve, short));
  }

  async awaitAnswer(ms: number): Promise<boolean> {
    const hasCome = (): boolean =>
      [...this.sources].some((source) => (source.askedAt !== undefined || this.isSpeaking(source)) && !source.isSilent);
    for (const end = realNow() + ms; !hasCome() && realNow() < end; )
      await new Promise((resolve) => realTimeout(resolve, 20));
    return hasCome();
  }

  async answer(): Promise<void> {
    for (const source of this.due()) {
      if (source.terms.kind === "code") await releaseWithCode(() => source.release());
      else source.release();
      this.changes.touched = true;
      await nextTask();
      if (this.work.size === 0) continue;
      await atMost(1000, Promise.allSettled(this.work.keys()));
      await nextTask();
    }
  }

  /** Page time until a request has taken its latency. */
  get wakeIn(): number {
    return Math.min(...this.held().map(({ dueAt }) => Math.max(0, dueAt - this.timers.now)));
  }

  account(): Account {
    const { timers } = this;
    const wasReal = [...this.sources].some((source) => source.wasReal);
    for (const source of this.sources) {
      source.wasReal = false;
      if (source.isOver) this.sources.delete(source);
    }
    const all = [...this.sources];
    const missing = this.held().filter(({ hasArrived }) => !hasArrived);
    if (missing.length === 0) this.relayedAfter = undefined;
    const needsTime = this.relayedAfter !== undefined && timers.hasTimerAfter(this.relayedAfter);
    const waits = (needsTime ? [] : missing).map(({ terms: { name, key, kind } }) => ({ name, key, kind }));
    const asked = all.flatMap(({ askedAt }) => askedAt ?? []);
    return {
      waits: this.isControlled ? [...waits, ...this.work.values()] : [],
      flights: all.flatMap(({ terms: { name, key, flight } }): InFlight[] =>
        flight ? [{ name, key, kind: flight }] : [],
      ),
      hasAnswers: this.due().length > 0,
      isLive: all.some(({ terms }) => terms.mode !== "held"),
      wasReal,
      unanswered: asked.length > 0 ? timers.now - Math.max(...asked) : undefined,
      speaker: all.find((source) => this.isSpeaking(source))?.terms.name,
    };
  }

  private isSpeaking({ spokeAt }: Source): boolean {
    return this.timers.now - spokeAt < LULL_MS;
  }

  private held(): Source[] {
    return [...this.sources].filter(({ terms, isOver }) => terms.mode === "held" && !isOver);
  }

  private due(): Source[] {
    return this.held().filter(({ hasArrived, dueAt }) => hasArrived && dueAt <= this.timers.now + 1e-6);
  }
}

/** Asking is an error in a sandboxed frame. */
function serviceWorkers(): ServiceWorkerContainer | undefined {
  try {
    return navigator.serviceWorker;
  } catch {
    return undefined;
  }
}
