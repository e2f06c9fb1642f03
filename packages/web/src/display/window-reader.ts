import { type Rect, type Size, signedOf, wholeOf } from "@teasr/encoder/frame";
import { unlessLate, type XConnection } from "@teasr/system";
import { BAND_ROWS, type Band, type Bands, packBand, stripOf } from "@teasr/take";

const [Z_PIXMAP, ALL_PLANES, RAW_RECTANGLES] = [2, 0xffffffff, 0];

interface DamageExtension {
  Create(damage: number, drawable: number, level: number): void;
}

interface CompositeExtension {
  NameWindowPixmap(window: number, pixmap: number): void;
}

/** Memory that the server writes a picture into, which is several times quicker than its socket. */
interface Segment {
  buffer: Buffer;
  commit(): void;
  getImage(...args: [...number[], (error: Error | null, reply: unknown) => void]): void;
  detach(): void;
}

/** Reads a page's pixels from the window that it fills. */
export class WindowReader {
  private readonly bands: Band[] = [];
  /** The last picture, as the server gave it. */
  private readonly last: Buffer;
  private readonly strip: Buffer;
  private readonly pixmap: number;
  private wake = (): void => {};

  static async open(x: XConnection, window: number, size: Size): Promise<WindowReader> {
    const [damage, id] = [(await x.ask("require", "damage")) as DamageExtension, x.display.client.AllocID()];
    damage.Create(id, window, RAW_RECTANGLES);
    const composite = (await x.ask("require", "composite")) as CompositeExtension;
    return new WindowReader(x, composite, window, id, size, await segmentOf(x, size).catch(() => undefined));
  }

  private constructor(
    private readonly x: XConnection,
    private readonly composite: CompositeExtension,
    private readonly window: number,
    private readonly damage: number,
    private readonly size: Size,
    private segment: Segment | undefined,
  ) {
    [this.last, this.strip] = [Buffer.alloc(size.width * size.height * 4), Buffer.alloc(size.width * BAND_ROWS * 4)];
    this.pixmap = x.display.client.AllocID();
    x.listeners.add(this.hear);
  }

  /** False if `marker`, which reaches the window's foot, has not come to show in just that place within `ms`. */
  async awaitMarker(marker: Rect, rgb: number, ms: number): Promise<boolean> {
    // One more pixel on each side may be partly covered, and the next must be clear.
    const around = { x: marker.x - 2, y: marker.y - 2, width: marker.width + 4, height: marker.height + 2 };
    const [right, bottom] = [marker.width + 1, marker.height + 1];
    for (const end = performance.now() + ms; performance.now() < end; ) {
      const drawn = new Promise<void>((resolve) => (this.wake = resolve));
      const pixels = await this.ask(around);
      const has = (x: number, y: number): boolean => pixels.readUIntLE((y * around.width + x) * 4, 3) === rgb;
      if (has(2, 2) && has(right, bottom) && !has(0, 2) && !has(right + 2, 2) && !has(2, 0)) return true;
      await unlessLate(end - performance.now(), drawn);
    }
    return false;
  }

  /** The server answers in one go, so the picture is never torn. */
  async read(): Promise<Bands> {
    const { size, segment, last } = this;
    const data = await (segment ? this.readInto(segment) : this.ask(wholeOf(size)));
    for (let band = 0; band * BAND_ROWS < size.height; band++) {
      const [fresh, old] = [stripOf({ ...size, data }, band), stripOf({ ...size, data: last }, band)];
      if (this.bands[band] && Buffer.compare(fresh.data, old.data) === 0) continue;
      old.data.set(fresh.data);
      const strip = { ...old, data: this.strip.subarray(0, old.data.length) };
      toRgba(signedOf(old), signedOf(strip));
      this.bands[band] = packBand(strip);
    }
    return { ...size, all: [...this.bands] };
  }

  close(): void {
    this.x.listeners.delete(this.hear);
    this.segment?.detach();
    this.segment = undefined;
  }

  /** A window must lie on the screen for this, but its pixmap need not. It gets a new one with each size. */
  private async readInto(segment: Segment): Promise<Buffer> {
    const { x, pixmap, size } = this;
    this.composite.NameWindowPixmap(this.window, pixmap);
    const request = [pixmap, 0, 0, size.width, size.height, ALL_PLANES, Z_PIXMAP, 0];
    const reading = x.awaiting("GetImage", (done) => segment.getImage(...request, done));
    x.tell("FreePixmap", pixmap);
    await reading;
    return segment.buffer;
  }

  private async ask({ x, y, width, height }: Rect): Promise<Buffer> {
    return (await this.x.ask("GetImage", Z_PIXMAP, this.window, x, y, width, height, ALL_PLANES)).data;
  }

  private readonly hear = (event: { damage?: number }): void => {
    if (event.damage === this.damage) this.wake();
  };
}

async function segmentOf(x: XConnection, { width, height }: Size): Promise<Segment> {
  type Extension = { createSegment(size: number, done: (error: Error | null, segment: Segment) => void): void };
  const extension = (await x.ask("require", "shm")) as Extension;
  const segment = await x.awaiting<Segment>("a segment", (done) => extension.createSegment(width * height * 4, done));
  try {
    // A container has little shared memory, and the server would die on finding none.
    segment.commit();
    return segment;
  } catch (error) {
    segment.detach();
    throw error;
  }
}

function toRgba(from: Int32Array, to: Int32Array): void {
  for (let at = 0; at < from.length; at++) {
    const pixel = from[at] as number;
    to[at] = 0xff000000 | ((pixel & 0xff) << 16) | (pixel & 0xff00) | ((pixel >> 16) & 0xff);
  }
}
