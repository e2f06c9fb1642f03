import { type Bitmap, pixelOf, type Rect, type Size, signedOf, snapOut } from "../frame.ts";

/** A picture in limited-range BT.709 with quarter-size colour, kept up to date one changed rectangle at a time. */
export class YuvPicture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
  private readonly matte: number;

  constructor({ width, height }: Size, matte: string) {
    // Quarter-size colour needs even sides. The last row and column repeat to fill them.
    this.width = width + (width % 2);
    this.height = height + (height % 2);
    this.data = new Uint8Array(this.width * this.height * 1.5);
    this.matte = pixelOf(matte) | 0;
  }

  update(bitmap: Bitmap, changed: Rect): void {
    const rect = snapOut(changed, 2);
    for (let y = rect.y; y < rect.y + rect.height; y += 2) this.updateRows(bitmap, y, rect.x, rect.x + rect.width);
  }

  private updateRows(bitmap: Bitmap, y: number, from: number, to: number): void {
    const { data, width, matte } = this;
    const pixels = signedOf(bitmap);
    const pairs = new Uint16Array(data.buffer);
    const plane = (width * this.height) >> 2;
    const top = y * bitmap.width;
    const bottom = Math.min(y + 1, bitmap.height - 1) * bitmap.width;
    const lastX = bitmap.width - 1;
    // Most blocks of a screen are all of one colour, and that of the block before.
    let flat = 0;
    let isFlat = false;
    let upper = 0;
    let lower = 0;
    let u = 0;
    let v = 0;
    for (let x = from, at = (y * width + x) >> 1, colorAt = 4 * plane + ((y * width + x * 2) >> 2); x < to; x += 2) {
      const right = x < lastX ? x + 1 : x;
      let a = pixels[top + x] as number;
      let b = pixels[top + right] as number;
      let c = pixels[bottom + x] as number;
      let d = pixels[bottom + right] as number;
      if (!isFlat || (a ^ flat) | (b ^ flat) | (c ^ flat) | (d ^ flat)) {
        flat = a;
        isFlat = !((a ^ b) | (a ^ c) | (a ^ d));
        if ((a & b & c & d) >> 24 !== -1) {
          a = flatten(a, matte);
          b = flatten(b, matte);
          c = flatten(c, matte);
          d = flatten(d, matte);
        }
        upper = luma(a) | (luma(b) << 8);
        lower = luma(c) | (luma(d) << 8);
        const redBlue = (a & 0xff00ff) + (b & 0xff00ff) + (c & 0xff00ff) + (d & 0xff00ff);
        const green = ((a & 0xff00) + (b & 0xff00) + (c & 0xff00) + (d & 0xff00)) >> 8;
        const red = redBlue & 0xffff;
        const blue = redBlue >> 16;
        u = (-6596 * red - 22188 * green + 28784 * blue + 0x2020000) >> 18;
        v = (28784 * red - 26145 * green - 2639 * blue + 0x2020000) >> 18;
      }
      pairs[at + (width >> 1)] = lower;
      pairs[at++] = upper;
      data[colorAt + plane] = v;
      data[colorAt++] = u;
    }
  }
}

/**
 * As `YuvPicture`, but with colour at full size, which keeps coloured text sharp. It has BT.601's matrix, since Chromium
 * shows strong blues some levels too dark by BT.709's.
 */
export class FullYuvPicture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
  private readonly matte: number;

  constructor({ width, height }: Size, matte: string) {
    [this.width, this.height, this.matte] = [width, height, pixelOf(matte) | 0];
    this.data = new Uint8Array(width * height * 3);
  }

  update(bitmap: Bitmap, changed: Rect): void {
    const { data, width, matte } = this;
    const [pixels, plane] = [signedOf(bitmap), width * this.height];
    for (let y = changed.y; y < changed.y + changed.height; y++) {
      for (let at = y * width + changed.x, end = at + changed.width; at < end; at++) {
        const rgb = flatten(pixels[at] as number, matte);
        const red = rgb & 0xff;
        const green = (rgb >> 8) & 0xff;
        const blue = rgb >> 16;
        data[at] = (16829 * red + 33039 * green + 6416 * blue + 0x108000) >> 16;
        data[at + plane] = (-9714 * red - 19070 * green + 28784 * blue + 0x808000) >> 16;
        data[at + 2 * plane] = (28784 * red - 24103 * green - 4681 * blue + 0x808000) >> 16;
      }
    }
  }
}

function luma(rgb: number): number {
  return (11966 * (rgb & 0xff) + 40254 * ((rgb >> 8) & 0xff) + 4064 * ((rgb >> 16) & 0xff) + 0x108000) >> 16;
}

function flatten(pixel: number, matte: number): number {
  const alpha = pixel >>> 24;
  if (alpha === 255) return pixel & 0xffffff;
  return over(pixel, matte, alpha, 0) | over(pixel, matte, alpha, 8) | over(pixel, matte, alpha, 16);
}

function over(pixel: number, matte: number, alpha: number, shift: number): number {
  return Math.round((((pixel >> shift) & 0xff) * alpha + ((matte >> shift) & 0xff) * (255 - alpha)) / 255) << shift;
}
