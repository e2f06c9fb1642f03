import { type Bitmap, crop } from "@teasr/encoder/frame";
import type { Stored } from "./take.ts";

/** The part of a picture's pixels that it shows. If that is all of them, it is the same bitmap. */
export function cropped(bitmap: Bitmap, { crop: area }: Stored): Bitmap {
  return !area || (area.width === bitmap.width && area.height === bitmap.height) ? bitmap : crop(bitmap, area);
}
