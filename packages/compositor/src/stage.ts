import {
  type Bitmap,
  copyRect,
  createBitmap,
  intersect,
  type Rect,
  type Size,
  signedOf,
  wholeOf,
} from "@teasr/encoder/frame";
import { drawBackdrop } from "./backdrop.ts";
import { over } from "./blend.ts";
import { backdropFigures, frameFigures, hasGround } from "./frames.ts";
import type { Graphics } from "./graphics.ts";
import { type Layout, layOut } from "./layout.ts";
import type { Labels, StageLook } from "./look.ts";

export interface StageOptions {
  graphics: Graphics;
  look: StageLook;
  scale: number;
  /** The largest surface that will be shown, in device pixels. */
  largest: Size;
}

/** The layout for a surface whose size is given in device pixels. */
export function layoutFor({ look, largest, scale }: StageOptions, surface: Size): Layout {
  const unscaled = ({ width, height }: Size): Size => ({ width: width / scale, height: height / scale });
  return layOut(look, unscaled(surface), unscaled(largest));
}

/** Puts surfaces into their frame. That is drawn again only for a new size or new labels. */
export class Stage {
  readonly size: Size;
  layout: Layout;
  private output: Bitmap | undefined;
  /** All that lies under the surface, unless there is nothing. */
  private under: Bitmap | undefined;
  private key = "";

  constructor(private readonly options: StageOptions) {
    this.layout = layoutFor(options, options.largest);
    const { width, height } = this.scaled(wholeOf(this.layout.size));
    this.size = { width, height };
  }

  get bitmap(): Bitmap {
    this.output ??= createBitmap(this.size);
    return this.output;
  }

  /** Whether nothing is drawn under the surface or around it. */
  get isBare(): boolean {
    const { look } = this.options;
    return !hasGround(look) && !look.radius && backdropFigures(look, this.layout).length === 0;
  }

  /** Returns the part of the stage that changed. */
  show(surface: Bitmap, changed: Rect, labels: Labels): Rect {
    const { frame } = this.options.look;
    const said = frame === "browser" ? (labels.address ?? labels.title) : frame === "window" && labels.title;
    const key = JSON.stringify([surface.width, surface.height, said, labels.colors]);
    if (this.key === key) return this.place(surface, changed);
    [this.key, this.layout] = [key, layoutFor(this.options, surface)];
    this.under = this.dress(labels);
    if (this.under) this.bitmap.data.set(this.under.data);
    else this.bitmap.data.fill(0);
    this.place(surface, wholeOf(surface));
    return wholeOf(this.bitmap);
  }

  private dress(labels: Labels): Bitmap | undefined {
    const { graphics, look, scale } = this.options;
    if (this.isBare) return undefined;
    const behind = backdropFigures(look, this.layout);
    const under = hasGround(look)
      ? graphics.draw(this.size, scale, frameFigures(graphics, look, this.layout, labels))
      : createBitmap(this.size);
    if (behind.length === 0) return under;
    const [pixels, back] = [signedOf(under), signedOf(drawBackdrop(graphics, this.size, scale, behind))];
    for (let at = 0; at < pixels.length; at++) pixels[at] = over(back[at] as number, pixels[at] as number, 1);
    return under;
  }

  private place(surface: Bitmap, changed: Rect): Rect {
    const { x, y } = this.scaled(this.layout.surface);
    const area = intersect({ ...changed, x: changed.x + x, y: changed.y + y }, wholeOf(this.bitmap));
    copyRect(surface, changed, this.bitmap, x, y);
    if (!this.under) return area;
    if (this.options.look.isSeeThrough) this.blend(this.under, area, () => 1);
    const glass = this.scaled(this.layout.glass);
    const radius = Math.min(this.layout.radius * this.options.scale, glass.width / 2, glass.height / 2);
    const side = Math.ceil(radius);
    for (const [isRight, isLow] of [
      [0, 0],
      [1, 0],
      [0, 1],
      [1, 1],
    ]) {
      const [left, top] = [glass.x + (isRight ? glass.width - side : 0), glass.y + (isLow ? glass.height - side : 0)];
      const [centerX, centerY] = [left + (isRight ? side - radius : radius), top + (isLow ? side - radius : radius)];
      const coverage = (x: number, y: number): number =>
        Math.max(0, Math.min(1, radius + 0.5 - Math.hypot(x + 0.5 - centerX, y + 0.5 - centerY)));
      this.blend(this.under, intersect({ x: left, y: top, width: side, height: side }, area), coverage);
    }
    return area;
  }

  /** Lets `under` show through the stage's pixels in `area`. */
  private blend(under: Bitmap, area: Rect, opacityAt: (x: number, y: number) => number): void {
    const [pixels, beneath] = [signedOf(this.bitmap), signedOf(under)];
    for (let y = area.y; y < area.y + area.height; y++) {
      for (let x = area.x, at = y * under.width + x; x < area.x + area.width; x++, at++) {
        pixels[at] = over(beneath[at] as number, pixels[at] as number, opacityAt(x, y));
      }
    }
  }

  private scaled({ x, y, width, height }: Rect): Rect {
    const at = (length: number): number => Math.round(length * this.options.scale);
    return { x: at(x), y: at(y), width: at(width), height: at(height) };
  }
}
