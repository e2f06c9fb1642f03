import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { quickPng } from "@teasr/encoder";
import { difference } from "@teasr/encoder/frame";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { BAND_ROWS, packBand, Spool, stripOf } from "../src/index.ts";

const [WIDTH, HEIGHT] = [13, 2 * BAND_ROWS + 5];
const box = fc.tuple(fc.nat(WIDTH - 1), fc.nat(HEIGHT - 1), fc.nat(WIDTH), fc.nat(HEIGHT), fc.nat(0xffffff), fc.nat(3));

/** Boxes that are flat, striped either way, or noise. */
function painted(boxes) {
  const pixels = new Uint32Array(WIDTH * HEIGHT).fill(0xffffffff);
  for (const [left, top, width, height, color, pattern] of boxes)
    for (let y = top; y < Math.min(HEIGHT, top + height); y++)
      for (let x = left; x < Math.min(WIDTH, left + width); x++)
        pixels[y * WIDTH + x] = 0xff000000 | (color + [0, x, y, x * 31 + y * y][pattern]);
  return { width: WIDTH, height: HEIGHT, data: new Uint8Array(pixels.buffer) };
}

const banded = (bitmap) => ({ bands: { ...bitmap, all: [0, 1, 2].map((band) => packBand(stripOf(bitmap, band))) } });

function openSpool() {
  const spool = new Spool(join(tmpdir(), `teasr-test-${randomUUID()}`));
  onTestFinished(() => spool.close());
  return spool;
}

test("gives a picture back from its bands, whole or as the least change to the one before", async () => {
  const spool = openSpool();
  const property = fc.asyncProperty(fc.array(box), fc.array(box, { maxLength: 2 }), async (first, more) => {
    const [before, after] = [painted(first), painted([...first, ...more])];
    const [from, to] = [spool.store(banded(before)), spool.store(banded(after))];
    const bitmap = await spool.bitmap(from);
    expect(Buffer.compare(bitmap.data, before.data)).toBe(0);
    expect(spool.repaint(bitmap, from, to)).toEqual(difference(before, after));
    expect(Buffer.compare(bitmap.data, after.data)).toBe(0);
    expect(from.hash === to.hash).toBe(Buffer.compare(before.data, after.data) === 0);
  });
  await fc.assert(property, { seed: 1 });
});

test("digests the same pixels alike as a PNG and in bands, and one shade otherwise", async () => {
  const spool = openSpool();
  const [one, other] = [0x404040, 0x404041].map((color) => painted([[3, 20, 1, 1, color, 0]]));
  const pictures = [{ png: await quickPng(one) }, banded(one), banded(other)];
  const [a, b, c] = await Promise.all(pictures.map((picture) => spool.pixelHash(spool.store(picture))));
  expect([a === b, a === c]).toEqual([true, false]);
});
