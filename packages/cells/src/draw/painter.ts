import {
  type Bitmap,
  createBitmap,
  crop,
  fill,
  NO_RECT,
  pixelOf,
  pixelsOf,
  type Rect,
  type Size,
  signedOf,
  union,
} from "@teasr/encoder/frame";
import type { Typeface } from "../fonts/typeface.ts";
import type { ImageStrip, Line, Screen } from "../screen.ts";
import { type TerminalTheme, themeOf } from "../themes.ts";
import { drawCellImage } from "./images.ts";
import { marksOf, type RowMarks } from "./marks.ts";
import type { Metrics } from "./rules.ts";
import { COVERAGE_LEVELS, type Tile, Tiles } from "./tiles.ts";

/** Draws screens as pixels, one over another, touching only the rows that differ. */
export class Painter {
  readonly metrics: Metrics;
  private readonly tiles: Tiles;
  hasBrokenImage = false;
  private readonly images = new Map<string, Bitmap | undefined>();
  private palette: string | undefined;
  private bitmap: Bitmap = createBitmap(NO_RECT);
  private rows: { line: Line; cursor: string; reach: number }[] = [];

  constructor(
    private readonly typeface: Typeface,
    private readonly theme: TerminalTheme,
    scale: number,
  ) {
    this.metrics = typeface.metrics(scale);
    this.tiles = new Tiles(typeface, this.metrics);
  }

  sizeOf(cols: number, rows: number): Size {
    return { width: cols * this.metrics.width, height: rows * this.metrics.height };
  }

  /** Decodes a screen's pictures, which `paint` leaves out otherwise. */
  async prepare({ images = {} }: Screen): Promise<void> {
    const cell = this.typeface.metrics(1);
    const scale = { x: this.metrics.width / cell.width, y: this.metrics.height / cell.height };
    for (const key of this.images.keys()) if (!(key in images)) this.images.delete(key);
    for (const [key, image] of Object.entries(images)) {
      if (!this.images.has(key)) this.images.set(key, await drawCellImage(image, scale));
      this.hasBrokenImage ||= !this.images.get(key);
    }
  }

  /** The bitmap is drawn over by the next call. */
  paint({ cols, lines, cursor, colors }: Screen): { bitmap: Bitmap; changed: Rect } {
    const palette = JSON.stringify(colors);
    if (palette !== this.palette) [this.palette, this.rows] = [palette, []];
    const theme = themeOf({ colors }, this.theme);
    const size = this.sizeOf(cols, lines.length);
    if (size.width !== this.bitmap.width || size.height !== this.bitmap.height)
      [this.bitmap, this.rows] = [createBitmap(size), []];
    let changed = NO_RECT;
    lines.forEach((line, y) => {
      const own = cursor?.y === y ? cursor : undefined;
      const [before, key] = [this.rows[y], own ? `${own.x} ${own.shape}` : ""];
      if (before?.cursor === key && before.line === line) return;
      // A glyph may lean up to three cells out of its own.
      const reach =
        (Math.max(
          own?.x ?? 0,
          line.strips ? cols : 0,
          line.spans.reduce((sum, span) => sum + span.cells.length, 0),
        ) +
          3) *
        this.metrics.width;
      this.rows[y] = { line, cursor: key, reach };
      const row = { x: 0, y: y * this.metrics.height, width: size.width, height: this.metrics.height };
      fill(this.bitmap, row, pixelOf(theme.background));
      for (const strip of line.strips ?? []) this.paintStrip(strip, row);
      this.paintRow(marksOf(line, own, theme, this.metrics, this.typeface.choice.ligatures), row);
      changed = union(changed, { ...row, width: Math.min(size.width, Math.max(reach, before?.reach ?? size.width)) });
    });
    return { bitmap: this.bitmap, changed };
  }

  private paintStrip({ image, x, columns, column, row: level }: ImageStrip, row: Rect): void {
    const { width, height } = this.metrics;
    const whole = this.images.get(image);
    if (!whole) return;
    const bitmap = crop(whole, { x: column * width, y: level * height, width: columns * width, height });
    stamp(signedOf(this.bitmap), row, x * width, { left: 0, width: bitmap.width, bitmap }, 0);
  }

  private paintRow({ backgrounds, glyphs, shapes }: RowMarks, row: Rect): void {
    const { width } = this.metrics;
    const pixels = signedOf(this.bitmap);
    for (const { x, columns, color } of backgrounds)
      fill(this.bitmap, { ...row, x: x * width, width: columns * width }, pixelOf(color));
    for (const glyph of glyphs) stamp(pixels, row, glyph.x * width, this.tiles.glyph(glyph), pixelOf(glyph.color) | 0);
    for (const { x, columns, color, shape } of shapes) {
      const [tile, pixel] = [this.tiles.shape(shape), pixelOf(color) | 0];
      for (let column = x; column < x + columns; column++) stamp(pixels, row, column * width, tile, pixel);
    }
  }
}

function stamp(pixels: Int32Array, row: Rect, cellX: number, tile: Tile, ink: number): void {
  const left = cellX + tile.left;
  const start = row.y * row.width + left;
  if ("dots" in tile) {
    const { dots } = tile;
    for (let index = 0; index < dots.length; index++) {
      const dot = dots[index] as number;
      const x = (dot >> 4) & 0x3fff;
      if (left + x < 0 || left + x >= row.width) continue;
      const at = start + (dot >>> 18) * row.width + x;
      const level = dot & COVERAGE_LEVELS;
      pixels[at] = level === COVERAGE_LEVELS ? ink : blend(pixels[at] as number, ink, level * (255 / COVERAGE_LEVELS));
    }
    return;
  }
  const [from, to] = [Math.max(0, -left), Math.min(tile.width, row.width - left)];
  const colors = pixelsOf(tile.bitmap);
  for (let y = 0; y < row.height; y++) {
    for (let x = from, at = start + y * row.width + x; x < to; x++, at++) {
      const color = colors[y * tile.width + x] as number;
      const alpha = color >>> 24;
      if (alpha) pixels[at] = alpha === 255 ? color : blend(pixels[at] as number, color, alpha);
    }
  }
}

function blend(under: number, over: number, alpha: number): number {
  const share = alpha + (alpha >> 7);
  const redBlue = ((over & 0xff00ff) * share + (under & 0xff00ff) * (256 - share) + 0x800080) >>> 8;
  const green = ((over & 0xff00) * share + (under & 0xff00) * (256 - share) + 0x8000) >>> 8;
  return 0xff000000 | (redBlue & 0xff00ff) | (green & 0xff00);
}
