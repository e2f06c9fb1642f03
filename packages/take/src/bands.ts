import { crc32 } from "node:zlib";
import { type Bitmap, type Size, signedOf } from "@teasr/encoder/frame";

// A picture is cut into bands across, so that a frame costs only those that have changed.
export const BAND_ROWS = 16;

// A band is packed as 32-bit words: a count with one of these in its low bits, and then that many pixels, one, or none.
const [LITERAL, RUN, AS_ABOVE] = [0, 1, 2];
const SHORTEST_MATCH = 3;

/** It is never changed, so the same object means the same pixels. */
export interface Band {
  packed: Uint8Array;
  /** The checksum of its pixels. */
  sum: number;
}

export interface Bands extends Size {
  all: Band[];
}

let scratch = new Int32Array(0);

/** `strip` has at most `BAND_ROWS` rows. */
export function packBand(strip: Bitmap): Band {
  const [pixels, { width }] = [signedOf(strip), strip];
  if (scratch.length < 2 * pixels.length + 2) scratch = new Int32Array(2 * pixels.length + 2);
  const [words, end] = [scratch, pixels.length];
  let [length, literal] = [0, -1];
  for (let at = 0; at < end; ) {
    const pixel = pixels[at] as number;
    let [to, kind] = [at, AS_ABOVE];
    if (at >= width) while (to < end && pixels[to] === pixels[to - width]) to++;
    if (to - at < SHORTEST_MATCH) for ([to, kind] = [at + 1, RUN]; to < end && pixels[to] === pixel; ) to++;
    if (to - at >= SHORTEST_MATCH) {
      words[length++] = ((to - at) << 2) | kind;
      if (kind === RUN) words[length++] = pixel;
      at = to;
      literal = -1;
      continue;
    }
    if (literal < 0) {
      literal = length++;
      words[literal] = LITERAL;
    }
    words[literal] = (words[literal] as number) + 4;
    words[length++] = pixel;
    at++;
  }
  return { packed: new Uint8Array(words.buffer.slice(0, length * 4)), sum: crc32(strip.data) };
}

export function unpackBand(packed: Uint8Array, strip: Bitmap): void {
  const [pixels, { width }] = [signedOf(strip), strip];
  const words = new Int32Array(packed.buffer, packed.byteOffset, packed.length / 4);
  for (let next = 0, at = 0; next < words.length; ) {
    const word = words[next++] as number;
    const end = at + (word >> 2);
    if ((word & 3) === LITERAL) while (at < end) pixels[at++] = words[next++] as number;
    else if ((word & 3) === AS_ABOVE) for (; at < end; at++) pixels[at] = pixels[at - width] as number;
    else for (const pixel = words[next++] as number; at < end; at++) pixels[at] = pixel;
  }
}

export function bitmapOf({
  width,
  height,
  all,
}: Pick<Bands, "width" | "height"> & { all: Pick<Band, "packed">[] }): Bitmap {
  const bitmap = { width, height, data: Buffer.allocUnsafeSlow(width * height * 4) };
  for (const [band, { packed }] of all.entries()) unpackBand(packed, stripOf(bitmap, band));
  return bitmap;
}

/** The rows of a bitmap that one band has, which share its memory. */
export function stripOf({ width, height, data }: Bitmap, band: number): Bitmap {
  const [from, to] = [band * BAND_ROWS, Math.min(height, (band + 1) * BAND_ROWS)];
  return { width, height: to - from, data: data.subarray(from * width * 4, to * width * 4) };
}

/** A digest of a picture's pixels, which is the same however they were stored. Fingerprints hold it, so it must not change. */
export function pixelDigestOf(picture: Bitmap | Bands): string {
  const sums =
    "all" in picture
      ? picture.all.map(({ sum }) => sum)
      : Array.from({ length: Math.ceil(picture.height / BAND_ROWS) }, (_, band) => crc32(stripOf(picture, band).data));
  return `${picture.width}x${picture.height} ${crc32(sums.join())}`;
}
