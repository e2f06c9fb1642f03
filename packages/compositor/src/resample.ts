import { type Bitmap, copyRect, type Rect, signedOf } from "@teasr/encoder/frame";

/** Fills `area` of `to` as if all of it showed `view` of `from`, which need not lie on whole pixels. */
export function resample(from: Bitmap, view: Rect, to: Bitmap, area: Rect): void {
  if (view.width === to.width && view.height === to.height && Number.isInteger(view.x) && Number.isInteger(view.y)) {
    copyRect(from, { ...area, x: area.x + view.x, y: area.y + view.y }, to, -view.x, -view.y);
    return;
  }
  const [source, target] = [signedOf(from), signedOf(to)];
  const [columns, rows] = [
    tapsOf(view.x, view.width / to.width, area.x, area.width, from.width),
    tapsOf(view.y, view.height / to.height, area.y, area.height, from.height),
  ];
  for (let y = 0; y < area.height; y++) {
    const top = (rows[y * 3] as number) * from.width;
    const bottom = (rows[y * 3 + 1] as number) * from.width;
    resampleRow(source, top, bottom, rows[y * 3 + 2] as number, columns, target, (area.y + y) * to.width + area.x);
  }
}

function resampleRow(
  source: Int32Array,
  top: number,
  bottom: number,
  down: number,
  columns: Int32Array,
  target: Int32Array,
  start: number,
): void {
  for (let tap = 0, at = start; tap < columns.length; tap += 3, at++) {
    const left = columns[tap] as number;
    const right = columns[tap + 1] as number;
    const a = source[top + left] as number;
    const b = source[top + right] as number;
    const c = source[bottom + left] as number;
    const d = source[bottom + right] as number;
    const across = columns[tap + 2] as number;
    target[at] = a === b && a === c && a === d ? a : mix(mix(a, b, across), mix(c, d, across), down);
  }
}

/** For each target pixel along one side: two source pixels, and the second's share in 256ths. */
function tapsOf(start: number, step: number, first: number, count: number, limit: number): Int32Array {
  const taps = new Int32Array(count * 3);
  for (let index = 0; index < count; index++) {
    const middle = start + (first + index + 0.5) * step - 0.5;
    // Past twice the size, two neighbours would miss what lies between one pair and the next.
    const [low, span] =
      step > 2 ? [Math.round(middle - step / 4), Math.round(step / 2)] : [Math.floor(middle + 1e-6), 1];
    const clamp = (at: number): number => Math.max(0, Math.min(limit - 1, at));
    taps.set(
      [clamp(low), clamp(low + span), Math.max(0, Math.min(256, Math.round(((middle - low) / span) * 256)))],
      index * 3,
    );
  }
  return taps;
}

/** From `a` to `b`, by a share in 256ths. */
export function mix(a: number, b: number, share: number): number {
  const rest = 256 - share;
  const redBlue = (Math.imul(a & 0xff00ff, rest) + Math.imul(b & 0xff00ff, share) + 0x800080) >>> 8;
  const greenAlpha = Math.imul((a >>> 8) & 0xff00ff, rest) + Math.imul((b >>> 8) & 0xff00ff, share) + 0x800080;
  return (redBlue & 0xff00ff) | (greenAlpha & 0xff00ff00);
}
