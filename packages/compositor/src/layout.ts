import type { Rect, Size } from "@teasr/encoder/frame";
import { inset } from "./figures.ts";
import { NO_ROOM, type StageLook } from "./look.ts";

/** Where things stand, in pixels at scale 1. */
export interface Layout {
  size: Size;
  body: Rect;
  /** The area inside the frame's outline or bezel. Its corners, rounded by `radius`, clip the surface. */
  glass: Rect;
  radius: number;
  surface: Rect;
  /** The lower edge of the frame's bar or bezel, with its padding. */
  top: number;
}

export const BEZELS = { phone: { side: 12, top: 30 }, tablet: { side: 22, top: 22 } };

/** What the frame adds on each side of the surface. */
export function edgesOf({
  frame,
  padding,
  barHeight,
  height,
}: Pick<StageLook, "frame" | "padding" | "barHeight" | "height">): { side: number; top: number } {
  if (frame === "none") return { side: padding, top: padding };
  if (frame === "phone" || frame === "tablet")
    return { side: BEZELS[frame].side + padding, top: BEZELS[frame].top + padding };
  // A plain bar is the surface's colour, so it already gives the first row some air. One pixel is for the outline.
  return { side: padding || 1, top: barHeight + (frame === "window" && !height ? Math.round(padding / 4) : padding) };
}

/** Lays out a surface on a stage with room for the `largest` of its film. */
export function layOut(look: StageLook, surface: Size, largest: Size): Layout {
  const { frame, margin, room = NO_ROOM } = look;
  const { side, top } = edgesOf(look);
  const least = { width: (look.width ?? 0) - 2 * margin, height: (look.height ?? 0) - 2 * margin };
  const grown = ({ width, height }: Size): Size => ({
    width: Math.max(width + 2 * side + room.left + room.right, least.width),
    height: Math.max(height + top + side + room.top + room.bottom, least.height),
  });
  const bodyOf = (size: Size): Size => (look.isExact ? least : grown(size));
  const shift = (length: "width" | "height"): number =>
    Math.min(look.padding, Math.round((grown(surface)[length] - bodyOf(surface)[length]) / 2));
  const [body, widest] = [{ x: margin, y: margin, ...bodyOf(surface) }, bodyOf(largest)];
  const bezel = frame === "phone" || frame === "tablet" ? BEZELS[frame] : undefined;
  const line = frame === "none" ? 0 : 1;
  return {
    size: { width: widest.width + 2 * margin, height: widest.height + 2 * margin },
    body,
    glass: bezel
      ? { ...inset(body, bezel.side), y: margin + bezel.top, height: body.height - bezel.top - bezel.side }
      : inset(body, line),
    radius: Math.max(0, look.radius - (bezel ? 0 : line)),
    surface: {
      x: margin + side + room.left - shift("width"),
      y: margin + top + room.top - shift("height"),
      width: surface.width,
      height: surface.height,
    },
    top: margin + top - shift("height"),
  };
}
