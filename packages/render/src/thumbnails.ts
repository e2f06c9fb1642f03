import type { Scene } from "@teasr/config";
import { type Bitmap, createBitmap, crop, type Rect, signedOf, wholeOf } from "@teasr/encoder/frame";
import { canRepaint, type Spool, type Stored } from "@teasr/take";

/** A thumbnail has one pixel for this many a side, at scale 1. */
export const GRAIN = 4;

/** Makes thumbnails of a film's pictures. From one in bands to the next, only what has changed is shrunk again. */
export class Thumbnails {
  private last: { picture: Stored; grain: number; bitmap: Bitmap; thumbnail: Bitmap } | undefined;

  constructor(private readonly spool: Spool) {}

  /** Several scenes may share a spool, each at its own scale. */
  async of(picture: Stored, scene: Scene): Promise<Bitmap> {
    const [spool, grain] = [this.spool, GRAIN * scene.scale * scene.density];
    const last = this.last?.grain === grain ? this.last : undefined;
    if (last?.picture.hash === picture.hash) return last.thumbnail;
    if (last && canRepaint(last.picture, picture)) {
      const thumbnail = crop(last.thumbnail, wholeOf(last.thumbnail));
      shrink(last.bitmap, spool.repaint(last.bitmap, last.picture, picture), thumbnail);
      this.last = { ...last, picture, thumbnail };
      return thumbnail;
    }
    const whole = await spool.bitmap(picture);
    const bitmap = picture.crop ? crop(whole, picture.crop) : whole;
    const shrunk = (length: number): number => Math.max(1, Math.round(length / grain));
    const thumbnail = createBitmap({ width: shrunk(bitmap.width), height: shrunk(bitmap.height) });
    shrink(bitmap, wholeOf(bitmap), thumbnail);
    this.last = { picture, grain, bitmap, thumbnail };
    return thumbnail;
  }
}

/** Sets each pixel of `to` that `area` of `from` reaches into to the mean of those that it stands for. */
function shrink(from: Bitmap, area: Rect, to: Bitmap): void {
  const [source, target] = [signedOf(from), signedOf(to)];
  const [across, down] = [from.width / to.width, from.height / to.height];
  const right = Math.min(to.width, Math.ceil((area.x + area.width) / across) + 1);
  const bottom = Math.min(to.height, Math.ceil((area.y + area.height) / down) + 1);
  for (let y = Math.floor(area.y / down); y < bottom; y++) {
    const [top, foot] = [Math.floor(y * down), Math.floor((y + 1) * down + 1e-6)];
    for (let x = Math.floor(area.x / across); x < right; x++) {
      const left = Math.floor(x * across);
      target[y * to.width + x] = meanOf(source, from.width, left, Math.floor((x + 1) * across + 1e-6), top, foot);
    }
  }
}

function meanOf(pixels: Int32Array, width: number, left: number, right: number, top: number, bottom: number): number {
  let red = 0;
  let green = 0;
  let blue = 0;
  let alpha = 0;
  for (let row = top * width; row < bottom * width; row += width) {
    // Two sums share a number, which has room for those of one row.
    let redBlue = 0;
    let greenAlpha = 0;
    for (let at = row + left; at < row + right; at++) {
      redBlue += (pixels[at] as number) & 0xff00ff;
      greenAlpha += ((pixels[at] as number) >> 8) & 0xff00ff;
    }
    red += redBlue & 0xffff;
    blue += redBlue >> 16;
    green += greenAlpha & 0xffff;
    alpha += greenAlpha >> 16;
  }
  const count = (right - left) * (bottom - top);
  return (red / count) | ((green / count) << 8) | ((blue / count) << 16) | ((alpha / count) << 24);
}
