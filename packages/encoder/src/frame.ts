export interface Size {
  width: number;
  height: number;
}

export interface Rect extends Size {
  x: number;
  y: number;
}

/** RGBA, with alpha not premultiplied. */
export interface Bitmap extends Size {
  data: Uint8Array;
}

/** One picture of a film. Its bitmap is on loan: the source draws the next frame over it. */
export interface Frame {
  bitmap: Bitmap;
  /** Holds every pixel that differs from the frame before. */
  changed: Rect;
  /** In milliseconds. */
  duration: number;
  /** Whether the camera moves both into this frame and out of it. */
  isCameraMoving?: boolean;
}

export const NO_RECT: Rect = { x: 0, y: 0, width: 0, height: 0 };

export function createBitmap({ width, height }: Size): Bitmap {
  return { width, height, data: new Uint8Array(width * height * 4) };
}

/** One number for each pixel, as `0xAABBGGRR`. */
export function pixelsOf({ data }: Bitmap): Uint32Array {
  return new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
}

/** As `pixelsOf`, for tight loops: V8 is slow with numbers that do not fit 31 bits and a sign. */
export function signedOf({ data }: Bitmap): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset, data.length / 4);
}

export function isOpaque(bitmap: Bitmap): boolean {
  const pixels = signedOf(bitmap);
  let all = -1;
  for (let at = 0; at < pixels.length; at++) all &= pixels[at] as number;
  return all >> 24 === -1;
}

/** `#rrggbb` as an opaque pixel. */
export function pixelOf(color: string): number {
  const rgb = Number.parseInt(color.slice(1, 7), 16);
  return (0xff000000 | ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16)) >>> 0;
}

export function wholeOf({ width, height }: Size): Rect {
  return { x: 0, y: 0, width, height };
}

export function isEmpty({ width, height }: Size): boolean {
  return width <= 0 || height <= 0;
}

export function union(a: Rect, b: Rect): Rect {
  if (isEmpty(a) || isEmpty(b)) return isEmpty(a) ? b : a;
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  const [right, bottom] = [Math.max(a.x + a.width, b.x + b.width), Math.max(a.y + a.height, b.y + b.height)];
  return { x, y, width: right - x, height: bottom - y };
}

export function meets(a: Rect, b: Rect): boolean {
  return !isEmpty(intersect(a, b));
}

export function intersect(a: Rect, b: Rect): Rect {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const [right, bottom] = [Math.min(a.x + a.width, b.x + b.width), Math.min(a.y + a.height, b.y + b.height)];
  return right > x && bottom > y ? { x, y, width: right - x, height: bottom - y } : NO_RECT;
}

/** The smallest rectangle on a grid of `step` pixels that holds `rect`. */
export function snapOut(rect: Rect, step = 1): Rect {
  const [x, y] = [Math.floor(rect.x / step) * step, Math.floor(rect.y / step) * step];
  const up = (edge: number): number => Math.ceil(edge / step) * step;
  return { x, y, width: up(rect.x + rect.width) - x, height: up(rect.y + rect.height) - y };
}

export function scaleRect({ x, y, width, height }: Rect, factor: number): Rect {
  return { x: x * factor, y: y * factor, width: width * factor, height: height * factor };
}

export function fill(bitmap: Bitmap, rect: Rect, pixel: number): void {
  const { x, y, width, height } = intersect(rect, wholeOf(bitmap));
  const pixels = pixelsOf(bitmap);
  for (let row = y; row < y + height; row++) pixels.fill(pixel, row * bitmap.width + x, row * bitmap.width + x + width);
}

/** Copies `rect` of `from`, moved by `dx` and `dy`. What falls outside either bitmap is left out. */
export function copyRect(from: Bitmap, rect: Rect, to: Bitmap, dx = 0, dy = 0): void {
  const { x, y, width, height } = intersect(intersect(rect, wholeOf(from)), { ...wholeOf(to), x: -dx, y: -dy });
  for (let row = y; row < y + height; row++) {
    const start = (row * from.width + x) * 4;
    to.data.set(from.data.subarray(start, start + width * 4), ((row + dy) * to.width + x + dx) * 4);
  }
}

export function crop(from: Bitmap, rect: Rect): Bitmap {
  const part = createBitmap(rect);
  copyRect(from, rect, part, -rect.x, -rect.y);
  return part;
}

/** The smallest rectangle that holds every difference inside `within`, between two bitmaps of one size. */
export function difference(a: Bitmap, b: Bitmap, within: Rect = wholeOf(a)): Rect {
  const [pixelsA, pixelsB] = [pixelsOf(a), pixelsOf(b)];
  const bytesA = Buffer.from(a.data.buffer, a.data.byteOffset, a.data.length);
  let [left, right, top, bottom] = [within.x + within.width, within.x, -1, -1];
  for (let y = within.y; y < within.y + within.height; y++) {
    const row = y * a.width;
    const [start, end] = [(row + within.x) * 4, (row + within.x + within.width) * 4];
    if (bytesA.compare(b.data, start, end, start, end) === 0) continue;
    if (top < 0) top = y;
    bottom = y + 1;
    for (let x = within.x; x < left; x++) if (pixelsA[row + x] !== pixelsB[row + x]) left = x;
    for (let x = within.x + within.width - 1; x >= right; x--) if (pixelsA[row + x] !== pixelsB[row + x]) right = x + 1;
  }
  return top < 0 ? NO_RECT : { x: left, y: top, width: right - left, height: bottom - top };
}
