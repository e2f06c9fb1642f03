import type { Wait } from "../protocol.ts";
import { realNow } from "../real.ts";
import { LULL_MS } from "../urls.ts";
import { type Arrival, Source, type Watch } from "./source.ts";

/** The clock stands still this long for an answer or a greeting, and for a socket to open. */
const [PROMPT_MS, OPENING_MS] = [200, 1000];
/** It stands still no longer than this for one input's answers, since two sides may go on asking for ever. */
const MOST_HELD_MS = 1000;
/** Work that a message sets up for this soon is taken to draw it. */
const SOON_MS = 250;
/** After this long with nothing but heartbeats, a pause no longer takes real time. */
const IDLE_MS = 5000;
const [MOST_SHAPES, MOST_QUEUED] = [200, 1000];

/**
 * A socket, an event stream or a worker. A message that the page does nothing with is a heartbeat: it answers nothing,
 * sets no pace, and leaves the take as it would be without it.
 */
export class Channel extends Source {
  /** Page time of a message to it that it has not answered. */
  askedAt: number | undefined;
  /** Whether that was the reply to a message that came unasked. It may then be a handshake, or only the first pong. */
  isReply = false;
  /** Page time of the last question, answered or not. */
  lastAskedAt = Number.NEGATIVE_INFINITY;
  /** Page time of its last message, heartbeats aside. */
  spokeAt = Number.NEGATIVE_INFINITY;
  /** The data of each message. Other events have none. */
  private readonly messages = new WeakMap<Arrival, string>();
  /** For each kind of message so far, whether all of that kind have been heartbeats. */
  private readonly shapes = new Map<string, boolean>();
  private lastData: string | undefined;
  private stream = { from: 0, to: Number.NEGATIVE_INFINITY };
  private isStarting = false;
  private heldUntil = 0;
  private heldSince: number | undefined;
  /** Whether its last question got no prompt answer, so that the clock does not stand still for the next. */
  private isSlow = false;
  /** What the page is being given just now. */
  private delivering: "answer" | "message" | "heartbeat" | undefined;
  private idle: { since: number; heartbeats: number } | undefined = { since: this.startedAt, heartbeats: 0 };
  /** Whether the page times the other side, and would take a skipped pause for a lost connection. */
  private isTimed = false;

  /** Whether a message waits that may be more than a heartbeat. */
  get hasNews(): boolean {
    return this.queue.some((arrival) => !this.isHeartbeat(arrival));
  }

  /** Whether it has sent only heartbeats since the page loaded, and nothing has been asked of it or of the server. */
  get isIdle(): boolean {
    const { idle } = this;
    return !this.isTimed && idle !== undefined && idle.heartbeats > 1 && this.timers.now - idle.since >= IDLE_MS;
  }

  override get lead(): number {
    if (this.isIdle) this.catchUp();
    return this.isIdle ? Number.POSITIVE_INFINITY : super.lead;
  }

  isHeartbeat(arrival: Arrival): boolean {
    const data = this.messages.get(arrival);
    return data !== undefined && this.shapes.get(shapeOf(data)) === true;
  }

  /** The wait for a prompt answer, if the clock stands still for one. */
  wait(): Wait | undefined {
    if (this.heldUntil === 0 || this.isOver) return undefined;
    if (realNow() < this.heldUntil) return { name: this.terms.name, key: this.terms.key, kind: "minor" };
    [this.heldUntil, this.isStarting, this.isSlow] = [0, false, this.askedAt !== undefined];
    return undefined;
  }

  /** Holds the clock for its next event. With no `ms`, that is its opening. */
  expect(ms = OPENING_MS): void {
    this.heldSince ??= realNow();
    if (this.terms.mode === "paced")
      this.heldUntil = Math.min(realNow() + ms, this.heldSince + OPENING_MS + MOST_HELD_MS);
  }

  /** A worker may speak first, once its script has come. */
  expectStart(): void {
    this.isStarting = true;
    this.expect(PROMPT_MS);
  }

  /** Called while the clock stands still for something else, such as a worker's script. */
  noteHold(): void {
    if (!this.isStarting) return;
    this.heldSince = undefined;
    this.expect(PROMPT_MS);
  }

  /** The page has closed the socket, and so gets no more messages, but only its last events. */
  close(): void {
    this.queue.splice(0, this.queue.length, ...this.queue.filter((arrival) => !this.messages.has(arrival)));
    this.askedAt = undefined;
    this.expect(PROMPT_MS);
  }

