import type { Bitmap, Rect } from "@teasr/encoder/frame";

const [COLUMNS, ROWS] = [12, 8];
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
// Tolerances, in units of 4 colour levels. Other fonts move a chart's axes a little, and darken or lighten its labels.
const [MOST_LIGHT, LEAST_HUE, HUE_SHARE] = [16, 2, 0.25];

/**
 * The mean colours of a chart or a canvas, in a coarse grid. `share` is its place, in fractions of the picture's sides.
 */
export function colorGridOf({ data, width, height }: Bitmap, share: Rect): string {
  const edge = (start: number, length: number, part: number, side: number): number =>
    Math.max(0, Math.min(side, Math.round((start + length * part) * side)));
  let grid = "";
  for (let cell = 0; cell < COLUMNS * ROWS; cell++) {
    const [column, row] = [cell % COLUMNS, Math.floor(cell / COLUMNS)];
    const [left = 0, right = 0] = [column, column + 1].map((at) => edge(share.x, share.width, at / COLUMNS, width));
    const [top = 0, bottom = 0] = [row, row + 1].map((at) => edge(share.y, share.height, at / ROWS, height));
    for (let channel = 0; channel < 3; channel++) {
      let sum = 0;
      for (let y = top; y < bottom; y++)
        for (let x = left; x < right; x++) sum += data[(y * width + x) * 4 + channel] as number;
      grid += DIGITS.charAt(sum / Math.max(1, (right - left) * (bottom - top)) / 4);
    }
  }
  return grid;
}

/** Text is mostly grey, so hue is held to a finer measure than lightness is. */
export function areAlike(a: string, b: string): boolean {
  const [first = [], second = []] = [a, b].map((grid) =>
    (grid.match(/.../g) ?? []).map((cell) => {
      const [red = 0, green = 0, blue = 0] = [...cell].map((digit) => DIGITS.indexOf(digit));
      return [green, red - green, blue - green] as const;
    }),
  );
  const hues = first.flatMap(([, red, blue]) => [red, blue]);
  const mostHue = Math.max(LEAST_HUE, HUE_SHARE * Math.max(...hues.map(Math.abs)));
  return first.every((cell, index) =>
    cell.every(
      (level, channel) => Math.abs(level - (second[index]?.[channel] ?? 0)) <= (channel ? mostHue : MOST_LIGHT),
    ),
  );
}
