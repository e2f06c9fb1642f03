import type { Timers } from "../clock/timers.ts";
import type { InFlight, Wait } from "../protocol.ts";
import { realNow } from "../real.ts";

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

/** One thing outside the clock that speaks to the page: a request, a socket or a worker. */
export class Source {
  readonly startedAt: number;
  /** Whether it has brought what the clock stands still for. */
  hasArrived = false;
  hasEnded = false;
  /** Whether its pieces are spread over time, and not one answer. */
  isStream = false;
  /** Whether a piece has reached the page in real time since this was last cleared. */
  wasReal = false;
  /** Page time of a message to it that it has not answered. */
  askedAt: number | undefined;
  /** Page time of a socket's, a worker's or an event stream's last message. */
  spokeAt = Number.NEGATIVE_INFINITY;
  /** Whether its next piece answers something that the clock may stand still for. */
  isCued = true;
  private readonly queue: { at: number; deliver(): void }[] = [];
  private anchor: { real: number; page: number };
  private cancel: (() => void) | undefined;

  constructor(
    readonly terms: Terms,
    private readonly timers: Timers,
  ) {
    this.startedAt = timers.now;
    this.anchor = { real: realNow(), page: timers.now };
  }

  get isOver(): boolean {
    return this.hasEnded && this.queue.length === 0;
  }

  get isSilent(): boolean {
    return this.queue.length === 0;
  }

  get dueAt(): number {
    return this.startedAt + this.terms.latency;
  }

  /** How far the page's clock may run before it would be ahead of this source. */
  get lead(): number {
    return this.hasEnded ? Number.POSITIVE_INFINITY : this.pageTimeOf(realNow()) - this.timers.now;
  }

  push(deliver: () => void, at = realNow()): void {
    if (this.hasEnded) return;
    if (this.terms.mode === "free") deliver();
    else if (this.queue.push({ at, deliver }) === 1) this.schedule();
  }

  end(): void {
    this.hasEnded = this.hasArrived = true;
  }

  /** The page no longer listens. */
  drop(): void {
    this.queue.length = 0;
    this.end();
    this.schedule();
  }

  /** What looked like a stream is a request after all, since the page waits for its end. */
  wantWhole(): void {
    if (this.isOver || this.terms.flight !== "stream") return;
    Object.assign(this.terms, { mode: "held", flight: "request" });
    [this.hasArrived, this.isStream] = [this.hasEnded, false];
    this.schedule();
  }

  /** Hands over all that a request brought, or the start of a stream. */
  release(): void {
    this.anchor = { real: this.queue[0]?.at ?? realNow(), page: this.timers.now };
    this.terms.mode = "paced";
    const now = this.queue.splice(0, this.isStream ? 1 : this.queue.length);
    if (this.isStream && this.terms.flight) this.terms.flight = "stream";
    for (const { deliver } of now) deliver();
    this.schedule();
  }

  /** The clock no longer stands still for it. */
  letGo(): void {
    Object.assign(this.terms, { mode: "paced", flight: this.terms.flight && "endless" });
    this.catchUp();
  }

  /** Its next piece belongs to the present, however far the page's clock has fallen behind the real one. */
  catchUp(): void {
    this.anchor = { real: Math.min(realNow(), this.queue[0]?.at ?? realNow()), page: this.timers.now };
    this.schedule();
  }

  /** The present is `ms` ahead of the page's clock. What has come already is put off to no later than that. */
  align(ms: number): void {
    const [real, page] = [this.queue[0]?.at ?? realNow(), this.timers.now + ms];
    if (this.isSilent || this.pageTimeOf(real) > page) this.anchor = { real, page };
    this.schedule();
  }

  private pageTimeOf(real: number): number {
    return this.anchor.page + real - this.anchor.real;
  }

  private schedule(): void {
    this.cancel?.();
    const [next] = this.queue;
    if (!next || this.terms.mode !== "paced") return;
    this.cancel = this.timers.at(this.pageTimeOf(next.at), () => {
      this.queue.shift();
      [this.wasReal, this.askedAt, this.isCued] = [true, undefined, false];
      this.schedule();
      next.deliver();
    });
  }
}

/** An event that has been stopped stays so, and cannot be sent again. */
export function copyOf(event: Event): Event {
  return new (event.constructor as typeof Event)(event.type, event);
}
