import type { Bitmap } from "@teasr/encoder/frame";
import { difference } from "@teasr/encoder/frame";

// Anti-aliasing moves an edge pixel by a small share of the contrast around it. Another glyph moves some by most of it.
const NOISE_SHARE = 0.25;
// Dither and rounding move any pixel by this much.
const NOISE_FLOOR = 1;
// A real change of an edge's colour moves nearly all edge pixels. Noise is allowed in no more than these.
const MOST_NOISY_SHARE = 0.02;

/** Whether two pictures differ by no more than anti-aliasing noise. */
export function differOnlyByNoise(a: Bitmap, b: Bitmap): boolean {
  if (a.width !== b.width || a.height !== b.height) return false;
  const area = difference(a, b);
  let noisy = 0;
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x; x < area.x + area.width; x++) {
      let away = 0;
      for (let at = (y * a.width + x) * 4, end = at + 4; at < end; at++)
        away = Math.max(away, Math.abs((a.data[at] as number) - (b.data[at] as number)));
      if (away <= NOISE_FLOOR) continue;
      if (away > NOISE_SHARE * Math.min(contrastAt(a, x, y), contrastAt(b, x, y))) return false;
      noisy++;
    }
  }
  return noisy <= Math.max(2000, a.width * a.height * MOST_NOISY_SHARE);
}

function contrastAt({ data, width, height }: Bitmap, x: number, y: number): number {
  let most = 0;
  for (let channel = 0; channel < 4; channel++) {
    let [low, high] = [255, 0];
    for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
        const level = data[(row * width + column) * 4 + channel] as number;
        low = Math.min(low, level);
        high = Math.max(high, level);
      }
    }
    most = Math.max(most, high - low);
  }
  return most;
}
