import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import type { Rect, Size } from "../frame.ts";
import { compress } from "./lzw.ts";
import type { GifPatch } from "./patch.ts";

const SHARED_TABLE_AT = 13;
const LONGEST_DELAY_CS = 0xffff;
// Up to this size it is cheap to pack a patch with both tables, and see which is smaller.
const SMALL_PATCH = 20_000;
const MOST_SEEN = 4096;

/** The GIF89a container. Its shared colour table fills as frames go by, and is written last. */
export class GifWriter {
  private readonly file: number;
  private readonly shared = new Map([[0, 0]]);
  private readonly seen = new Set<number>();

  constructor(path: string, { width, height }: Size, repeat: number) {
    this.file = openSync(path, "r+");
    const loop = repeat < 0 ? [] : [0x21, 0xff, 11, ...Buffer.from("NETSCAPE2.0"), 3, 1, ...uint16s(repeat), 0];
    this.write(
      Buffer.from("GIF89a"),
      Uint8Array.of(...uint16s(width, height), 0xf7, 0, 0),
      new Uint8Array(768),
      Uint8Array.from(loop),
    );
  }

  /** With `clears`, the rectangle turns transparent when the frame's time is up. */
  addFrame(rect: Rect, patch: GifPatch, delay: number, clears: boolean): void {
    for (; delay > LONGEST_DELAY_CS; delay -= LONGEST_DELAY_CS - 2)
      this.addFrame(rect, patch, LONGEST_DELAY_CS - 2, false);
    const image = this.packImage(patch);
    const control = [0x21, 0xf9, 4, (clears ? 8 : 4) | 1, ...uint16s(delay), 0, 0];
    this.write(Uint8Array.of(...control, 0x2c, ...uint16s(rect.x, rect.y, rect.width, rect.height)), ...image);
  }

  finish(): void {
    this.write(Uint8Array.of(0x3b));
    writeSync(this.file, tableBytes([...this.shared.keys()], 8), 0, 768, SHARED_TABLE_AT);
    closeSync(this.file);
  }

  /** The descriptor's last byte, a colour table if the frame has its own, and the pixels. */
  private packImage({ palette, first, second }: GifPatch): Uint8Array[] {
    const bits = bitsFor(palette.length);
    const own = (): Uint8Array[] => [
      Uint8Array.of(0x80 | (bits - 1)),
      tableBytes(palette, bits),
      compress(first, second, Math.max(2, bits)),
    ];
    const fresh = palette.filter((color) => !this.shared.has(color));
    // Colours that come only once would make every later code longer.
    const areRecurring = fresh.every((color) => this.seen.has(color));
    if (this.seen.size < MOST_SEEN) for (const color of fresh) this.seen.add(color);
    if (!areRecurring || this.shared.size + fresh.length > 256) return own();

    const indexes = Uint8Array.from(
      palette,
      (color) => this.shared.get(color) ?? this.shared.size + fresh.indexOf(color),
    );
    const sharedBits = Math.max(2, bitsFor(Math.max(...indexes) + 1));
    const rival = sharedBits > bits + 2 ? own() : undefined;
    if (rival && first.length > SMALL_PATCH) return rival;
    const inShared = renumbered(first, indexes);
    const pixels = compress(inShared, second === first ? inShared : renumbered(second, indexes), sharedBits);
    if (rival && pixels.length + 1 >= rival.reduce((sum, part) => sum + part.length, 0)) return rival;
    for (const color of fresh) this.shared.set(color, this.shared.size);
    return [Uint8Array.of(0), pixels];
  }

  private write(...parts: Uint8Array[]): void {
    writeFileSync(this.file, Buffer.concat(parts));
  }
}

function renumbered(pixels: Uint8Array, indexes: Uint8Array): Uint8Array {
  const result = new Uint8Array(pixels.length);
  for (let at = 0; at < pixels.length; at++) result[at] = indexes[pixels[at] as number] as number;
  return result;
}

function bitsFor(colors: number): number {
  return Math.max(1, Math.ceil(Math.log2(colors)));
}

function tableBytes(palette: number[], bits: number): Uint8Array {
  const bytes = new Uint8Array(3 << bits);
  for (const [index, color] of palette.entries()) bytes.set([color, color >> 8, color >> 16], index * 3);
  return bytes;
}

function uint16s(...values: number[]): number[] {
  return values.flatMap((value) => [value & 0xff, value >> 8]);
}
