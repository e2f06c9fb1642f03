import { intersect, isEmpty, type Rect, type Size, union, wholeOf } from "@teasr/encoder/frame";
import { type Beat, beatsOf, PROMPT_MS, subjectOf } from "./beats.ts";
import { type Cue, indexAt, type Motion } from "./cues.ts";
import { holds, inset } from "./figures.ts";

/** A move takes this long, and is given a moment more to be seen at rest. */
const MOVE_MS = 520;
export const CAMERA_MS = MOVE_MS + 200;
// The camera starts `LEAD_MS` before an action and stays `HOLD_MS` after it, or longer if the next comes within
// `JOIN_MS`.
const LEAD_MS = 480;
const HOLD_MS = 1100;
const JOIN_MS = 900;
/** An action stays in view for at least `GLANCE_MS`, and its result for `DWELL_MS`. */
const [GLANCE_MS, DWELL_MS] = [100, 600];
/** How far ahead the camera looks: a cue moves it at most this long before its own time. */
export const FORESIGHT_MS = LEAD_MS + MOVE_MS + DWELL_MS + PROMPT_MS;
/** The room around what is framed, in pixels. */
const AIR = 28;
/**
 * A zoom under `LEAST_FACTOR` is not worth a move. The form or dialog around a target is framed too if
 * `LEAST_FOR_CONTEXT` is left.
 */
const [LEAST_FACTOR, LEAST_FOR_CONTEXT] = [1.15, 1.2];

interface CameraKeyframe {
  at: number;
  view: Rect;
}

/** Which part of the surface shows at each moment of a film. */
export class Camera {
  readonly motions: Motion[];
  private readonly keys: CameraKeyframe[] = [];
  private readonly whole: Rect;
  private earliest = 0;
  private release = Number.POSITIVE_INFINITY;
  /** What the latest beats need in view, and until when. The move to the next beat may start before then. */
  private shown: { box: Rect; until: number }[] = [];
  private wasChosen = false;

  constructor(cues: Cue[], size: Size, factor: number, duration: number) {
    this.whole = wholeOf(size);
    let isDirected = false;
    for (const cue of beatsOf(cues, factor)) {
      if (cue.kind === "zoom") {
        this.pullBack(cue.at);
        isDirected = cue.box !== undefined;
        const fitting =
          cue.box && Math.min(2, size.width / (cue.box.width * 1.15), size.height / (cue.box.height * 1.15));
        if (cue.box) this.aim(cue.at, this.framing(cue.box, cue.factor ?? Math.max(1, fitting ?? 1)));
      } else if (cue.kind === "card") {
        this.pullBack(cue.at - CAMERA_MS);
        this.earliest = cue.until;
      } else if (isDirected) continue;
      else if (cue.kind === "beat") this.follow(cue);
      else this.pullBack(cue.at - LEAD_MS);
    }
    // A film that loops ends as it began.
    if (!isDirected) this.pullBack(duration - CAMERA_MS - 200);
    this.motions = this.keys.map(({ at }) => [at, at + MOVE_MS]);
  }

  /** Moves that overlap add up, so the view is always a blend of views that lie within the picture. */
  viewAt(time: number): Rect {
    const settled = indexAt(this.keys, time - MOVE_MS);
    let before = this.keys[settled]?.view ?? this.whole;
    const view = { ...before };
    for (const { at, view: next } of this.keys.slice(settled + 1, indexAt(this.keys, time) + 1)) {
      const share = glide((time - at) / MOVE_MS);
      for (const side of ["x", "y", "width", "height"] as const) view[side] += (next[side] - before[side]) * share;
      before = next;
    }
    return view;
  }

  isMovingAt(time: number): boolean {
    const { at = Number.NEGATIVE_INFINITY } = this.keys[indexAt(this.keys, time - 1)] ?? {};
    return time < at + MOVE_MS - 1;
  }

  private get view(): Rect {
    return this.keys.at(-1)?.view ?? this.whole;
  }

  private follow(beat: Beat): void {
    const [start, subject] = [Math.max(this.earliest, beat.at - LEAD_MS), subjectOf(beat)];
    const end = Math.max(beat.until, beat.result?.at ?? 0);
    const unseen = this.shown.filter(({ until }) => until > start && !beat.isChosen);
    this.shown = [
      ...unseen,
      { box: subject, until: Math.max(end + GLANCE_MS, beat.result ? beat.result.at + DWELL_MS : 0) },
    ];
    if (start > this.release + (beat.isSequel ? 0 : JOIN_MS)) this.pullBack(this.release);
    if (beat.isSequel && this.view === this.whole) return;
    this.show(start, unseen.map(({ box }) => box).reduce(union, subject), beat);
    const seenAt = Math.max(...unseen.map(({ until }) => until));
    if (unseen.length > 0 && !beat.isSequel && end - seenAt >= MOVE_MS) this.show(seenAt, subject, beat);
    this.release = end + HOLD_MS;
  }

  /** Moves only if the box is not in view, or could be shown a good deal larger. */
  private show(time: number, box: Rect, { around, factor, isChosen, isSequel }: Beat): void {
    const { whole, view } = this;
    const fitOf = (own: Rect): number => Math.min(factor, whole.width / own.width, whole.height / own.height);
    const [bare, full] = [box, union(box, around ?? box)].map((own) => intersect(inset(own, -AIR), whole)) as [
      Rect,
      Rect,
    ];
    const wanted = fitOf(full) >= Math.min(LEAST_FOR_CONTEXT, fitOf(bare)) ? full : bare;
    const fit = isChosen ? factor : fitOf(wanted);
    const now = whole.width / view.width;
    const isNear = isChosen ? Math.abs(now - fit) < 1e-6 : isSequel || (now > fit * 0.85 && now <= factor + 1e-6);
    if (isEmpty(wanted) || (isNear && holds(inset(view, -AIR / 2), wanted))) return;
    const next = fit < Math.min(LEAST_FACTOR, factor) || fit === 1 ? whole : this.framing(wanted, fit);
    // To move in only to move out again would make the picture pump.
    const last = this.keys.at(-1);
    const isBrief =
      last && time - last.at < MOVE_MS + DWELL_MS && (this.keys.at(-2)?.view ?? whole).width >= next.width;
    if (isBrief && holds(inset(next, -AIR), view) && !this.wasChosen) this.keys.pop();
    this.aim(last && last !== this.keys.at(-1) ? last.at : time, next);
    this.wasChosen = Boolean(isChosen);
  }

  private pullBack(time: number): void {
    this.aim(Math.min(time, this.release), this.whole);
    this.release = Number.POSITIVE_INFINITY;
  }

  private aim(time: number, view: Rect): void {
    if (view !== this.view) this.keys.push({ at: Math.max(time, this.keys.at(-1)?.at ?? 0), view });
  }

  /** Centred on the box, or at its start if it is too large. */
  private framing(box: Rect, factor: number): Rect {
    const [width, height] = [this.whole.width / factor, this.whole.height / factor];
    const start = (from: number, length: number, shown: number, all: number): number =>
      Math.max(
        0,
        Math.min(all - shown, Math.round(length > shown + 1 ? from - shown * 0.06 : from + (length - shown) / 2)),
      );
    return {
      x: start(box.x, box.width, width, this.whole.width),
      y: start(box.y, box.height, height, this.whole.height),
      width,
      height,
    };
  }
}

/** Much like a damped spring, but with no creeping at the end, in which each frame would cost a whole picture. */
function glide(progress: number): number {
  const t = Math.max(0, Math.min(1, progress));
  return 1 - (1 - t) ** 4 * (1 + 4 * t);
}
