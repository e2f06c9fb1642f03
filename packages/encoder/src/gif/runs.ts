import type { Rect } from "../frame.ts";
import { ColorTable } from "./color-table.ts";
import type { Histogram } from "./palette.ts";

/** Whole-picture pixels, each `0xFFBBGGRR` or 0 for transparent. */
export interface Layers {
  width: number;
  /** What the film should show now. */
  wanted: Int32Array;
  /** What it should have shown before. A pixel that is the same in both is never touched, so nothing flickers. */
  before: Int32Array;
  /** What a viewer sees. */
  shown: Int32Array;
}

const MOST_PINNED = 127;

// Shared, since one patch is made at a time.
let list = new Int32Array(0);

/** The changed pixels of a rectangle, as runs of one colour. */
export class Runs {
  readonly table = new ColorTable();
  /** For each run: where it starts and ends in the whole picture, and its colour's number. */
  readonly list: Int32Array;
  /** Where in `list` each row's runs end. */
  readonly rowEnds: Int32Array;
  total = 0;
  private length = 0;

  /** Pixels that differ only in the bits of `lenience` have not changed. */
  constructor(
    private readonly layers: Layers,
    rect: Rect,
    private readonly lenience: number,
  ) {
    if (list.length < rect.width * rect.height * 3) list = new Int32Array(layers.wanted.length * 3);
    this.list = list;
    this.rowEnds = new Int32Array(rect.height);
    for (let row = 0; row < rect.height; row++) {
      const start = (rect.y + row) * layers.width + rect.x;
      this.scan(start, start + rect.width);
      this.rowEnds[row] = this.length;
    }
  }

  /** The colours of `exact`, and those of large flat areas, are pinned. */
  histogram(exact: Set<number>, mostFlats: number): Histogram {
    const { table, list, length } = this;
    const { wanted, width } = this.layers;
    const weights = new Float64Array(table.size);
    const flats = new Map<number, number>();
    for (let run = 0; run < length; run += 3) {
      const start = list[run] as number;
      const count = (list[run + 1] as number) - start;
      const index = list[run + 2] as number;
      weights[index] = (weights[index] as number) + count;
      if (count < 12 || start < 2 * width) continue;
      const color = wanted[start];
      if (wanted[start + 6 - width] === color && wanted[start + 6 - 2 * width] === color)
        flats.set(index, (flats.get(index) ?? 0) + count);
    }
    const flat = [...flats].filter(([, count]) => count >= 200).sort((a, b) => b[1] - a[1] || a[0] - b[0]);
    const named = [...exact].map((color) => table.find(color)).filter((index) => index >= 0);
    const pinned = new Set([...named, ...flat.slice(0, mostFlats).map(([index]) => index)]);
    return { size: table.size, colors: table.colors, weights, pinned: [...pinned].slice(0, MOST_PINNED) };
  }

  private scan(from: number, end: number): void {
    const { list, table, lenience } = this;
    const { wanted, before } = this.layers;
    let { length, total } = this;
    for (let at = from; at < end; ) {
      const color = wanted[at] as number;
      const loose = color | lenience;
      if (loose === ((before[at] as number) | lenience)) {
        at++;
        continue;
      }
      const start = at++;
      while (at < end && wanted[at] === color && ((before[at] as number) | lenience) !== loose) at++;
      list[length] = start;
      list[length + 1] = at;
      list[length + 2] = table.add(color);
      length += 3;
      total += at - start;
    }
    this.length = length;
    this.total = total;
  }
}
