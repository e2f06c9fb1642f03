import type { Bitmap, Size } from "@teasr/encoder/frame";
import type { Figure } from "./figures.ts";
import type { Graphics } from "./graphics.ts";

let last: { key: string; artwork: object | undefined; bitmap: Bitmap } | undefined;

/** Blurring a shadow is most of a framed still's drawing, and a manual's stills have the same one. The bitmap is shared. */
export function drawBackdrop(graphics: Graphics, size: Size, scale: number, figures: Figure[]): Bitmap {
  const key = JSON.stringify([size, scale, figures], (name, value: unknown) => (name === "artwork" ? null : value));
  const artwork = figures.find((figure) => "artwork" in figure)?.artwork;
  if (last?.key !== key || last.artwork !== artwork)
    last = { key, artwork, bitmap: graphics.draw(size, scale, figures) };
  return last.bitmap;
}
