import type { Cue } from "@teasr/compositor";
import type { Spool } from "./spool.ts";
import type { Picture, Shot, Stored, Stretch, Take } from "./take.ts";

type Untimed<Timed> = Timed extends Cue ? Omit<Timed, "at" | "until"> : never;

/** The scene's clock, and the take that is written against it. Capturers move the clock. */
export class Recorder {
  now = 0;
  isHidden = false;
  private wasReal = false;
  readonly stretches: Stretch[] = [];
  private readonly shots: Shot[] = [];
  private readonly cues: Cue[] = [];
  private endedAt: number | undefined;

  constructor(
    public spool: Spool,
    private readonly wantsFilm: boolean,
  ) {}

  /** When false, a capturer need not take pictures. */
  get isFilming(): boolean {
    return this.wantsFilm && !this.isHidden && this.endedAt === undefined;
  }

  show(picture: Picture, at = this.now): void {
    if (!this.isFilming) return;
    this.showStored(this.spool.store(picture), at);
  }

  showStored(stored: Stored, at: number): void {
    const last = this.shots.at(-1);
    if (last?.picture.hash !== stored.hash) this.shots.push({ at: Math.max(at, last?.at ?? 0), picture: stored });
  }

  cue(cue: Untimed<Cue>, duration = 0, at = this.now): void {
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

  /** To be called when what is filmed depends on how quick the machine was. */
  noteRealTime(): void {
    this.wasReal ||= this.isFilming;
  }

  noteStepEnd(): void {
    const last = this.shots.at(-1);
    if (last) last.endsStep = true;
  }

  /** Drops all that has been recorded, and goes on in another spool. */
  startOver(spool: Spool): void {
    this.spool.close();
    this.spool = spool;
    this.now = this.shots.length = this.cues.length = this.stretches.length = 0;
  }

  /** Ends the film. Steps may still follow, unfilmed. */
  stop(): void {
    this.endedAt ??= this.now;
  }

  take(): Take {
    const duration = this.endedAt ?? this.now;
    const shots = this.shots.map((shot) => ({ ...shot, at: Math.min(shot.at, duration) }));
    return {
      shots,
      cues: this.cues.toSorted((a, b) => a.at - b.at),
      stretches: this.stretches.filter(({ from }) => from < duration),
      wasReal: this.wasReal,
      duration,
    };
  }
}
