import type { Rect } from "@teasr/encoder/frame";

/** A picture of a page as SVG, as far as that can draw it. Places are in CSS pixels, from the picture's corner. */
export interface Drawing {
  /** From back to front. */
  strokes: Stroke[];
  /** What they refer to, by id. */
  definitions: [id: string, markup: string][];
  /** The elements in the picture, to tell a user where it had to be patched. */
  elements: { name: string; box: Rect }[];
  /** Each thing that scrolls, and how far it has. */
  scrollers: { id: number; box: Rect; x: number; y: number }[];
}

/** One box, word or image. */
export interface Stroke {
  markup: string;
  box: Rect;
  /** Neighbours with the same `group` fade as one. */
  fade?: { group: number; opacity: number };
  /** Whether it is fixed or sticky, and so may stay where it is while the page scrolls. */
  mayStay?: boolean;
}
