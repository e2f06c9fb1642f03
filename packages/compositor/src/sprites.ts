import {
  type Bitmap,
  copyRect,
  createBitmap,
  intersect,
  isEmpty,
  NO_RECT,
  type Rect,
  signedOf,
  union,
  wholeOf,
} from "@teasr/encoder/frame";
import { over } from "./blend.ts";
import type { Graphics } from "./graphics.ts";
import type { Sprite } from "./overlays/overlay.ts";

const [MOST_CACHED, MOST_CACHED_BYTES] = [100, 32e6];

interface PlacedSprite {
  bitmap: Bitmap;
  rect: Rect;
  opacity: number;
  id: string;
}

/** Puts sprites over a stage, and takes them off again, touching only the pixels concerned. */
export class SpriteLayer {
  private readonly cache = new Map<string, Bitmap>();
  private output: Bitmap | undefined;
  private shown: PlacedSprite[] = [];

  constructor(
    private readonly graphics: Graphics,
    private readonly scale: number,
  ) {}

  /** `changed` is the part of `stage` that differs from the last call's. */
  show(stage: Bitmap, changed: Rect, sprites: Sprite[]): { bitmap: Bitmap; changed: Rect } {
    if (!this.output && sprites.length === 0) return { bitmap: stage, changed };
    const placed = sprites.map((sprite) => this.place(sprite));
    const only = (these: PlacedSprite[], those: PlacedSprite[]): PlacedSprite[] =>
      these.filter(({ id }) => !those.some((other) => other.id === id));
    const dirty = this.output
      ? [changed, ...[...only(placed, this.shown), ...only(this.shown, placed)].map(({ rect }) => rect)]
      : [wholeOf(stage)];
    this.output ??= createBitmap(stage);
    const areas = dirty.map((rect) => intersect(rect, wholeOf(stage)));
    for (const area of areas) {
      copyRect(stage, area, this.output);
      for (const sprite of placed) stamp(this.output, sprite, intersect(area, sprite.rect));
    }
    this.shown = placed;
    return { bitmap: this.output, changed: areas.reduce(union, NO_RECT) };
  }

  private place(sprite: Sprite): PlacedSprite {
    const { scale } = this;
    const rect = {
      x: Math.round(sprite.x * scale),
      y: Math.round(sprite.y * scale),
      width: Math.ceil(sprite.width * scale) || 1,
      height: Math.ceil(sprite.height * scale) || 1,
    };
    const bytes = [...this.cache.values()].reduce((sum, { data }) => sum + data.length, 0);
    if (!this.cache.has(sprite.key) && (this.cache.size > MOST_CACHED || bytes > MOST_CACHED_BYTES)) this.cache.clear();
    const bitmap = this.cache.get(sprite.key) ?? this.graphics.draw(rect, scale, sprite.figures());
    this.cache.set(sprite.key, bitmap);
    return { bitmap, rect, opacity: sprite.opacity, id: `${rect.x} ${rect.y} ${sprite.opacity} ${sprite.key}` };
  }
}

function stamp(target: Bitmap, { bitmap, rect, opacity }: PlacedSprite, area: Rect): void {
  if (isEmpty(area)) return;
  const [pixels, own] = [signedOf(target), signedOf(bitmap)];
  for (let y = area.y; y < area.y + area.height; y++) {
    for (let x = area.x, at = y * target.width + x; x < area.x + area.width; x++, at++) {
      pixels[at] = over(pixels[at] as number, own[(y - rect.y) * rect.width + x - rect.x] as number, opacity);
    }
  }
}
