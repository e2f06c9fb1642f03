import { open } from "node:fs/promises";
import type { FilmEncoder, FilmOptions } from "./film.ts";
import {
  type Bitmap,
  copyRect,
  createBitmap,
  crop,
  difference,
  isEmpty,
  pixelsOf,
  type Rect,
  snapOut,
  wholeOf,
} from "./frame.ts";
import { encodeWebp } from "./still.ts";

const LONGEST_FRAME_MS = 0xffffff;
const FRAMES_IN_FLIGHT = 3;
const [HAS_ALPHA, IS_ANIMATED, REPLACES] = [0x10, 0x02, 0x02];

interface PendingFrame {
  rect: Rect;
  start: number;
  bytes: Promise<Buffer>;
}

/** sharp animates only from one picture of all frames, so each changed part is encoded alone and wrapped here. */
export async function openWebp(options: FilmOptions): Promise<FilmEncoder> {
  const file = await open(options.path, "w");
  const shown = createBitmap(options);
  const queue: PendingFrame[] = [];
  let [time, length, started] = [0, 0, false];

  async function write(bytes: Buffer): Promise<void> {
    length += bytes.length;
    await file.writeFile(bytes);
  }

  async function writeOldest(): Promise<void> {
    const { rect, start, bytes } = queue.shift() as PendingFrame;
    const duration = Math.min(LONGEST_FRAME_MS, Math.round(queue[0]?.start ?? time) - Math.round(start));
    const header = uint24s(rect.x / 2, rect.y / 2, rect.width - 1, rect.height - 1, duration);
    await write(riffChunk("ANMF", Buffer.concat([header, Buffer.of(REPLACES), ...pictureChunks(await bytes)])));
  }

  const canvas = Buffer.concat([
    Buffer.of(HAS_ALPHA | IS_ANIMATED, 0, 0, 0),
    uint24s(options.width - 1, options.height - 1),
  ]);
  await write(
    Buffer.concat([Buffer.from("RIFF\0\0\0\0WEBP"), riffChunk("VP8X", canvas), riffChunk("ANIM", Buffer.alloc(6))]),
  );

  return {
    async add({ bitmap, changed, duration }) {
      const exact = started ? difference(bitmap, shown, changed) : wholeOf(bitmap);
      if (!isEmpty(exact)) {
        // Offsets are stored halved.
        const { x, y } = snapOut(exact, 2);
        const rect = { x, y, width: exact.x + exact.width - x, height: exact.y + exact.height - y };
        copyRect(bitmap, rect, shown);
        const bytes = encodeWebp(withoutHiddenColors(crop(bitmap, rect)), options.quality, 2);
        bytes.catch(() => {});
        queue.push({ rect, start: time, bytes });
      }
      started = true;
      time += duration;
      if (queue.length > FRAMES_IN_FLIGHT) await writeOldest();
    },
    async finish() {
      while (queue.length > 0) await writeOldest();
      const size = Buffer.alloc(4);
      size.writeUInt32LE(length - 8);
      await file.write(size, 0, 4, 4);
      await file.close();
    },
    abort: () => file.close(),
  };
}

export function riffChunk(type: string, body: Buffer): Buffer {
  const chunk = Buffer.alloc(8 + body.length + (body.length % 2));
  chunk.write(type, "latin1");
  chunk.writeUInt32LE(body.length, 4);
  chunk.set(body, 8);
  return chunk;
}

/** The chunks of a still WebP that hold its picture. */
function pictureChunks(still: Buffer): Buffer[] {
  const chunks: Buffer[] = [];
  for (let at = 12; at < still.length; ) {
    const size = still.readUInt32LE(at + 4);
    const end = at + 8 + size + (size % 2);
    if (/^(ALPH|VP8 |VP8L)$/.test(still.toString("latin1", at, at + 4))) chunks.push(still.subarray(at, end));
    at = end;
  }
  return chunks;
}

function withoutHiddenColors(bitmap: Bitmap): Bitmap {
  const pixels = pixelsOf(bitmap);
  for (let at = 0; at < pixels.length; at++) if ((pixels[at] as number) < 0x01000000) pixels[at] = 0;
  return bitmap;
}

function uint24s(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 3);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * 3, 3);
  return bytes;
}
