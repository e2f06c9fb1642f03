import { type Rect, type Size, wholeOf } from "@teasr/encoder/frame";
import { type Cue, indexAt, type Motion } from "./cues.ts";

/** A move takes this long, and is given a moment more to be seen at rest. */
const MOVE_MS = 520;
export const CAMERA_MS = MOVE_MS + 200;
// It sets off this long before an action, stays this long after one, and stays in if the next is this near.
const LEAD_MS = 480;
const HOLD_MS = 1100;
const JOIN_MS = 900;
/** No cue moves the camera longer than this before it. */
export const FORESIGHT_MS = LEAD_MS + JOIN_MS;

interface Key {
  at: number;
  view: Rect;
}

/** Which part of the surface shows at each moment of a film. */
export class Camera {
  readonly motions: Motion[];
  private readonly keys: Key[] = [];
  private readonly whole: Rect;

  constructor(cues: Cue[], size: Size, factor: number, duration: number) {
    this.whole = wholeOf(size);
    let [isDirected, earliest, release] = [false, 0, Number.POSITIVE_INFINITY];
    const pullBack = (at: number): void => {
      this.aim(Math.min(at, release), this.whole);
      release = Number.POSITIVE_INFINITY;
    };
    for (const cue of cues) {
      const target = targetOf(cue, factor);
      if (cue.kind === "zoom") {
        pullBack(cue.at);
        isDirected = cue.box !== undefined;
        const fitting =
          cue.box && Math.min(2, size.width / (cue.box.width * 1.15), size.height / (cue.box.height * 1.15));
        if (cue.box) this.aim(cue.at, this.framing(cue.box, cue.factor ?? Math.max(1, fitting ?? 1)));
      } else if (cue.kind === "card") {
        pullBack(cue.at - CAMERA_MS);
        earliest = cue.until;
      } else if (isDirected) continue;
      else if (cue.kind === "scroll" || cue.kind === "transition" || target?.factor === 1) pullBack(cue.at - LEAD_MS);
      // What Enter brings about may be anywhere.
      else if (cue.kind === "key" && /^(\n|Enter)$/.test(cue.label ?? "")) release = Math.min(release, cue.at + 100);
      else if (target) {
        if (cue.at - LEAD_MS > release + JOIN_MS) pullBack(release);
        const wanted = this.framing(target.box, target.factor);
        const { view = this.whole } = this.keys.at(-1) ?? {};
        if (view.width !== wanted.width || !this.isWellInside(target.box, view))
          this.aim(Math.max(earliest, cue.at - LEAD_MS), wanted);
        release = cue.until + HOLD_MS;
      }
    }
    // A film that loops ends as it began.
    if (!isDirected) pullBack(duration - CAMERA_MS - 200);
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

  /** Whether it has set off, and has yet to arrive. */
  isMovingAt(time: number): boolean {
    const { at = Number.NEGATIVE_INFINITY } = this.keys[indexAt(this.keys, time - 1)] ?? {};
    return time < at + MOVE_MS - 1;
  }

  private aim(time: number, view: Rect): void {
    const last = this.keys.at(-1);
    if (view !== (last?.view ?? this.whole)) this.keys.push({ at: Math.max(time, last?.at ?? 0), view });
  }

  /** Centred on the box, or at its start if it is too large, as a wide text field is. */
  private framing(box: Rect, factor: number): Rect {
    const [width, height] = [this.whole.width / factor, this.whole.height / factor];
    const start = (from: number, length: number, shown: number, all: number): number =>
      Math.max(
        0,
        Math.min(all - shown, Math.round(length > shown ? from - shown * 0.06 : from + (length - shown) / 2)),
      );
    return {
      x: start(box.x, box.width, width, this.whole.width),
      y: start(box.y, box.height, height, this.whole.height),
      width,
      height,
    };
  }

  private isWellInside(box: Rect, view: Rect): boolean {
    const fits = (from: number, length: number, start: number, shown: number, all: number): boolean =>
      (from >= start + shown * 0.05 || (start === 0 && from >= 0)) &&
      (from + Math.min(length, shown * 0.7) <= start + shown * 0.9 || start + shown >= all - 1);
    return (
      fits(box.x, box.width, view.x, view.width, this.whole.width) &&
      fits(box.y, box.height, view.y, view.height, this.whole.height)
    );
  }
}

function targetOf(cue: Cue, factor: number): { box: Rect; factor: number } | undefined {
  if (cue.kind === "focus") return { box: { ...cue.point, width: 0, height: 0 }, factor: cue.factor ?? factor };
  const isTyping = cue.kind === "key" && !cue.isShortcut && factor > 1;
  return isTyping && cue.box ? { box: cue.box, factor } : undefined;
}

/** Much like a damped spring, but with no creeping at the end, in which each frame would cost a whole picture. */
function glide(progress: number): number {
  const t = Math.max(0, Math.min(1, progress));
  return 1 - (1 - t) ** 4 * (1 + 4 * t);
}
