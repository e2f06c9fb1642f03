import type { Sharp } from "sharp";
import type { Bitmap, Size } from "./frame.ts";

/** Opens an image file's bytes, or raw pixels, in sharp, which is slow to load and so loads on first use. */
export async function openImage(source: Bitmap | Uint8Array, options: { page?: number } = {}): Promise<Sharp> {
  const { default: sharp } = await import("sharp");
  // Its cache would hold on to pictures that are never asked for twice.
  sharp.cache(false);
  if (source instanceof Uint8Array) return sharp(asStill(source), { limitInputPixels: 2 ** 29, ...options });
  const { width, height, data } = source;
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}

export async function toBitmap(image: Sharp): Promise<Bitmap> {
  const { data, info } = await image.toColourspace("srgb").ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

export async function decodeImage(bytes: Uint8Array): Promise<Bitmap> {
  return toBitmap(await openImage(bytes));
}

export async function resize(bitmap: Bitmap, { width, height }: Size): Promise<Bitmap> {
  if (width === bitmap.width && height === bitmap.height) return bitmap;
  return toBitmap((await openImage(bitmap)).resize(width, height, { fit: "fill", kernel: "lanczos3" }));
}

/** `size` scaled down to `width`, and never up. */
export function narrowed(size: Size, width = size.width): Size {
  if (width >= size.width) return { width: size.width, height: size.height };
  return { width, height: Math.max(1, Math.round((size.height * width) / size.width)) };
}

/** A PNG that is quick to make, for pictures that are only passing through. */
export async function quickPng(bitmap: Bitmap): Promise<Uint8Array> {
  return (await openImage(bitmap)).png({ compressionLevel: 1 }).toBuffer();
}

/** sharp refuses an animated AVIF by its brand, but can read its first picture. */
function asStill(file: Uint8Array): Uint8Array {
  if (Buffer.from(file.subarray(4, 12)).toString("latin1") !== "ftypavis") return file;
  return Buffer.concat([file.subarray(0, 8), Buffer.from("avif"), file.subarray(12)]);
}
