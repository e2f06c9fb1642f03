import type { Rect } from "@teasr/encoder/frame";

export interface Point {
  x: number;
  y: number;
}

export type TransitionStyle = "fade" | "slide-left" | "slide-up" | "blur";

/** What an action is done to, and the dialog, form or menu that holds it. */
export interface ActionTarget {
  box?: Rect;
  around?: Rect;
}

/** Something that happened on or to the surface. Times are in milliseconds, places in pixels at scale 1. */
export type Cue = { at: number; until: number } & (
  | { kind: "move"; from: Point; to: Point }
  /** The CSS cursor under the pointer, from now on. */
  | { kind: "shape"; shape: string }
  | { kind: "click"; point: Point }
  /** A place for the camera to frame. `factor` overrides the scene's zoom. */
  | ({ kind: "focus"; point: Point; factor?: number } & ActionTarget)
  /** `label` is left out for a secret; tabs part the keys of a chord. `box` is where the text goes. */
  | ({ kind: "key"; label?: string; isShortcut: boolean } & ActionTarget)
  /** A part of the surface has changed, and not by itself or for a passing pointer. */
  | { kind: "change"; box: Rect }
  | { kind: "scroll" }
  | { kind: "caption"; text: string }
  /** With no box, the camera pulls back. */
  | { kind: "zoom"; box?: Rect; factor?: number }
  /** An annotation eases in. With no `id`, all fade out. `box` encloses all that show by then. */
  | { kind: "annotate"; id?: number; box?: Rect }
  | { kind: "transition"; style: TransitionStyle }
  /** A title card, on which nothing else shows. */
  | { kind: "card" }
);

export type CueOf<Kind extends Cue["kind"]> = Extract<Cue, { kind: Kind }>;

/** A stretch of time in which something moves. One with no length is a sudden change. */
export type Motion = [from: number, to: number];

export function cuesOf<Kind extends Cue["kind"]>(cues: Cue[], kind: Kind): CueOf<Kind>[] {
  return cues.filter((cue): cue is CueOf<Kind> => cue.kind === kind);
}

/** The index of the last item that has begun by `time`, or -1. */
export function indexAt(items: { at: number }[], time: number): number {
  let [low, high] = [-1, items.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((items[middle] as { at: number }).at <= time + 1e-6) low = middle;
    else high = middle - 1;
  }
  return low;
}
