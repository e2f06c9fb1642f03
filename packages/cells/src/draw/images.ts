import { openImage, toBitmap } from "@teasr/encoder";
import type { Bitmap } from "@teasr/encoder/frame";
import type { CellImage } from "../screen.ts";

/** A terminal's picture at `scale`. One that turns out to be broken is undefined. */
export async function drawCellImage(
  { bytes, raw, part, width, height }: CellImage,
  scale: { x: number; y: number },
): Promise<Bitmap | undefined> {
  try {
    const data = raw?.channels === 3 ? withAlpha(bytes) : bytes;
    const whole = await openImage(raw ? { width: raw.width, height: raw.height, data } : bytes);
    const size = [Math.max(1, Math.round(width * scale.x)), Math.max(1, Math.round(height * scale.y))] as const;
    return await toBitmap((part ? whole.extract(part) : whole).resize(...size, { fit: "fill" }));
  } catch {
    return undefined;
  }
}

function withAlpha(rgb: Uint8Array): Uint8Array {
  return new Uint8Array((rgb.length / 3) * 4).map((_, at) => (at % 4 === 3 ? 255 : (rgb[at - (at >> 2)] as number)));
}
