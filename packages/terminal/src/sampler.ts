import type { Screen } from "@teasr/cells";
import type { Recorder } from "@teasr/take";
import type { Session } from "./shell/session.ts";

// Output this close together is taken to be one redraw.
const REDRAW_GAP_MS = 3;
const LONGEST_UPDATE_MS = 1000;

/** Takes pictures of a session as its output arrives, no faster than the film could show them. */
export class Sampler {
  /** Set while filming in real time: one instant on both clocks, to convert between them. */
  anchor: { real: number; scene: number } | undefined;
  /** A failure from a timer, which the clock rethrows. */
  failure: unknown;
  /** Between a live terminal's steps, when no time passes. */
  isIdle = false;
  /** How many of its pictures differed from the one before. */
  changes = 0;
  private held: { screen: Screen; at: number }[] | undefined;
  private timer: NodeJS.Timeout | undefined;
  private staleSince = 0;
  private sampledAt = 0;

  constructor(
    private readonly session: Session,
    private readonly recorder: Recorder,
    private readonly interval: number,
    private readonly read: () => Screen,
  ) {
    session.listeners.add((output) => {
      if (!output || this.timer || this.isIdle || !recorder.isWatching) return;
      this.staleSince = performance.now();
      this.schedule(Math.max(REDRAW_GAP_MS, this.sampledAt + interval - this.staleSince));
    });
  }

  /** Shows the recorder the screen now, unless the program is in the middle of drawing it. */
  sample(at = this.recorder.now): void {
    if (!this.recorder.isWatching || this.isMidUpdate()) return;
    this.stop();
    this.sampledAt = performance.now();
    if (this.held) this.held.push({ screen: this.read(), at });
    else if (this.show(this.read(), at) && this.anchor) this.recorder.noteUnrepeatable("outside");
    if (this.anchor && !this.held) this.recorder.noteUnrepeatable("real time");
  }

  get isHolding(): boolean {
    return this.held !== undefined;
  }

  /** Keeps pictures back until it is known whether they are worth showing. */
  hold(): void {
    this.held ??= [];
  }

  release(keep: boolean): void {
    for (const { screen, at } of keep ? (this.held ?? []) : [])
      if (this.show(screen, at)) this.recorder.noteUnrepeatable("outside");
    if (keep) this.recorder.noteUnrepeatable("real time");
    this.held = undefined;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private show(screen: Screen, at: number): boolean {
    const isNew = this.recorder.show({ screen }, at);
    this.changes += Number(isNew);
    return isNew;
  }

  private isMidUpdate(): boolean {
    return this.session.emulator.isMidUpdate && performance.now() - this.staleSince < LONGEST_UPDATE_MS;
  }

  private schedule(delay: number): void {
    this.timer = setTimeout(() => {
      const [now, { outputAt }] = [performance.now(), this.session];
      const isMidRedraw =
        now - outputAt < REDRAW_GAP_MS &&
        now - Math.max(this.staleSince, this.sampledAt + this.interval) < this.interval / 2;
      if (isMidRedraw || this.isMidUpdate()) return this.schedule(REDRAW_GAP_MS);
      this.timer = undefined;
      try {
        this.sample(this.anchor ? this.anchor.scene + Math.max(0, outputAt - this.anchor.real) : this.recorder.now);
      } catch (error) {
        this.failure = error;
      }
    }, delay);
  }
}
