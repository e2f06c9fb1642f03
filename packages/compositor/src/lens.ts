import {
  type Bitmap,
  copyRect,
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
import { inset } from "./figures.ts";
import { resample } from "./resample.ts";
import { createSharedBitmap, resampleOnThread } from "./resample-thread.ts";

/** With fewer pixels to draw, handing them over would cost more than it saves. */
const LEAST_FOR_THREAD = 250_000;

/** Shows part of a surface that was captured with more pixels than the film has, drawing again only what changed. */
export class Lens {
  private bitmap = createBitmap(NO_RECT);
  private source = createBitmap(NO_RECT);
  private lastView = "";

  /** `view` is in shares of the surface, from 0 to 1. */
  async look(surface: Bitmap, changed: Rect, view: Rect, size: Size): Promise<{ bitmap: Bitmap; changed: Rect }> {
    const key = JSON.stringify([view, surface.width, surface.height]);
    const hasMoved = key !== this.lastView;
    this.lastView = key;
    if (surface.width === size.width && view.width === 1)
      return { bitmap: surface, changed: hasMoved ? wholeOf(surface) : changed };

    if (size.width !== this.bitmap.width || size.height !== this.bitmap.height) this.bitmap = createSharedBitmap(size);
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
    if (area.width * area.height < LEAST_FOR_THREAD || part.width === size.width)
      resample(surface, part, this.bitmap, area);
    else await resampleOnThread(this.shared(surface, inset(part, -step - 2)), part, this.bitmap, area);
    return { bitmap: this.bitmap, changed: area };
  }

  /** A copy of the surface, right in `needed`, that another thread can read. */
  private shared(surface: Bitmap, needed: Rect): Bitmap {
    if (surface.width !== this.source.width || surface.height !== this.source.height)
      this.source = createSharedBitmap(surface);
    copyRect(surface, snapOut(needed), this.source);
    return this.source;
  }
}

export const copyOf = (bitmap: Bitmap): Bitmap => crop(bitmap, wholeOf(bitmap));
