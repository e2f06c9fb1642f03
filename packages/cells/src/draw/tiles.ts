import type { SKRSContext2D } from "@napi-rs/canvas";
import type { Bitmap } from "@teasr/encoder/frame";
import { cssFont, type FontSelection, type Typeface } from "../fonts/typeface.ts";
import { type Glyph, LONGEST_LIGATURE } from "./marks.ts";
import type { CellShape } from "./path.ts";
import type { Metrics } from "./rules.ts";

/** Sixteen levels of coverage look the same as 256, and let a screen's colours fit a GIF's palette. */
export const COVERAGE_LEVELS = 15;
const MOST_TILES = 20_000;

/**
 * A cell high, and starting `left` pixels from its cell's edge. Each dot is an inked pixel: 14 bits of y, 14 of x, and 4
 * of coverage.
 */
export type Tile = { left: number; width: number } & ({ dots: Int32Array } | { bitmap: Bitmap });

/** How a glyph sits in its cells. */
export interface GlyphFit {
  selection: FontSelection;
  fontSize: number;
  x: number;
  baseline: number;
}

/** Draws each glyph and shape once. */
export class Tiles {
  private readonly tiles = new Map<string | number, Tile>();
  private readonly context: SKRSContext2D;

  constructor(
    private readonly typeface: Typeface,
    private readonly metrics: Metrics,
  ) {
    this.context = typeface.registry.canvas
      .createCanvas(metrics.width * (LONGEST_LIGATURE + 2), metrics.height)
      .getContext("2d");
    // The language picks among CJK glyph shapes, and would otherwise be the machine's.
    Object.assign(this.context, { lang: "en", fillStyle: "#fff", strokeStyle: "#fff" });
  }

  /** A cell is a whole number of pixels wide, so a ligature is stretched by this much to stay on the grid. */
  get stretch(): number {
    return this.metrics.width / ((this.typeface.advance * this.metrics.fontSize) / this.typeface.choice.size);
  }

  glyph(glyph: Glyph): Tile {
    const variant = Number(glyph.bold) + 2 * Number(glyph.italic) + 4 * glyph.columns;
    return this.cached(
      glyph.text.length === 1 ? variant * 0x10000 + glyph.text.charCodeAt(0) : `${variant} ${glyph.text}`,
      (context) => {
        const { selection, fontSize, x, baseline } = this.fit(glyph);
        context.font = cssFont(
          selection.isColor ? { bold: false, italic: false } : glyph,
          fontSize,
          selection.families,
        );
        if (glyph.isJoined) context.scale(this.stretch, 1);
        context.fillText(glyph.text, x, baseline);
        return selection.isColor;
      },
      glyph.isJoined ? glyph.columns : 2,
    );
  }

  shape({ path, stroke, opacity = 1 }: CellShape): Tile {
    return this.cached(`s${stroke}/${opacity}/${path}`, (context) => {
      const outline = new this.typeface.registry.canvas.Path2D(path);
      context.rect(0, 0, this.metrics.width, this.metrics.height);
      context.clip();
      Object.assign(context, { globalAlpha: opacity, lineWidth: stroke ?? 1, lineCap: "square" });
      if (stroke) context.stroke(outline);
      else context.fill(outline);
      return false;
    });
  }

  /** A glyph from a fallback font is centred in its cells, and shrunk if it is too wide for them. */
  fit(glyph: Glyph): GlyphFit {
    const { context, metrics } = this;
    const selection = this.typeface.selectFonts(glyph);
    if (glyph.isJoined) return { selection, fontSize: metrics.fontSize, baseline: metrics.baseline, x: 0 };
    const room = glyph.columns * metrics.width;
    context.font = cssFont(glyph, metrics.fontSize, selection.families);
    const { width } = context.measureText(glyph.text);
    // Icons are drawn for a square, and by custom are followed by a blank to lean into.
    const isIcon = selection.face?.family === "teasr-icons";
    const widest = selection.isColor ? Math.min(room, metrics.height * 1.05) : room * (isIcon ? 1.45 : 1.15);
    const shrink = Math.min(1, widest / (width || 1));
    const fontSize = metrics.fontSize * shrink;
    const baseline = metrics.baseline - Math.round((metrics.fontSize - fontSize) * 0.35);
    const slack = room - width * shrink;
    return { selection, fontSize, baseline, x: isIcon ? Math.max(0, slack / 2) : Math.round(slack / 2) };
  }

  private cached(key: string | number, draw: (context: SKRSContext2D) => boolean, columns = 2): Tile {
    const known = this.tiles.get(key);
    if (known) return known;
    const { context } = this;
    const { width: margin, height } = this.metrics;
    context.clearRect(0, 0, context.canvas.width, height);
    context.save();
    context.beginPath();
    context.translate(margin, 0);
    const isColor = draw(context);
    context.restore();
    const tile = trim(context, margin, margin * (columns + 2), isColor);
    if (this.tiles.size >= MOST_TILES) this.tiles.clear();
    this.tiles.set(key, tile);
    return tile;
  }
}

function trim(context: SKRSContext2D, margin: number, fullWidth: number, isColor: boolean): Tile {
  const { height } = context.canvas;
  const all = context.getImageData(0, 0, fullWidth, height).data;
  let [left, right] = [fullWidth - 1, 0];
  for (let at = 0; at < fullWidth * height; at++) {
    if (!all[at * 4 + 3]) continue;
    left = Math.min(left, at % fullWidth);
    right = Math.max(right, at % fullWidth);
  }
  const width = Math.max(1, right + 1 - left);
  const place = { left: left - margin, width };
  if (isColor)
    return {
      ...place,
      bitmap: { width, height, data: new Uint8Array(context.getImageData(left, 0, width, height).data) },
    };
  const dots: number[] = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const level = Math.round(((all[(y * fullWidth + left + x) * 4 + 3] as number) * COVERAGE_LEVELS) / 255);
      if (level) dots.push((y << 18) | (x << 4) | level);
    }
  }
  return { ...place, dots: Int32Array.from(dots) };
}
