import type { Cue } from "@teasr/compositor";
import type { Step } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import { Annotations } from "./annotations.ts";
import type { Drawing } from "./drawing.ts";
import type { NamedTarget, Note } from "./notes.ts";
import type { Outline } from "./outline.ts";
import type { Spool } from "./spool.ts";
import type { Moment, Picture, Shot, Span, SpeedRange, Stored, Take } from "./take.ts";
import type { Cause, Unrepeatable } from "./unrepeatable.ts";

type Untimed<Timed> = Timed extends Cue ? Omit<Timed, "at" | "until"> : never;

const INPUT_CUES: Cue["kind"][] = ["key", "click", "move", "scroll"];
const ANSWER_MS = 300;

/** The scene's clock, and the take that is written against it. Capturers move the clock. */
export class Recorder {
  now = 0;
  isHidden = false;
  readonly unrepeatable: Unrepeatable[] = [];
  readonly annotations = new Annotations();
  readonly stretches: SpeedRange[] = [];
  readonly notes: Note[] = [];
  private readonly shots: Shot[] = [];
  private readonly cues: Cue[] = [];
  private readonly spans: Span[] = [{ at: 0 }];
  private readonly moments: Moment[] = [];
  readonly madeWith: NonNullable<Take["madeWith"]> = {};
  /** Called as each span begins. */
  onSpan: (() => void) | undefined;
  /** These two are set while an action is noted for a guide. */
  onTarget: ((target: NamedTarget) => Promise<void>) | undefined;
  onCue: ((cue: Cue) => void) | undefined;
  private inputUntil: number | undefined;
  private endedAt: number | undefined;

  constructor(
    public spool: Spool,
    private readonly wantsFilm: boolean,
  ) {}

  /** When false, a capturer need not take pictures. */
  get isFilming(): boolean {
    return this.wantsFilm && !this.isHidden && this.endedAt === undefined;
  }

  /** Whether the surface is in view, filmed or not. A still's past tells which of its parts move by themselves. */
  get isWatching(): boolean {
    return !this.isHidden && this.endedAt === undefined;
  }

  /** The index of the present span. */
  get span(): number {
    return this.spans.length - 1;
  }

  /** True if it differs from the last. A page's moments come by `describe`. */
  show(picture: Picture, at = this.now): boolean {
    if (!("screen" in picture ? this.isWatching : this.isFilming)) return false;
    const stored = this.spool.store(this.annotations.on(picture));
    const isPage = this.madeWith.browser !== undefined;
    const isNew = (isPage ? this.shots : this.moments).at(-1)?.picture?.hash !== stored.hash;
    if (this.isFilming) this.showStored(stored, at);
    if (isNew && !isPage) this.addMoment({ picture: stored }, at);
    return isNew;
  }

  /** What a page has come to show, between `at` and `until`. */
  describe(outline: Outline, at = this.now, until = at): void {
    if (this.isWatching)
      this.addMoment({ outline: this.spool.keep(outline), picture: this.shots.at(-1)?.picture, blur: until - at }, at);
  }

  /** Whether the last picture of the film has no drawing yet. */
  get lacksDrawing(): boolean {
    return this.isFilming && this.shots.length > 0 && !this.shots.at(-1)?.picture.drawing;
  }

  addDrawing(drawing: Drawing): void {
    const last = this.shots.at(-1);
    if (last) last.picture = { ...last.picture, drawing: this.spool.keep(drawing) };
  }

  /** Ends the present span, and begins that of `step`. */
  nextSpan(ending: Pick<Span, "isSettled" | "endsOnSnapshot">, step?: Step): void {
    if (this.endedAt !== undefined) return;
    Object.assign(this.spans[this.span] as Span, ending);
    this.spans.push({
      at: this.now,
      step: step && { number: step.number, type: step.type, hidden: step.hidden },
    });
    this.onSpan?.();
  }

  /** The next moment answers the script, if it comes soon after `until`. */
  noteInput(until = this.now): void {
    this.inputUntil = Math.max(until, this.inputUntil ?? until);
  }

