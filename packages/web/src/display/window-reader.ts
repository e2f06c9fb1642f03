import { type Rect, type Size, signedOf } from "@teasr/encoder/frame";
import { unlessLate, type XConnection } from "@teasr/system";
import { BAND_ROWS, type Band, type Bands, packBand, stripOf } from "@teasr/take";

const [Z_PIXMAP, ALL_PLANES, RAW_RECTANGLES] = [2, 0xffffffff, 0];
/** The browser's own bars are no taller. */
const MOST_TOP = 300;

interface DamageExtension {
  Create(damage: number, drawable: number, level: number): void;
}

interface DamageEvent {
  damage?: number;
  area?: { y: number; h: number };
}

/** Reads a page's pixels from the window that shows it, and only the bands that the server says were drawn anew. */
export class WindowReader {
  private readonly bands: Band[] = [];
  private readonly dirty = new Set<number>();
  private wake = (): void => {};

  /** Looks in every window for the marker, which is `marker` from the page's corner and has the colour `rgb`. */
  static async find(x: XConnection, size: Size, marker: Rect, rgb: number): Promise<WindowReader | undefined> {
    for (const window of (await x.ask("QueryTree", x.root)).children.toReversed()) {
      const column = await pixelsAt(x, window, { x: marker.x, y: 0, width: 1, height: MOST_TOP + 1 }).catch(() => {});
      const top = column?.findIndex((pixel) => (pixel & 0xffffff) === rgb) ?? -1;
      if (top < 0) continue;
      const [damage, id] = [(await x.ask("require", "damage")) as DamageExtension, x.display.client.AllocID()];
      damage.Create(id, window, RAW_RECTANGLES);
      return new WindowReader(x, window, id, { ...size, x: 0, y: top }, marker);
    }
    return undefined;
  }

  private constructor(
    private readonly x: XConnection,
    private readonly window: number,
    private readonly damage: number,
    private readonly page: Rect,
    private readonly marker: Rect,
  ) {
    this.noteDamage(0, page.height);
    x.listeners.add(this.hear);
  }

  /** False if the marker has not come to show in its place within `ms`. */
  async awaitMarker(rgb: number, ms: number): Promise<boolean> {
    const { marker, page } = this;
    // One more pixel on each side would be partly covered, and two more must be clear.
    const around = { x: marker.x - 2, y: page.y, width: marker.width + 4, height: marker.height + 2 };
    for (const end = performance.now() + ms; performance.now() < end; ) {
      const drawn = new Promise<void>((resolve) => (this.wake = resolve));
      const pixels = await pixelsAt(this.x, this.window, around);
      const has = (x: number, y: number): boolean => ((pixels[y * around.width + x] as number) & 0xffffff) === rgb;
      const [right, bottom] = [marker.width + 1, marker.height - 1];
      if (has(2, 0) && has(right, bottom) && !has(0, 0) && !has(right + 2, 0) && !has(2, bottom + 2)) return true;
      await unlessLate(end - performance.now(), drawn);
    }
    return false;
  }

  /** The server draws a frame in one request and answers this in one, so the picture is never torn. */
  async read(): Promise<Bands> {
    const { width, height, y } = this.page;
    while (this.dirty.size > 0) {
      const [first, last] = [Math.min(...this.dirty), Math.max(...this.dirty)];
      const rows = Math.min(height, (last + 1) * BAND_ROWS) - first * BAND_ROWS;
      this.dirty.clear();
      const pixels = await pixelsAt(this.x, this.window, { x: 0, y: y + first * BAND_ROWS, width, height: rows });
      const isWhole = [...this.dirty].every((band) => band >= first && band <= last);
      const bitmap = { width, height: rows, data: new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength) };
      toRgba(signedOf(bitmap));
      for (let band = first; band <= last; band++) this.bands[band] = packBand(stripOf(bitmap, band - first));
      if (isWhole) break;
      // A newer frame has come, of which these rows may already be a part.
      this.noteDamage(first * BAND_ROWS, rows);
    }
    return { width, height, all: [...this.bands] };
  }

  close(): void {
    this.x.listeners.delete(this.hear);
  }

  private readonly hear = ({ damage, area }: DamageEvent): void => {
    if (damage !== this.damage || !area) return;
    this.noteDamage(area.y - this.page.y, area.h);
    this.wake();
  };

  private noteDamage(y: number, height: number): void {
    const end = Math.min(this.page.height, y + height);
    for (let band = Math.floor(Math.max(0, y) / BAND_ROWS); band * BAND_ROWS < end; band++) this.dirty.add(band);
  }
}

/** Each as `0x??RRGGBB`. */
async function pixelsAt(x: XConnection, window: number, { width, height, ...at }: Rect): Promise<Int32Array> {
  const { data } = await x.ask("GetImage", Z_PIXMAP, window, at.x, at.y, width, height, ALL_PLANES);
  const aligned = data.byteOffset % 4 === 0 ? data : new Uint8Array(data);
  return new Int32Array(aligned.buffer, aligned.byteOffset, width * height);
}

function toRgba(pixels: Int32Array): void {
  for (let at = 0; at < pixels.length; at++) {
    const pixel = pixels[at] as number;
    pixels[at] = 0xff000000 | ((pixel & 0xff) << 16) | (pixel & 0xff00) | ((pixel >> 16) & 0xff);
  }
}
