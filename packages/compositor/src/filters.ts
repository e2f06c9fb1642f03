import {
  type Bitmap,
  copyRect,
  createBitmap,
  crop,
  fill,
  intersect,
  isEmpty,
  pixelOf,
  pixelsOf,
  type Rect,
  snapOut,
  wholeOf,
} from "@teasr/encoder/frame";
import type { TransitionStyle } from "./cues.ts";
import { ease } from "./motion.ts";
import { mix, resample } from "./resample.ts";

export interface Mask extends Rect {
  style: "block" | "blur" | "pixelate";
}

const BLOCK = pixelOf("#8f96a3");

/** Covers part of a picture. Blur and pixelate both start from cells too coarse to read text through. */
export function applyMask(bitmap: Bitmap, mask: Mask, scale: number): void {
  const area = intersect(snapOut(mask), wholeOf(bitmap));
  if (isEmpty(area)) return;
  if (mask.style === "block") {
    fill(bitmap, area, BLOCK);
    return;
  }
  const part = crop(bitmap, area);
  const cell = Math.round(Math.max(12 * scale, Math.min(area.width, area.height) / 6));
  const cells = averaged(part, cell);
  if (mask.style === "blur") resample(cells, wholeOf(cells), part, wholeOf(part));
  else
    pixelsOf(cells).forEach(
      (pixel, at) =>
        void fill(
          part,
          { x: (at % cells.width) * cell, y: Math.floor(at / cells.width) * cell, width: cell, height: cell },
          pixel,
        ),
    );
  copyRect(part, wholeOf(part), bitmap, area.x, area.y);
}

/** The picture part of the way from `from` to `to`, at the size of `to`. */
export function blendBetween(from: Bitmap, to: Bitmap, style: TransitionStyle, progress: number): Bitmap {
  const [share, result] = [ease(progress), createBitmap(to)];
  if (style === "slide-left" || style === "slide-up") {
    const [across, down] = style === "slide-left" ? [to.width, 0] : [0, to.height];
    const [dx, dy] = [Math.round(across * share), Math.round(down * share)];
    copyRect(from, wholeOf(from), result, -dx, -dy);
    copyRect(to, wholeOf(to), result, across - dx, down - dy);
    return result;
  }
  copyRect(from, wholeOf(from), result);
  const [pixels, next] = [pixelsOf(result), pixelsOf(to)];
  const part = Math.round(share * 256);
  for (let at = 0; at < pixels.length; at++) {
    const [a, b] = [pixels[at] as number, next[at] as number];
    // The colour of a transparent pixel means nothing, and must not tint the other.
    pixels[at] =
      a >>> 24 === b >>> 24
        ? mix(a, b, part)
        : (mix(a, b, part) & 0xff000000) |
          (mix(a, b, ((256 * (b >>> 24) * part) / ((a >>> 24) * (256 - part) + (b >>> 24) * part || 1)) | 0) &
            0xffffff);
  }
  const radius = style === "blur" ? Math.round((Math.sin(Math.PI * progress) * to.width) / 90) : 0;
  for (let pass = 0; radius > 0 && pass < 2; pass++) {
    blurLines(result, radius, to.height, to.width, to.width, 1);
    blurLines(result, radius, to.width, to.height, 1, to.width);
  }
  return result;
}

function averaged(bitmap: Bitmap, cell: number): Bitmap {
  const small = createBitmap({ width: Math.ceil(bitmap.width / cell), height: Math.ceil(bitmap.height / cell) });
  const [sums, counts] = [new Float64Array(small.data.length), new Float64Array(small.data.length)];
  bitmap.data.forEach((level, at) => {
    const [x, y] = [(at >> 2) % bitmap.width, Math.floor((at >> 2) / bitmap.width)];
    const slot = (Math.floor(y / cell) * small.width + Math.floor(x / cell)) * 4 + (at & 3);
    sums[slot] = (sums[slot] as number) + level;
    counts[slot] = (counts[slot] as number) + 1;
  });
  small.data.set(sums.map((sum, slot) => Math.round(sum / (counts[slot] as number))));
  return small;
}

/** A box blur along each of `count` lines of `length` pixels. */
function blurLines(
  { data }: Bitmap,
  radius: number,
  count: number,
  length: number,
  lineStep: number,
  step: number,
): void {
  const line = new Uint8Array(length);
  const width = 2 * radius + 1;
  for (let index = 0; index < count * 4; index++) {
    const start = (index >> 2) * lineStep * 4 + (index & 3);
    for (let at = 0; at < length; at++) line[at] = data[start + at * step * 4] as number;
    let sum = 0;
    for (let at = -radius; at <= radius; at++) sum += line[Math.max(0, Math.min(length - 1, at))] as number;
    for (let at = 0; at < length; at++) {
      data[start + at * step * 4] = sum / width + 0.5;
      sum += (line[Math.min(length - 1, at + radius + 1)] as number) - (line[Math.max(0, at - radius)] as number);
    }
  }
}
