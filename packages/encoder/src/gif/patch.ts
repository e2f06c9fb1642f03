import type { Rect } from "../frame.ts";
import { ColorTable } from "./color-table.ts";
import { choosePalette, distance, nearestIn, pack } from "./palette.ts";
import { type Layers, Runs } from "./runs.ts";

export interface Tuning {
  /** The mean squared error allowed for a changed pixel, over its three channels. */
  tolerance: number;
  /** Whether colours that all fit may still be merged. */
  mergesAlways: boolean;
  exactColors: Set<number>;
  /** How many of the colours of flat areas stay exact. */
  mostFlats: number;
  fast: boolean;
  /**
   * Whether the frame shows so briefly that low quality will do. Its inexact pixels are repainted in the next lasting
   * frame.
   */
  isRough: boolean;
}

/** Two equally right palette indexes for each pixel. Index 0 is transparent, and leaves the pixel as it is. */
export interface GifPatch {
  palette: number[];
  first: Uint8Array;
  second: Uint8Array;
  isExact: boolean;
}

// Cleared in the alpha of a pixel of `before` that was painted roughly.
const FINE = 0x01000000;
const MOST_COLORS = 255;
const VISIBLE_BAND = 14;
const BAYER = Uint8Array.from([0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5]);

/** Picks colours for the changed pixels of `rect`, and brings `before` and `shown` up to date. */
export function makePatch(layers: Layers, rect: Rect, tuning: Tuning): GifPatch {
  const runs = new Runs(layers, rect, tuning.isRough ? FINE : 0);
  const { table, total } = runs;
  const fits = table.size <= MOST_COLORS && !tuning.mergesAlways;
  const colors = fits
    ? [...table.colors.subarray(0, table.size)]
    : choosePalette(
        runs.histogram(tuning.exactColors, tuning.mostFlats),
        MOST_COLORS,
        total * tuning.tolerance,
        tuning.fast ? 0 : 1,
      );
  const palette = [0, ...colors];
  // Where little changes, long transparent runs pack better than any mix of the two.
  const isSparse = total < rect.width * rect.height * 0.2;
  const first = new Uint8Array(rect.width * rect.height);
  const second = isSparse ? first : new Uint8Array(first.length);
  const writer = new IndexWriter(
    layers,
    rect,
    { palette, first, second },
    mixesFor(table, colors, fits, tuning),
    tuning,
  );
  for (let row = 0; row < rect.height; row++) writer.paintRow(runs, row);
  return { palette, first, second, isExact: fits };
}

/** Writes a patch's indexes, one row at a time. */
class IndexWriter {
  private readonly palette: Int32Array;
  private readonly inPalette = new ColorTable();
  private readonly first: Uint8Array;
  private readonly second: Uint8Array;
  private readonly lenience: number;

  constructor(
    private readonly layers: Layers,
    private readonly rect: Rect,
    { palette, first, second }: Omit<GifPatch, "isExact">,
    private readonly mixes: Int32Array,
    { isRough }: Tuning,
  ) {
    this.palette = Int32Array.from(palette);
    this.first = first;
    this.second = second;
    this.lenience = isRough ? FINE : 0;
    for (const color of palette) this.inPalette.add(color);
  }

  paintRow({ list, rowEnds }: Runs, row: number): void {
    const { rect, mixes, first, second } = this;
    const start = (rect.y + row) * this.layers.width + rect.x;
    const shift = row * rect.width - start;
    let at = start;
    for (let run = row ? (rowEnds[row - 1] as number) : 0; run < (rowEnds[row] as number); run += 3) {
      const from = list[run] as number;
      if (from > at && first !== second) this.keep(at, from, shift);
      at = list[run + 1] as number;
      const mix = mixes[list[run + 2] as number] as number;
      if (mix >> 16 === 0) this.paint(from, at, shift, mix & 0xff);
      else this.dither(from, at, shift, mix, ((rect.y + row) & 3) << 2, rect.x - start);
    }
    if (first !== second) this.keep(at, start + rect.width, shift);
  }

  /** A pixel that stays may be left transparent, or be painted as it is. */
  private keep(from: number, to: number, shift: number): void {
    const { first } = this;
    const { shown } = this.layers;
    let last = 0;
    let index = 0;
    for (let at = from; at < to; at++) {
      const color = shown[at] as number;
      if (color !== last) {
        last = color;
        index = Math.max(0, this.inPalette.find(color));
      }
      first[at + shift] = index;
    }
  }

  private paint(from: number, to: number, shift: number, index: number): void {
    const { first, second } = this;
    const { wanted, before, shown } = this.layers;
    const color = this.palette[index] as number;
    const own = wanted[from] as number;
    const noted = own === color ? own : own & ~this.lenience;
    for (let at = from; at < to; at++) {
      first[at + shift] = index;
      second[at + shift] = shown[at] === color ? 0 : index;
      before[at] = noted;
      shown[at] = color;
    }
  }

  private dither(from: number, to: number, shift: number, mix: number, bayerRow: number, toX: number): void {
    const { wanted, width } = this.layers;
    for (let at = from; at < to; at++) {
      const dithers = mix >> 16 > (BAYER[bayerRow | ((at + toX) & 3)] as number) && isSmooth(wanted, at, width);
      this.paint(at, at + 1, shift, (dithers ? mix >> 8 : mix) & 0xff);
    }
  }
}

/** For each colour: its nearest index, another index times 256, and the other's share in sixteenths times 65536. */
function mixesFor(table: ColorTable, colors: number[], areExact: boolean, tuning: Tuning): Int32Array {
  const mixes = new Int32Array(table.size);
  if (areExact) return mixes.map((_, index) => index + 1);
  const nearest = nearestIn(colors);
  const bandLimit = Math.max(VISIBLE_BAND, tuning.tolerance * 2);
  return mixes.map((_, at) => {
    const color = table.colors[at] as number;
    const index = nearest(color);
    const near = colors[index] as number;
    const error = distance(color, near);
    if (error <= bandLimit) return index + 1;
    const beyond = (shift: number): number => 3 * ((color >> shift) & 0xff) - 2 * ((near >> shift) & 0xff);
    const otherIndex = nearest(pack(beyond(0), beyond(8), beyond(16)));
    const other = colors[otherIndex] as number;
    const span = distance(near, other);
    const share = span ? (error + span - distance(color, other)) / (2 * span) : 0;
    return (index + 1) | ((otherIndex + 1) << 8) | (Math.max(0, Math.round(share * 16)) << 16);
  });
}

/** True inside gradients and photos, and false at the edges of text and shapes, where dither would look like dirt. */
function isSmooth(pixels: Int32Array, at: number, width: number): boolean {
  const color = pixels[at] as number;
  const isNear = (offset: number): boolean => distance(color, pixels[at + offset] ?? color) < 300;
  return isNear(-1) && isNear(1) && isNear(-width) && isNear(width);
}
