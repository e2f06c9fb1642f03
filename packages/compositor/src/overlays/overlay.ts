import type { Rect, Size } from "@teasr/encoder/frame";
import type { Motion, Point } from "../cues.ts";
import type { Figure } from "../figures.ts";
import type { Layout } from "../layout.ts";
import type { Labels } from "../look.ts";

/** A small drawing over the stage. It is drawn once for each `key`, and then only moved and faded. */
export interface Sprite extends Point, Size {
  key: string;
  opacity: number;
  figures(): Figure[];
}

/** How the stage stands at one moment. */
export interface OverlayContext {
  time: number;
  layout: Layout;
  /** The part of the surface that the camera shows. */
  view: Rect;
  labels: Labels;
  /** How much of the stage's lower edge other overlays have taken. */
  floor: number;
}

export interface Overlay {
  motions: Motion[];
  spritesAt(context: OverlayContext): Sprite[];
}

export const FADE_MS = 160;

/** Fades in after `from`, and out before `to`. */
export function presence(time: number, from: number, to: number): number {
  return Math.max(0, Math.min(1, (time - from) / FADE_MS + 0.25, (to - time) / FADE_MS));
}

/** A size for text that suits the picture. */
export function textSizeFor({ size }: Layout): number {
  return Math.round(Math.max(14, Math.min(32, Math.sqrt(size.width * size.height) / 42)));
}

/**
 * For text at the bottom: the margin's height, the distance from the stage's edge to a place inside the window, and the
 * width there.
 */
export function lowerEdgeOf(layout: Layout): { margin: number; inside: number; room: number } {
  const { body, glass } = layout;
  const bezel = body.y + body.height - glass.y - glass.height;
  return { margin: body.y, inside: body.y + bezel + Math.round(textSizeFor(layout) * 0.8), room: glass.width * 0.9 };
}
