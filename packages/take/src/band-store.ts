import {
  type Bitmap,
  copyRect,
  createBitmap,
  difference,
  NO_RECT,
  type Rect,
  type Size,
  union,
  wholeOf,
} from "@teasr/encoder/frame";
import { BAND_ROWS, type Band, type Bands, bitmapOf, stripOf, unpackBand } from "./bands.ts";
import type { ByteStore } from "./screen-store.ts";
import type { SpoolRange, Stored } from "./take.ts";

interface BandIndex extends Size {
  bands: [offset: number, length: number, sum: number][];
}

/** Stores pictures band by band, since most bands were in the picture before. */
export class BandStore {
  private readonly written = new WeakMap<Band, SpoolRange>();
  private scratch = createBitmap(NO_RECT);

  constructor(private readonly store: ByteStore) {}

  /** Returns an index, which is equal for equal pictures in one spool. */
  pack({ width, height, all }: Bands): Buffer {
    const bands = all.map((band) => {
      const place = this.written.get(band) ?? this.store.write(band.packed);
      this.written.set(band, place);
      return [place.offset, place.length, band.sum];
    });
    return Buffer.from(JSON.stringify({ width, height, bands }));
  }

  rangesOf(place: SpoolRange): SpoolRange[] {
    return this.indexAt(place).bands.map(([offset, length]) => ({ offset, length }));
  }

  unpack(place: SpoolRange): Bitmap {
    const { bands, ...size } = this.indexAt(place);
    return bitmapOf({
      ...size,
      all: bands.map(([offset, length]) => ({ packed: this.store.bytes({ offset, length }) })),
    });
  }

  /** Turns `bitmap`, which shows the picture at `before`, into one of the same size. Returns what that changed. */
  repaint(place: SpoolRange, before: SpoolRange, bitmap: Bitmap): Rect {
    const old = this.indexAt(before).bands;
    if (this.scratch.width !== bitmap.width) this.scratch = createBitmap({ width: bitmap.width, height: BAND_ROWS });
    let changed = NO_RECT;
    for (const [band, [offset, length]] of this.indexAt(place).bands.entries()) {
      if (offset === old[band]?.[0]) continue;
      const strip = stripOf(bitmap, band);
      unpackBand(this.store.bytes({ offset, length }), this.scratch);
      const own = difference(strip, this.scratch, wholeOf(strip));
      copyRect(this.scratch, own, strip);
      changed = union(changed, { ...own, y: own.y + band * BAND_ROWS });
    }
    return changed;
  }

  private indexAt(place: SpoolRange): BandIndex {
    return JSON.parse(this.store.bytes(place).toString()) as BandIndex;
  }
}

/** Whether only the bands that differ need to be read. */
export function canRepaint(from: Stored | undefined, to: Stored): boolean {
  return Boolean(
    from?.banded && to.banded && !from.crop && !to.crop && from.width === to.width && from.height === to.height,
  );
}
