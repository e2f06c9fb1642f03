import type { Line, Screen } from "@teasr/cells";
import type { SpoolRange } from "./take.ts";

const MOST_KEPT_LINES = 1000;
// A placeholder in the JSON. No title can hold it, since the emulator drops NUL.
const LINES = "\0lines";

export interface ByteStore {
  write(bytes: Uint8Array): SpoolRange;
  bytes(place: SpoolRange): Buffer;
}

type ScreenIndex = Omit<Screen, "lines"> & { lines: [offset: number, length: number][] };

/**
 * Stores a terminal's screens line by line, since most lines were in the screen before. Equal lines are read
 * back as the same object, which callers use as a cache key, so a line must never be mutated.
 */
export class ScreenStore {
  private readonly written = new WeakMap<Line, SpoolRange & { json: string }>();
  private readonly lines = new Map<number, Line>();
  private readonly images = new Map<string, SpoolRange>();

  constructor(private readonly store: ByteStore) {}

  /** `whole` is the screen as JSON. Version 1 fingerprints hold its digest, so it must not change. */
  pack(screen: Screen): { index: Buffer; whole: string } {
    const own = screen.images ? { ...screen, images: this.keepImages(screen.images) } : screen;
    const lines = screen.lines.map((line) => this.keepLine(line));
    const places = lines.map(({ offset, length }) => [offset, length]);
    const frame = JSON.stringify({ ...own, lines: LINES });
    const filled = (json: string): string => frame.replace(JSON.stringify(LINES), () => json);
    return {
      index: Buffer.from(filled(JSON.stringify(places))),
      whole: filled(`[${lines.map(({ json }) => json).join()}]`),
    };
  }

  unpack(place: SpoolRange): Screen {
    const index = JSON.parse(this.store.bytes(place).toString()) as ScreenIndex;
    for (const [key, image] of Object.entries(index.images ?? {}))
      Object.defineProperty(image, "bytes", { get: () => this.store.bytes(this.images.get(key) as SpoolRange) });
    const lines = index.lines.map(
      ([offset, length]) =>
        this.lines.get(offset) ?? this.remember(offset, JSON.parse(this.store.bytes({ offset, length }).toString())),
    );
    return { ...index, lines };
  }

  /** Where a screen's lines and images are. */
  partsOf(place: SpoolRange): { ranges: SpoolRange[]; images: Map<string, SpoolRange> } {
    const { lines, images = {} } = JSON.parse(this.store.bytes(place).toString()) as ScreenIndex;
    return {
      ranges: lines.map(([offset, length]) => ({ offset, length })),
      images: new Map(Object.keys(images).map((key) => [key, this.images.get(key) as SpoolRange])),
    };
  }

  knowImages(images: Map<string, SpoolRange>): void {
    for (const [key, place] of images) this.images.set(key, place);
  }

  private keepLine(line: Line): SpoolRange & { json: string } {
    const known = this.written.get(line);
    if (known) return known;
    const json = JSON.stringify(line);
    const own = { ...this.store.write(Buffer.from(json)), json };
    this.written.set(line, own);
    if (!this.lines.has(own.offset)) this.remember(own.offset, line);
    return own;
  }

  private remember(offset: number, line: Line): Line {
    if (this.lines.size >= MOST_KEPT_LINES) this.lines.clear();
    this.lines.set(offset, line);
    return line;
  }

  /** A picture is stored once, however many screens show it. */
  private keepImages(images: NonNullable<Screen["images"]>): object {
    const entries = Object.entries(images).map(([key, image]) => {
      const { raw, part, width, height } = image;
      if (!this.images.has(key)) this.images.set(key, this.store.write(image.bytes));
      return [key, { raw, part, width, height }];
    });
    return Object.fromEntries(entries);
  }
}
