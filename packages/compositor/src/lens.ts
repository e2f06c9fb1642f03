import {
  type Bitmap,
  createBitmap,
  crop,
  intersect,
  isEmpty,
  NO_RECT,
  type Rect,
  type Size,
  snapOut,
  wholeOf,
} from "@teasr/encoder/frame";
import { resample } from "./resample.ts";

/** Shows part of a surface that was captured with more pixels than the film has, drawing again only what changed. */
export class Lens {
  private bitmap = createBitmap(NO_RECT);
  private lastView = "";

  /** `view` is in shares of the surface, from 0 to 1. */
  look(surface: Bitmap, changed: Rect, view: Rect, size: Size): { bitmap: Bitmap; changed: Rect } {
    const key = JSON.stringify([view, surface.width, surface.height]);
    const hasMoved = key !== this.lastView;
    this.lastView = key;
    if (surface.width === size.width && view.width === 1)
      return { bitmap: surface, changed: hasMoved ? wholeOf(surface) : changed };

    if (size.width !== this.bitmap.width || size.height !== this.bitmap.height) this.bitmap = createBitmap(size);
    const part = {
      x: view.x * surface.width,
      y: view.y * surface.height,
      width: view.width * surface.width,
      height: view.height * surface.height,
    };
    const step = part.width / size.width;
    // At the closest zoom each captured pixel is one of the film's, and between two it would only be blurred.
    if (Math.abs(step - 1) < 0.001) Object.assign(part, { x: Math.round(part.x), y: Math.round(part.y), ...size });
    const reached = {
      x: (changed.x - 3 - part.x) / step,
      y: (changed.y - 3 - part.y) / step,
      width: (changed.width + 6) / step,
      height: (changed.height + 6) / step,
    };
    const area = hasMoved ? wholeOf(size) : isEmpty(changed) ? NO_RECT : intersect(snapOut(reached), wholeOf(size));
    resample(surface, part, this.bitmap, area);
    return { bitmap: this.bitmap, changed: area };
  }
}

export const copyOf = (bitmap: Bitmap): Bitmap => crop(bitmap, wholeOf(bitmap));
