import type { FileScene } from "@teasr/config";
import { quickPng } from "@teasr/encoder";
import { type Bitmap, intersect, isEmpty, type Size, wholeOf } from "@teasr/encoder/frame";
import type { Picture } from "@teasr/take";

/** The size at which something of size `own` shows, in device pixels: its own, or the largest that fits the viewport. */
export function fittedSize(own: Size, { viewport, scale, page }: FileScene): Size {
  const across = viewport.width / own.width;
  const factor =
    (viewport.chosen ? (page.fullPage ? across : Math.min(across, viewport.height / own.height)) : 1) * scale;
  const size = {
    width: Math.max(1, Math.round(own.width * factor)),
    height: Math.max(1, Math.round(own.height * factor)),
  };
  if (size.width * size.height > 2 ** 28)
    throw new Error(
      `the picture would be ${size.width}x${size.height}, which is too large. Set "viewport", or lower "scale".`,
    );
  return size;
}

export async function clippedPicture(bitmap: Bitmap, { page: { clip }, scale }: FileScene): Promise<Picture> {
  const at = (length: number): number => Math.round(length * scale);
  const crop =
    clip &&
    intersect({ x: at(clip.x), y: at(clip.y), width: at(clip.width), height: at(clip.height) }, wholeOf(bitmap));
  if (crop && isEmpty(crop))
    throw new Error(`"clip" lies outside the picture, which is ${bitmap.width / scale}x${bitmap.height / scale}`);
  return { png: await quickPng(bitmap), crop };
}
