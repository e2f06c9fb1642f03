import type { FilmOptions } from "../film.ts";
import {
  type Bitmap,
  copyRect,
  createBitmap,
  difference,
  fill,
  isEmpty,
  NO_RECT,
  pixelOf,
  type Rect,
  signedOf,
  union,
  wholeOf,
} from "../frame.ts";
import { type Layers, makePatch, type Tuning } from "./patch.ts";
import { GifWriter } from "./writer.ts";

// Browsers show a delay under 20 ms as 100 ms.
const MIN_DELAY_CS = 2;

// A large change that shows no longer than this is a step in a scroll or a fade.
const BRIEF_CS = 5;
const ROUGHNESS = 8;
const LARGE_MOTION = 100_000;

export type GifOptions = Pick<FilmOptions, "path" | "width" | "height" | "quality" | "fast" | "repeat" | "exactColors">;

/** Holds each frame back until the next differs from it, since only then are its delay and disposal known. */
export class GifEncoder {
  private readonly writer: GifWriter;
  private readonly tuning: Omit<Tuning, "isRough">;
  private rough = NO_RECT;
  private readonly layers: Layers;
  private readonly bitmaps: Record<"incoming" | "wanted" | "before" | "shown", Bitmap>;
  private held: Rect;
  private time = 0;
  private writtenCs = 0;

  constructor(options: GifOptions) {
    const { quality = 90, fast = false, repeat = 0 } = options;
    this.writer = new GifWriter(options.path, options, repeat);
    this.tuning = {
      tolerance: quality === 100 ? 0 : 2 ** ((96 - quality) / 8),
      mergesAlways: quality < 70,
      exactColors: new Set(options.exactColors.map((color) => pixelOf(color) | 0)),
      fast,
    };
    const blank = (): Bitmap => createBitmap(options);
    this.bitmaps = { incoming: blank(), wanted: blank(), before: blank(), shown: blank() };
    const { wanted, before, shown } = this.bitmaps;
    this.layers = { width: options.width, wanted: signedOf(wanted), before: signedOf(before), shown: signedOf(shown) };
    this.held = wholeOf(options);
  }

  /** Takes `rect` of `source`, and puts it at `dx`, `dy` further on. */
  add(source: Bitmap, rect: Rect, duration: number, dx = 0, dy = 0): void {
    const { incoming, wanted } = this.bitmaps;
    copyRect(source, rect, incoming, dx, dy);
    const place = { ...rect, x: rect.x + dx, y: rect.y + dy };
    const hasHoles = this.snapAlpha(place);
    const changed = difference(incoming, wanted, place);
    if (!isEmpty(changed)) {
      if (this.heldDelay() >= MIN_DELAY_CS) this.flush(hasHoles ? this.vanishing(changed) : NO_RECT);
      // A frame too brief to show is dropped, unless it is the only one that can clear what must vanish.
      else if (hasHoles && !isEmpty(this.vanishing(changed, this.layers.before))) this.flush(this.vanishing(changed));
      copyRect(incoming, changed, wanted);
      this.held = union(this.held, changed);
    }
    this.time += duration;
  }

  finish(): void {
    this.flush(NO_RECT, true);
    this.writer.finish();
  }

  private heldDelay(): number {
    return Math.round(this.time / 10) - this.writtenCs;
  }

  private flush(vanishing: Rect, isLast = false): void {
    const delay = Math.max(MIN_DELAY_CS, this.heldDelay());
    const { width, height } = this.held;
    const isRough = !isLast && this.writtenCs > 0 && delay <= BRIEF_CS && width * height > LARGE_MOTION;
    const rect = union(union(this.held, vanishing), isRough ? NO_RECT : this.rough);
    const tuning = { ...this.tuning, isRough, tolerance: this.tuning.tolerance * (isRough ? ROUGHNESS : 1) };
    const clears = !isEmpty(vanishing);
    const patch = makePatch(this.layers, rect, tuning);
    this.rough = isRough ? union(this.rough, patch.isExact ? NO_RECT : rect) : NO_RECT;
    this.writer.addFrame(rect, patch, delay, clears);
    this.writtenCs += delay;
    this.held = clears ? rect : NO_RECT;
    if (clears) for (const bitmap of [this.bitmaps.before, this.bitmaps.shown]) fill(bitmap, rect, 0);
  }

  /** GIF has no partial alpha. Edge pixels keep their own colour, with no matte, so they suit any page. */
  private snapAlpha(rect: Rect): boolean {
    const pixels = signedOf(this.bitmaps.incoming);
    let hasHoles = false;
    for (let y = rect.y; y < rect.y + rect.height; y++) {
      const start = y * this.layers.width + rect.x;
      for (let at = start; at < start + rect.width; at++) {
        const pixel = pixels[at] as number;
        if (pixel >> 24 === -1) continue;
        pixels[at] = pixel < 0 ? pixel | 0xff000000 : 0;
        hasHoles ||= pixel >= 0;
      }
    }
    return hasHoles;
  }

  /** Where the incoming frame is transparent over something opaque, which drawing alone cannot undo. */
  private vanishing(within: Rect, under = this.layers.wanted): Rect {
    const incoming = signedOf(this.bitmaps.incoming);
    let found = NO_RECT;
    for (let y = within.y; y < within.y + within.height; y++) {
      let [left, right] = [-1, -1];
      for (let x = within.x, at = y * this.layers.width + x; x < within.x + within.width; x++, at++) {
        if (incoming[at] !== 0 || under[at] === 0) continue;
        if (left < 0) left = x;
        right = x + 1;
      }
      found = union(found, { x: left, y, width: right - left, height: 1 });
    }
    return found;
  }
}
