import { type Bitmap, createBitmap, pixelsOf, type Rect, type Size } from "@teasr/encoder/frame";

/** Dither and a codec's noise move single pixels, and cancel out nearby. A change moves a pixel far, or a whole patch. */
const [FAR, NEARBY, PATCH] = [48, 8, 7];
const PATCH_RADIUS = 3;

const MARK = 0xff2020e0;

/** The second picture, faded, with what differs from the first in red, and how many pixels that is. */
export function markDifference(a: Bitmap, b: Bitmap, isLossy: boolean): { picture: Bitmap; count: number } {
  const picture = createBitmap({ width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) });
  const [pixels, before, after] = [pixelsOf(picture), pixelsOf(a), pixelsOf(b)];
  const [width, height] = [Math.min(a.width, b.width), Math.min(a.height, b.height)];
  const meanShift = (x: number, y: number, radius: number): number => {
    let most = 0;
    for (let channel = 0; channel < 4; channel++) {
      let [sum, count] = [0, 0];
      for (let row = Math.max(0, y - radius); row <= Math.min(height - 1, y + radius); row++)
        for (let column = Math.max(0, x - radius); column <= Math.min(width - 1, x + radius); column++, count++)
          sum +=
            (a.data[(row * a.width + column) * 4 + channel] as number) -
            (b.data[(row * b.width + column) * 4 + channel] as number);
      most = Math.max(most, Math.abs(sum) / count);
    }
    return most;
  };
  const isChanged = (x: number, y: number): boolean => {
    if (x >= width || y >= height) return true;
    if (before[y * a.width + x] === after[y * b.width + x]) return false;
    const own = meanShift(x, y, 0);
    if (!isLossy) return own > 1;
    return own >= FAR
      ? own >= 2 * FAR || meanShift(x, y, 1) >= NEARBY
      : own >= PATCH && meanShift(x, y, PATCH_RADIUS) >= PATCH;
  };
  const isDark = (b.data[(Math.floor(b.height * 0.8) * b.width + Math.floor(b.width * 0.8)) * 4 + 1] ?? 0) < 128;
  let count = 0;
  for (let at = 0; at < pixels.length; at++) {
    const [x, y] = [at % picture.width, Math.floor(at / picture.width)];
    const green = ((x < b.width ? (after[y * b.width + x] ?? 0) : 0) >> 8) & 0xff;
    const grey = 170 + Math.floor((isDark ? 255 - green : green) / 3);
    const isMarked = isChanged(x, y);
    pixels[at] = isMarked ? MARK : 0xff000000 | (grey * 0x010101);
    count += Number(isMarked);
  }
  return { picture, count };
}

/** The part of a marked difference in which its first changes lie, with some of their surroundings. It is at least `least`, and at most twice as high. */
export function changedPart(difference: Bitmap, least: Size): Rect {
  const [{ width, height }, pixels, air] = [difference, pixelsOf(difference), Math.round(least.height / 6)];
  const top = Math.floor(Math.max(0, pixels.indexOf(MARK)) / width);
  let [left, right, bottom] = [width, 0, top];
  for (let y = top; y < Math.min(height, top + 2 * (least.height - air)); y++) {
    const row = pixels.subarray(y * width, (y + 1) * width);
    if (row.includes(MARK))
      [left, right, bottom] = [Math.min(left, row.indexOf(MARK)), Math.max(right, row.lastIndexOf(MARK)), y];
  }
  const around = (from: number, to: number, shortest: number, all: number): [start: number, length: number] => {
    const length = Math.round(Math.min(all, Math.max(shortest, to - from + 2 * air)));
    return [Math.max(0, Math.min(all - length, Math.round((from + to - length) / 2))), length];
  };
  const [[x, across], [y, down]] = [
    around(Math.min(left, right), right, least.width, width),
    around(top, bottom, least.height, height),
  ];
  return { x, y, width: across, height: down };
}
