import { promisify } from "node:util";
import { crc32, deflate } from "node:zlib";
import { type Bitmap, isOpaque, pixelsOf } from "./frame.ts";
import { openImage } from "./image.ts";

/** The smallest lossless PNG that is quick to find. */
export async function encodePng(bitmap: Bitmap): Promise<Buffer> {
  const indexed = await encodeIndexed(bitmap);
  if (indexed) return indexed;
  const image = await openImage(bitmap);
  if (isOpaque(bitmap)) image.removeAlpha();
  // Text and flat colours pack best unfiltered, and photos best filtered.
  return image.png({ compressionLevel: 7, adaptiveFiltering: looksPhotographic(bitmap) }).toBuffer();
}

/** A PNG of at most 256 colours, and fewer the lower `quality` is. It is lossless where that is no larger. */
export async function encodePalettePng(bitmap: Bitmap, quality: number): Promise<Buffer> {
  const image = await openImage(bitmap);
  if (isOpaque(bitmap)) image.removeAlpha();
  // Only smooth areas are dithered. With few colours, that would double a gradient's bytes.
  const options = { palette: true, quality, dither: quality >= 60 ? 0.5 : 0, compressionLevel: 9 };
  const [exact, lossy] = await Promise.all([encodePng(bitmap), image.png(options).toBuffer()]);
  // An exact picture is worth a few bytes more.
  return exact.length <= lossy.length * 1.03 ? exact : lossy;
}

export function pngChunk(type: string, body: Uint8Array): Buffer {
  const chunk = Buffer.alloc(body.length + 12);
  chunk.writeUInt32BE(body.length);
  chunk.write(type, 4, "latin1");
  chunk.set(body, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), body.length + 8);
  return chunk;
}

// sharp's own palette mode quantises, and may shift colours even when they all fit.
async function encodeIndexed(bitmap: Bitmap): Promise<Buffer | undefined> {
  const { width, height } = bitmap;
  const pixels = pixelsOf(bitmap);
  const palette = new Map<number, number>();
  const rows = new Uint8Array((width + 1) * height);
  let [last, index] = [-1, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const pixel = pixels[y * width + x] as number;
      if (pixel !== last) {
        last = pixel;
        index = palette.get(pixel) ?? palette.size;
        if (index === 256) return undefined;
        palette.set(pixel, index);
      }
      rows[y * (width + 1) + 1 + x] = index;
    }
  }
  const colors = [...palette.keys()];
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 3, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const alphas = colors.slice(0, colors.findLastIndex((color) => color < 0xff000000) + 1).map((color) => color >>> 24);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    pngChunk("IHDR", header),
    pngChunk("PLTE", Uint8Array.from(colors.flatMap((color) => [color, color >> 8, color >> 16]))),
    ...(alphas.length ? [pngChunk("tRNS", Uint8Array.from(alphas))] : []),
    pngChunk("IDAT", await promisify(deflate)(rows, { level: 9 })),
    pngChunk("IEND", new Uint8Array()),
  ]);
}

/** Whether many pixels differ from both the one before and the one above, by a sample. */
function looksPhotographic(bitmap: Bitmap): boolean {
  const pixels = pixelsOf(bitmap);
  let [novel, seen] = [0, 0];
  for (let at = bitmap.width + 1; at < pixels.length; at += 37, seen++) {
    if (pixels[at] !== pixels[at - 1] && pixels[at] !== pixels[at - bitmap.width]) novel++;
  }
  return novel > seen * 0.2;
}
