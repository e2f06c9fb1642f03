import type { Bitmap, Size } from "./frame.ts";
import { openImage, toBitmap } from "./image.ts";

// Reads users' image files, which may be rotated by EXIF or damaged. `path` is only for the error.

export async function imageSize(bytes: Uint8Array, path: string): Promise<Size> {
  return (await (await openImage(bytes)).metadata().catch(() => notAnImage(path))).autoOrient;
}

export async function drawImage(bytes: Uint8Array, path: string, size: Size): Promise<Bitmap> {
  return toBitmap((await openImage(bytes)).autoOrient().resize({ ...size, fit: "fill" })).catch(() => notAnImage(path));
}

function notAnImage(path: string): never {
  throw new Error(`${path} is damaged, or is not a picture that teasr can read`);
}