  /** Says that the present moment may differ in another run. Notes of one cause in one span join up. */
  noteUnrepeatable(why: Exclude<Cause, "sliding text">, digest?: number): void {
    if (why === "real time" ? !this.isFilming : this.endedAt !== undefined) return;
    const { now, span, unrepeatable } = this;
    const last = unrepeatable.findLast((one) => one.why === why);
    if (last?.span === span && last.digest === digest) last.to = now;
    else unrepeatable.push({ from: now, to: now, span, why, digest });
  }

  /** Says that text slides in the last picture, with its animations as `digest` has them, or with none that it does not. */
  noteSlidingText(digest: number | undefined): void {
    const { at: from, span = 0 } = this.shots.at(-1) ?? {};
    if (from === undefined) return;
    const index = this.unrepeatable.findLastIndex(
      (one) => one.why === "sliding text" && one.from === from && one.span === span,
    );
    if (index >= 0) this.unrepeatable.splice(index, 1);
    if (digest !== undefined) this.unrepeatable.push({ from, to: this.now, span, why: "sliding text", digest });
  }

  showStored(stored: Stored, at: number): void {
    const last = this.shots.at(-1);
    if (last?.picture.hash === stored.hash) return;
    this.shots.push({ at: Math.max(at, last?.at ?? 0), span: this.span, picture: stored });
    // What was said of a picture that this one replaces at once does not hold for it.
    this.noteSlidingText(undefined);
  }

  /** Shows more of all the pictures so far. Their corner stays, and with it the place of each cue. */
  widen(crop: Rect): void {
    const { width, height } = crop;
    for (const one of [...this.shots, ...this.moments])
      if (one.picture)
        one.picture = { ...one.picture, crop, width, height, hash: `${one.picture.hash} ${width} ${height}` };
  }

  cue(cue: Untimed<Cue>, duration = 0, at = this.now): void {
    if (INPUT_CUES.includes(cue.kind)) this.noteInput(at + duration);
    this.onCue?.({ ...cue, at, until: at + duration });
    if (this.isFilming) this.direct(cue, duration, at);
  }

  /** A cue whose effect outlasts its step, and so counts even when the step is hidden. */
  direct(cue: Untimed<Cue>, duration = 0, at = this.now): void {
    if (this.endedAt === undefined) this.cues.push({ ...cue, at, until: at + duration });
  }

  /** When the last key or click at or after `from` took effect, if there was one. */
  lastInputAt(from: number): number | undefined {
    return this.cues.findLast(({ kind, at }) => (kind === "key" || kind === "click") && at >= from)?.until;
  }

  noteStepEnd(): void {
    const last = this.shots.at(-1);
    if (last) last.endsStep = true;
  }

  /** Drops all that has been recorded, and may go on in another spool. */
  startOver(spool = this.spool): void {
    if (spool !== this.spool) this.spool.close();
    this.spool = spool;
    this.now =
      this.shots.length =
      this.cues.length =
      this.notes.length =
      this.stretches.length =
      this.moments.length =
      this.unrepeatable.length =
        0;
    this.spans.splice(0, this.spans.length, { at: 0 });
  }

  /** Ends the film. Steps may still follow, unfilmed. */
  stop(): void {
    this.endedAt ??= this.now;
  }

  take(): Take {
    const duration = this.endedAt ?? this.now;
    const bounded = <Timed extends { at: number }>(all: Timed[]): Timed[] =>
      all.map((one) => ({ ...one, at: Math.min(one.at, duration) }));
    return {
      shots: bounded(this.shots),
      spans: bounded(this.spans),
      moments: bounded(this.moments),
      madeWith: this.madeWith,
      cues: this.cues.toSorted((a, b) => a.at - b.at),
      notes: bounded(this.notes),
      stretches: this.stretches.filter(({ from }) => from < duration),
      unrepeatable: this.unrepeatable.map((one) => ({
        ...one,
        from: Math.min(one.from, duration),
        to: Math.min(one.to, duration),
      })),
      duration,
    };
  }

  private addMoment(shown: Pick<Moment, "picture" | "outline" | "blur">, at: number): void {
    const { inputUntil } = this;
    const isAnswer = inputUntil !== undefined && at <= inputUntil + ANSWER_MS;
    if (at >= (inputUntil ?? 0)) this.inputUntil = undefined;
    this.moments.push({ ...shown, at: Math.max(at, this.moments.at(-1)?.at ?? 0), span: this.span, isAnswer });
  }
}
