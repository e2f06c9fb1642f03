import type { Changes } from "../changes.ts";
import { classify } from "../classify.ts";
import type { Timers } from "../clock/timers.ts";
import type { InFlight, Latencies, PageReport, Round, Wait } from "../protocol.ts";
import { atMost, DOCUMENT, nextTask, realNow, realTimeout } from "../real.ts";
import { flightFor, latencyOf, requestKey } from "../urls.ts";
import { Channel } from "./channel.ts";
import { releaseWithCode } from "./route-code.ts";
import { type Reaction, Source } from "./source.ts";

type Account = Pick<PageReport, "waits" | "flights" | "hasAnswers" | "isLive" | "unanswered" | "speaker"> & {
  /** Whether something has reached the page at a time that was not the script's. */
  wasReal: boolean;
};

/**
 * Stands between the page and all that teasr's clock does not drive. Answers are kept back until every one has come, and
 * are then handed over in the order in which they were asked for, so that no race between them reaches the page. Only a
 * message that came between two answers keeps them apart.
 */
export class Outside {
  /** Whether its document has finished loading. */
  isReady = false;
  /** Page time of the last input. */
  actedAt = 0;
  private readonly sources = new Set<Source>();
  private readonly work = new Map<Promise<unknown>, Wait>();
  private endless: string[] = [];
  private requests = 0;
  private wasReal = false;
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
      if (this.missing().length > 0) this.relayedAfter ??= timers.lastId;
    });
  }

  /** `isMinor` says that the page is unlikely to show anything of the answer, as with a beacon. */
  request(url: string, headers: string[], isMinor = false): Source {
    const [purpose, key] = [classify({ url, headers }), requestKey(url)];
    const kind = purpose === "route" ? "code" : isMinor ? "minor" : "data";
    const { latency, isOwn } = latencyOf(url, this.latencies);
    const isEndless = this.endless.includes(key) || purpose === "poll" || purpose === "reload";
    this.requests++;
    // What a request starts on the server often comes back by a socket.
    if (!this.timers.isInSlowTimer) for (const channel of this.channels()) channel.provoke();
    const source = new Source(
      {
        name: url,
        key,
        kind,
        mode: !this.isControlled ? "free" : isEndless || latency === "real" ? "paced" : "held",
        latency: latency !== "real" && (this.isReady || isOwn) ? latency : 0,
        flight: isEndless || kind === "minor" ? "endless" : flightFor(latency, isOwn),
      },
      this.timers,
    );
    this.sources.add(source);
    return source;
  }

  openChannel(address: string): Channel {
    // The name is for messages, and a socket's query often holds a token.
    const name = /^(blob|data):/.test(address) ? "a worker" : address.replace(/[?#].*/s, "");
    const mode = this.isControlled ? "paced" : "free";
    const channel = new Channel({ name, key: address, kind: "minor", mode, latency: 0 }, this.timers);
    this.sources.add(channel);
    return channel;
  }

  /** The clock stands still until `work`, which the browser does on other threads, is done. */
  track<Result>(work: Promise<Result>, name: string, kind: Wait["kind"] = "asset"): Promise<Result> {
    this.work.set(work, { name, key: name, kind });
    return work.finally(() => {
      this.work.delete(work);
      this.changes.touched = true;
    });
  }

  obey({ ready, endless, catchUp, isHeld, isBehind }: Round): void {
    const [wasReady, channels] = [this.isReady, this.channels()];
    this.isReady = window === window.top && !isBehind ? ready === DOCUMENT : ready !== undefined;
    this.endless = endless;
    for (const source of this.missing()) if (endless.includes(source.terms.key)) source.letGo();
    for (const [work, { key }] of this.work) if (endless.includes(key)) this.work.delete(work);
    if (catchUp?.cause === "input") this.actedAt = this.timers.now;
    for (const channel of channels) {
      if (this.isReady && !wasReady) channel.noteReady();
      if (isHeld) channel.noteHold();
      if (catchUp?.cause === "input") channel.startAfresh();
      if (catchUp?.cause === "command") channel.provoke();
    }
    if (catchUp) for (const source of this.sources) source.catchUp(catchUp.lag ?? 0);
  }

  /** Lets real time pass until nothing could still come that belongs in the next `ms`. */
  async keepBehind(ms: number): Promise<void> {
    const short = ms - Math.min(...[...this.sources].map(({ lead }) => lead));
    if (ms > 0 && short > 0) await new Promise((resolve) => realTimeout(resolve, short));
  }

  /** Whether a channel brings more than a heartbeat within `ms` of real time. `onlyAnswers` gives up once no question is open. */
  async awaitNews(ms: number, onlyAnswers: boolean): Promise<boolean> {
    const hasCome = (): boolean => this.channels().some(({ hasNews }) => hasNews);
    const mayCome = (): boolean => this.channels().some(({ askedAt }) => !onlyAnswers || askedAt !== undefined);
    for (const end = realNow() + ms; !hasCome() && realNow() < end && mayCome(); )
      await new Promise((resolve) => realTimeout(resolve, 20));
    return hasCome();
  }

  /** Hands over what is due. With `onlyPaced`, an answer goes only if a later message must. */
  async answer(onlyPaced: boolean): Promise<void> {
    const start = realNow();
    let answers = this.held().filter((source) => this.isDue(source));
    for (;;) {
      const last = onlyPaced ? 0 : Math.max(...answers.map(({ arrivedAt = 0 }) => arrivedAt));
      const [paced] = [...this.sources]
        .filter((source) => source.next && (source.isRecorded || source.next.at <= start))
        .filter((source) => this.isDue(source) || (orderedAt(source) ?? last) < last)
        .sort((a, b) => (a.next?.at ?? 0) - (b.next?.at ?? 0));
      const before = paced ? (orderedAt(paced) ?? 0) : onlyPaced ? 0 : start;
      const first = answers.filter(({ arrivedAt = 0 }) => arrivedAt <= before);
      answers = answers.filter((source) => !first.includes(source));
      for (const source of first) await this.release(source);
      if (!paced) return;
      if (paced.next && (await paced.deliverNext((deliver) => this.watch(deliver)))) this.wasReal = true;
    }
  }

  /** Page time until a request has taken its latency, or a piece is due. */
  get wakeIn(): number {
    const timed = [...this.sources].filter((source) => source.next || (source.terms.mode === "held" && !source.isOver));
    return Math.min(...timed.map(({ dueAt }) => Math.max(0, dueAt - this.timers.now)));
  }

  account(): Account {
    const { timers, wasReal } = this;
    this.wasReal = false;
    for (const source of this.sources) if (source.isOver) this.sources.delete(source);
    const [all, channels, missing] = [[...this.sources], this.channels(), this.missing()];
    if (missing.length === 0) this.relayedAfter = undefined;
    const needsTime = this.relayedAfter !== undefined && timers.hasTimerAfter(this.relayedAfter);
    const waits = (needsTime ? [] : missing).map(({ terms: { name, key, kind } }) => ({ name, key, kind }));
    const [asked] = channels
      .filter(({ askedAt }) => askedAt !== undefined)
      .sort((a, b) => b.lastAskedAt - a.lastAskedAt);
    const [speaker] = channels.filter(({ spokeAt }) => spokeAt >= this.actedAt).sort((a, b) => b.spokeAt - a.spokeAt);
    return {
      waits: this.isControlled ? [...waits, ...this.work.values(), ...channels.flatMap((one) => one.wait() ?? [])] : [],
      flights: all.flatMap(({ terms: { name, key, flight } }): InFlight[] =>
        flight ? [{ name, key, kind: flight }] : [],
      ),
      hasAnswers: all.some((source) => this.isDue(source)),
      isLive: all.some((source) => source.terms.mode !== "held" && !(source instanceof Channel && source.isIdle)),
      wasReal,
      unanswered: asked && {
        name: asked.terms.name,
        since: timers.now - (asked.askedAt as number),
        isReply: asked.isReply,
      },
      speaker: speaker && {
        name: speaker.terms.name,
        silentFor: timers.now - speaker.spokeAt,
        wasAsked: speaker.lastAskedAt >= this.actedAt,
      },
    };
  }

  private async release(source: Source): Promise<void> {
    if (source.terms.kind === "code") await releaseWithCode(() => source.release());
    else source.release();
    this.changes.touched = true;
    await nextTask();
    if (this.work.size === 0) return;
    await atMost(1000, Promise.allSettled(this.work.keys()));
    await nextTask();
  }

  private async watch(deliver: () => void): Promise<Reaction> {
    const { changes, timers } = this;
    // No observer hears of a field's new value.
    const state = (): string =>
      [
        changes.count,
        this.requests,
        ...changes.all<HTMLInputElement>("input, textarea, select").map(({ value }) => value),
      ].join();
    const [before, lastId] = [state(), timers.lastId];
    deliver();
    changes.touched = true;
    await nextTask();
    return { hasActed: state() !== before, delays: timers.delaysAfter(lastId) };
  }

  private channels(): Channel[] {
    return [...this.sources].filter((source) => source instanceof Channel);
  }

  private held(): Source[] {
    return [...this.sources].filter(({ terms, isOver }) => terms.mode === "held" && !isOver);
  }

  private missing(): Source[] {
    return this.held().filter(({ arrivedAt }) => arrivedAt === undefined);
  }

  private isDue(source: Source): boolean {
    return (source.terms.mode !== "held" || source.arrivedAt !== undefined) && source.dueAt <= this.timers.now + 1e-6;
  }
}

/** When a source's next message came, if its place among the answers can matter. */
function orderedAt(source: Source): number | undefined {
  return source instanceof Channel && source.next && !source.isHeartbeat(source.next) ? source.next.at : undefined;
}

/** Asking is an error in a sandboxed frame. */
function serviceWorkers(): ServiceWorkerContainer | undefined {
  try {
    return navigator.serviceWorker;
  } catch {
    return undefined;
  }
}