  hear(event: Event, deliver: () => void): void {
    if (this.terms.mode === "free" && event instanceof MessageEvent)
      [this.askedAt, this.spokeAt] = [undefined, this.timers.now];
    const arrival = this.push(deliver);
    if (!arrival) return;
    if (event instanceof MessageEvent) this.messages.set(arrival, `${event.type} ${textOf(event.data)}`);
    if (this.queue.length > MOST_QUEUED) this.overflow();
    if (this.isHeartbeat(arrival)) {
      if (this.isReply) this.askedAt = undefined;
      return;
    }
    if (realNow() < this.heldUntil) for (const one of this.queue) one.latest = this.timers.now;
    if (this.askedAt !== undefined && arrival.at - this.anchor.real < PROMPT_MS) this.isSlow = false;
    [this.heldUntil, this.isStarting] = [0, false];
    // A server often speaks first. But a stream may reconnect while the page has yet to get the last one's messages.
    if (event.type === "open" && !this.queue.some((one) => this.messages.has(one))) this.expect(PROMPT_MS);
  }

  /** The page sends something. A ping from a timer, or the reply to a heartbeat, is no question. */
  ask(): void {
    if (this.timers.isInSlowTimer) this.isTimed = true;
    if (this.timers.isInSlowTimer || this.delivering === "heartbeat") return;
    this.isReply = this.delivering === "message";
    this.askedAt = this.lastAskedAt = this.timers.now;
    this.idle = undefined;
    if (!this.hasNews) this.catchUp();
    if (!this.isSlow) this.expect(Math.max(PROMPT_MS, this.heldUntil - realNow()));
  }

  /** Something may have given the other side cause to speak, at any time from now on. */
  provoke(): void {
    this.idle = undefined;
    if (!this.hasNews) this.catchUp();
  }

  /** To be called before each input. */
  startAfresh(): void {
    this.heldSince = undefined;
    if (this.idle) this.idle.since = this.timers.now;
  }

  override async deliverNext(watch: Watch): Promise<boolean> {
    const [dueAt, arrival] = [this.dueAt, this.queue.shift() as Arrival];
    const data = this.messages.get(arrival);
    const isAnswer = data !== undefined && this.askedAt !== undefined && !this.isHeartbeat(arrival);
    if (isAnswer) this.askedAt = undefined;
    this.delivering = data === undefined || isAnswer ? "answer" : this.isHeartbeat(arrival) ? "heartbeat" : "message";
    const { hasActed, delays } = await watch(arrival.deliver);
    this.delivering = undefined;
    if (data === undefined) return hasActed && arrival.latest > arrival.earliest;

    // A page that draws in a loop may show any new data.
    const mayShow =
      hasActed || delays.some((delay) => delay <= SOON_MS) || (this.timers.isLooping && data !== this.lastData);
    const shape = shapeOf(data);
    this.lastData = data;
    if (this.shapes.size < MOST_SHAPES || this.shapes.has(shape))
      this.shapes.set(shape, !mayShow && !isAnswer && this.shapes.get(shape) !== false);
    if (mayShow || isAnswer) {
      [this.spokeAt, this.idle] = [this.timers.now, this.timers.isLoaded ? undefined : this.idle];
      this.timeFrom(arrival, dueAt);
      this.stream = { from: arrival.at, to: arrival.at };
    } else if (this.continuesStream(arrival)) this.timeFrom(arrival, dueAt);
    else if (this.idle) this.idle.heartbeats++;
    this.isTimed ||= !mayShow && delays.length > 0;
    return mayShow;
  }

  /** Messages that come faster than they can be paced go straight on, but for the last, which marks the time as real. */
  private overflow(): void {
    while (this.queue.length > 1) this.queue.shift()?.deliver();
  }

  /**
   * Not each piece of a stream shows. Those that follow on one that did keep the pace all the same, for a while. A kind
   * that has never shown must follow closely, or it is a heartbeat.
   */
  private continuesStream(arrival: Arrival): boolean {
    const { stream } = this;
    const { at } = arrival;
    if (at - stream.to > (this.isHeartbeat(arrival) ? SOON_MS : LULL_MS) || at - stream.from > IDLE_MS) return false;
    stream.to = at;
    return true;
  }

  /** What it was asked while the page loaded has been answered by now, or never will be. */
  noteReady(): void {
    this.idle = { since: this.timers.now, heartbeats: 0 };
  }
}

/** Heartbeats differ only in a count or a time. */
function shapeOf(data: string): string {
  return data.slice(0, 200).replace(/\d+/g, "0");
}

function textOf(data: unknown): string {
  if (typeof data === "string") return data;
  if (data instanceof Blob) return `${data.size} bytes`;
  if (data instanceof ArrayBuffer)
    return String.fromCharCode(...new Uint8Array(data, 0, Math.min(200, data.byteLength)));
  let room = 50;
  try {
    return (
      JSON.stringify(data, (_, value: unknown) => (room-- > 0 && !ArrayBuffer.isView(value) ? value : undefined)) ?? ""
    );
  } catch {
    return "";
  }
}
