import type { FilmOptions } from "../film.ts";
import {
  type Bitmap,
  copyRect,
  createBitmap,
  difference,
  type Frame,
  fill,
  isEmpty,
  NO_RECT,
  pixelOf,
  type Rect,
  signedOf,
  union,
  wholeOf,
} from "../frame.ts";
import { makePatch, type Tuning } from "./patch.ts";
import type { Layers } from "./runs.ts";
import { GifWriter } from "./writer.ts";

// Browsers show a delay under 20 ms as 100 ms.
const MIN_DELAY_CS = 2;

// A large change that shows no longer than this is a step in a scroll or a fade.
const BRIEF_CS = 5;
const ROUGHNESS = 9;
const LARGE_MOTION = 100_000;
// A GIF cannot describe motion, so each frame of a camera move costs a whole picture. Those come less often, and rougher.
const CAMERA_MOVE_CS = 7;
const SWEPT_ROUGHNESS = 32;

export type GifOptions = Pick<FilmOptions, "path" | "width" | "height" | "quality" | "fast" | "repeat" | "exactColors">;

/** The changed part of a frame. */
export interface GifChange extends Pick<Frame, "duration" | "isCameraMoving"> {
  part: Bitmap;
  x: number;
  y: number;
}

/** Holds each frame back until the next differs from it, since only then are its delay and disposal known. */
export class GifEncoder {
  private readonly writer: GifWriter;
  private readonly tuning: Omit<Tuning, "isRough" | "mostFlats">;
  private rough = NO_RECT;
  private readonly layers: Layers;
  private readonly bitmaps: Record<"incoming" | "wanted" | "before" | "shown", Bitmap>;
  private readonly incoming: Int32Array;
  private held: Rect;
  private readonly thinsSweeps: boolean;
  private isCameraMoving = false;
  private time = 0;
  private writtenCs = 0;

  constructor(options: GifOptions) {
    const { quality = 90, fast = false, repeat = 0 } = options;
    this.writer = new GifWriter(options.path, options, repeat);
    this.thinsSweeps = quality <= 90;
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
    this.incoming = signedOf(this.bitmaps.incoming);
    this.held = wholeOf(options);
  }

  add({ part, x, y, duration, isCameraMoving = false }: GifChange): void {
    const { incoming, wanted } = this.bitmaps;
    copyRect(part, wholeOf(part), incoming, x, y);
    const place = { ...wholeOf(part), x, y };
    let hasHoles = false;
    for (let y = place.y; y < place.y + place.height; y++)
      if (snapAlpha(this.incoming, y * incoming.width + place.x, place.width)) hasHoles = true;
    const changed = difference(incoming, wanted, place);
    if (!isEmpty(changed)) {
      if (this.heldDelay() >= (this.isCameraMoving && isCameraMoving ? CAMERA_MOVE_CS : MIN_DELAY_CS))
        this.flush(hasHoles ? this.vanishing(changed) : NO_RECT);
      // A frame too brief to show is dropped, unless it is the only one that can clear what must vanish.
      else if (hasHoles && !isEmpty(this.vanishing(changed, this.layers.before))) this.flush(this.vanishing(changed));
      copyRect(incoming, changed, wanted);
      this.held = union(this.held, changed);
      this.isCameraMoving = isCameraMoving && this.thinsSweeps;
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
    const isRough =
      !isLast &&
      this.writtenCs > 0 &&
      delay <= (this.isCameraMoving ? 2 * BRIEF_CS : BRIEF_CS) &&
      width * height > LARGE_MOTION;
    const rect = union(union(this.held, vanishing), isRough ? NO_RECT : this.rough);
    const isCameraMoving = isRough && this.isCameraMoving;
    const tolerance = this.tuning.tolerance * (isCameraMoving ? SWEPT_ROUGHNESS : isRough ? ROUGHNESS : 1);
    const tuning = { ...this.tuning, isRough, tolerance, mostFlats: isCameraMoving ? 4 : 48 };
    const clears = !isEmpty(vanishing);
    const patch = makePatch(this.layers, rect, tuning);
    this.rough = isRough ? union(this.rough, patch.isExact ? NO_RECT : rect) : NO_RECT;
    this.writer.addFrame(rect, patch, delay, clears);
    this.writtenCs += delay;
    this.held = clears ? rect : NO_RECT;
    if (clears) for (const bitmap of [this.bitmaps.before, this.bitmaps.shown]) fill(bitmap, rect, 0);
  }

  /** Where the incoming frame is transparent over something opaque, which drawing alone cannot undo. */
  private vanishing(within: Rect, under = this.layers.wanted): Rect {
    const { incoming } = this;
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

/**
 * GIF has no partial alpha. Edge pixels keep their own colour, with no matte, so they suit any page. True if any of the
 * pixels is transparent.
 */
function snapAlpha(pixels: Int32Array, start: number, count: number): boolean {
  const end = start + count;
  let all = -1;
  for (let at = start; at < end; at++) all &= pixels[at] as number;
  if (all >> 24 === -1) return false;
  for (let at = start; at < end; at++)
    pixels[at] = (pixels[at] as number) < 0 ? (pixels[at] as number) | 0xff000000 : 0;
  return all >= 0;
}
