import type { Timers } from "../clock/timers.ts";
import type { InFlight, Wait } from "../protocol.ts";
import { realNow } from "../real.ts";
import { LULL_MS } from "../urls.ts";

/**
 * `held`: the clock stands still until all of it has come, and the page then gets it at once.
 * `paced`: the page gets each piece as far apart, on its own clock, as they came. `free`: the page gets them as they come.
 */
export type Mode = "held" | "paced" | "free";

export interface Terms extends Wait {
  mode: Mode;
  latency: number;
  /** Left out for a socket or a worker. */
  flight?: InFlight["kind"];
}

/** A part of a response, or a message, that has come and that the page has yet to get. */
export interface Arrival {
  /** In real time. */
  at: number;
  /** The page's clock at that time, and the latest that the page may get it. */
  earliest: number;
  latest: number;
  deliver(): void;
}

/** What the page did with a piece: whether it changed or asked for anything, and the delays of the work that it set up. */
export interface Reaction {
  hasActed: boolean;
  delays: number[];
}

export type Watch = (deliver: () => void) => Promise<Reaction>;

/** One thing outside the clock that speaks to the page: a request, a socket or a worker. */
export class Source {
  readonly startedAt: number;
  /** The real time at which it had brought what the clock stands still for. */
  arrivedAt: number | undefined;
  hasEnded = false;
  /** Whether its pieces are spread over time, and not one answer. */
  isStream = false;
  /** Whether its pieces come from a HAR file, with their times. */
  isRecorded = false;
  /** Whether the page follows another part of a reel, and was last behind that. */
  private isLagging = false;
  protected readonly queue: Arrival[] = [];
  /** A moment on both clocks, from which the next piece is timed: the last piece, or the last thing that may cause one. */
  protected anchor: { real: number; page: number };

  constructor(
    readonly terms: Terms,
    protected readonly timers: Timers,
  ) {
    this.startedAt = timers.now;
    this.anchor = { real: realNow(), page: timers.now };
  }

  get isOver(): boolean {
    return this.hasEnded && this.queue.length === 0;
  }

  /** The next piece of a paced source. */
  get next(): Arrival | undefined {
    return this.terms.mode === "paced" ? this.queue[0] : undefined;
  }

  /**
   * When the page gets a held answer, or the next piece. A film that is slow to make falls behind the real clock. A stream
   * keeps its pace through that, but a longer silence is not made up for, or each later answer would be as late.
   */
  get dueAt(): number {
    if (this.terms.mode === "held") return this.startedAt + this.terms.latency;
    if (!this.next) return Number.POSITIVE_INFINITY;
    const { at, earliest, latest } = this.next;
    const gap = at - this.anchor.real;
    const kept = this.isRecorded || this.isLagging ? gap : Math.min(gap, LULL_MS);
    return Math.min(latest, Math.max(earliest, this.anchor.page + kept));
  }

  /** How far the page's clock may run before it would be ahead of this source. */
  get lead(): number {
    const mayBringMore = this.terms.mode === "paced" && !this.hasEnded;
    return mayBringMore ? this.anchor.page + realNow() - this.anchor.real - this.timers.now : Number.POSITIVE_INFINITY;
  }

  push(deliver: () => void, at = realNow()): Arrival | undefined {
    if (this.hasEnded) return undefined;
    if (this.terms.mode === "free") return void deliver();
    const arrival = { at, deliver, earliest: this.timers.now, latest: Number.POSITIVE_INFINITY };
    this.queue.push(arrival);
    return arrival;
  }

  /** Gives the page the next piece. False if that cannot have changed the picture. */
  async deliverNext(watch: Watch): Promise<boolean> {
    const [dueAt, arrival] = [this.dueAt, this.queue.shift() as Arrival];
    this.timeFrom(arrival, dueAt);
    await watch(arrival.deliver);
    return true;
  }

  /** What looked like one answer is a stream, so the clock stands still only for its start. */
  becomeStream(): void {
    if (this.hasEnded || this.terms.mode !== "held") return;
    this.isStream = true;
    this.arrivedAt ??= realNow();
  }

  end(): void {
    this.hasEnded = true;
    this.arrivedAt ??= realNow();
  }

  /** The page no longer listens. */
  drop(): void {
    this.queue.length = 0;
    this.end();
  }

  /** What looked like a stream is a request after all, since the page waits for its end. */
  wantWhole(): void {
    if (this.isOver || this.terms.flight !== "stream") return;
    Object.assign(this.terms, { mode: "held", flight: "request" });
    [this.arrivedAt, this.isStream] = [this.hasEnded ? realNow() : undefined, false];
  }

  /** Hands over all that a request brought, or the start of a stream. */
  release(): void {
    this.anchor = { real: this.queue[0]?.at ?? realNow(), page: this.timers.now };
    this.terms.mode = "paced";
    if (this.isStream && this.terms.flight) this.terms.flight = "stream";
    // The page may abort the request at any piece, which empties the queue.
    for (let left = this.isStream ? 1 : this.queue.length; left > 0; left--) this.queue.shift()?.deliver();
  }

  /** The clock no longer stands still for it. */
  letGo(): void {
    Object.assign(this.terms, { mode: "paced", flight: this.terms.flight && "endless" });
    this.catchUp();
  }

  /**
   * The real present is `lag` ahead of the page's clock. All that has come is due by then, and the rest is timed from then.
   * Only teasr knows of a lag, so what the page does by itself leaves the timing of the last one alone.
   */
  catchUp(lag?: number): void {
    if (this.isRecorded || this.terms.mode !== "paced" || (lag === undefined && this.isLagging)) return;
    this.isLagging = Boolean(lag);
    const page = this.timers.now + (lag ?? 0);
    for (const arrival of this.queue) {
      arrival.latest = Math.min(arrival.latest, page);
      // The other part's clock may have stood still since, and timing from the present would put this before its cause.
      if (lag && arrival.at >= this.anchor.real)
        arrival.earliest = Math.max(arrival.earliest, this.anchor.page + arrival.at - this.anchor.real);
    }
    this.anchor = { real: realNow(), page };
  }

  protected timeFrom({ at }: Arrival, dueAt: number): void {
    if (at >= this.anchor.real) this.anchor = { real: at, page: Math.min(dueAt, this.timers.now) };
  }
}

/** An event that has been stopped stays so, and cannot be sent again. */
export function copyOf(event: Event): Event {
  const copy = new (event.constructor as typeof Event)(event.type, event);
  // The constructor would make it null.
  return event instanceof MessageEvent && event.data === undefined
    ? Object.defineProperty(copy, "data", { value: undefined })
    : copy;
}
