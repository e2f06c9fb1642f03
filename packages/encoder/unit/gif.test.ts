import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import sharp from "sharp";
import { afterAll, expect, test } from "vitest";
import { film, picture, psnr } from "../../../tests/support/decode.ts";
import { createBitmap, fill, pixelOf, pixelsOf, wholeOf } from "../src/frame.ts";
import { GifEncoder } from "../src/gif/encoder.ts";

const folder = mkdtempSync(join(tmpdir(), "teasr-gif-"));
const path = join(folder, "a.gif");
afterAll(() => rmSync(folder, { recursive: true }));

function encode(frames, options = {}) {
  writeFileSync(path, "");
  const encoder = new GifEncoder({ path, ...wholeOf(frames[0].bitmap), exactColors: [], ...options });
  for (const { bitmap, duration } of frames) encoder.add({ part: bitmap, x: 0, y: 0, duration });
  encoder.finish();
  return film(path);
}

function drawn(width, height, colorAt) {
  const bitmap = createBitmap({ width, height });
  const pixels = pixelsOf(bitmap);
  for (let at = 0; at < pixels.length; at++) pixels[at] = colorAt(at % width, Math.floor(at / width));
  return bitmap;
}
const rgb = (r, g, b) => 0xff000000 | (b << 16) | (g << 8) | r;
const gradient = (shift = 0) => drawn(480, 270, (x, y) => rgb(40 + x * 0.4 + shift, 30 + y * 0.7, 220 - (x + y) * 0.2));
const asPicture = ({ data, width, height }) => picture(data, width, height);

test("round-trips random frames whose colours fit, transparent ones too", async () => {
  const side = fc.integer({ min: 1, max: 90 });
  const color = fc.oneof(
    { arbitrary: fc.nat(0xffffff).map((value) => value | 0xff000000), weight: 6 },
    { arbitrary: fc.constant(0), weight: 1 },
  );
  const edit = fc.record({
    x: fc.nat(60),
    y: fc.nat(60),
    width: side,
    height: side,
    noise: fc.nat(),
    duration: fc.integer({ min: 2, max: 30 }),
  });
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      fc.array(color, { minLength: 1, maxLength: 200, size: "max" }),
      fc.array(edit, { minLength: 1, maxLength: 8 }),
      async (width, height, colors, edits) => {
        let last = drawn(width, height, () => colors[0]);
        const frames = edits.map((box) => {
          const isInside = (x, y) => x >= box.x && y >= box.y && x < box.x + box.width && y < box.y + box.height;
          const pick = (x, y) =>
            colors[(box.noise % 2 ? Math.imul(x * 31 + y * y, box.noise) >>> 9 : box.noise) % colors.length];
          const before = pixelsOf(last);
          last = drawn(width, height, (x, y) => (isInside(x, y) ? pick(x, y) : before[y * width + x]));
          return { bitmap: last, duration: box.duration * 10 };
        });
        const decoded = await encode(frames);
        let time = 0;
        for (const { bitmap, duration } of frames) {
          const shown = pixelsOf({ data: Uint8Array.from(decoded.at(time).data) }).map((pixel) =>
            pixel >>> 24 ? pixel : 0,
          );
          expect(Buffer.compare(new Uint8Array(shown.buffer), bitmap.data)).toBe(0);
          time += duration;
        }
        expect(decoded.duration).toBe(time);
      },
    ),
    { seed: 5, numRuns: 150 },
  );
});

test.each([30, 60])("10 s at %i fps has delays that add up, none under 20 ms", async (fps) => {
  const frames = Array.from({ length: fps * 10 }, (_, index) => ({
    bitmap: drawn(4, 4, () => rgb(index % 200, 0, 0)),
    duration: 1000 / fps,
  }));
  const decoded = await encode(frames);
  expect(decoded.duration).toBe(10_000);
  expect(Math.min(...decoded.frames.map(({ duration }) => duration))).toBeGreaterThanOrEqual(20);
});

test("keeps a gradient smooth and still around a ticking counter", async () => {
  const frames = [0, 1, 2, 3].map((tick) => {
    const bitmap = gradient();
    fill(bitmap, { x: 100 + tick, y: 100, width: 10, height: 10 }, pixelOf("#ffffff"));
    return { bitmap, duration: 40 };
  });
  const { frames: shown } = await encode(frames);
  const masked = ({ data }) =>
    data.map((value, at) =>
      (at >> 2) % 480 >= 100 && (at >> 2) % 480 < 113 && at / 1920 >= 100 && at / 1920 < 110 ? 0 : value,
    );
  for (const frame of shown) expect(masked(frame).equals(masked(shown[0]))).toBe(true);
  // Seen from a little way off, as dither is, no part is further from the truth than the eye can tell.
  const blurred = ({ data }) =>
    sharp(data, { raw: { width: 480, height: 270, channels: 4 } })
      .blur(2)
      .raw()
      .toBuffer();
  expect(psnr({ data: await blurred(shown[0]) }, { data: await blurred(frames[0].bitmap) })).toBeGreaterThan(46);
});

test("keeps a theme colour and a flat one exact among thousands", async () => {
  const bitmap = gradient();
  fill(bitmap, { x: 5, y: 5, width: 2, height: 1 }, pixelOf("#50fa7b"));
  fill(bitmap, { x: 50, y: 50, width: 40, height: 30 }, pixelOf("#5a62c9"));
  const { last } = await encode([{ bitmap, duration: 100 }], { exactColors: ["#50fa7b"], quality: 50 });
  expect([last.hex(5, 5), last.hex(60, 60)]).toEqual(["#50fa7b", "#5a62c9"]);
});

test("paints at full quality again once a fast motion rests", async () => {
  const rest = gradient(9);
  fill(rest, { x: 0, y: 0, width: 9, height: 9 }, 0xffffffff);
  const soft = (bitmap) => drawn(480, 270, (x, y) => pixelsOf(bitmap)[y * 480 + x] & 0xfffcfcfc);
  const alone = psnr((await encode([{ bitmap: soft(rest), duration: 500 }])).last, asPicture(soft(rest)));
  const frames = [gradient(), gradient(9), rest].map((bitmap, index) => ({
    bitmap: soft(bitmap),
    duration: index === 1 ? 40 : 500,
  }));
  expect(psnr((await encode(frames)).last, asPicture(soft(rest)))).toBeGreaterThan(alone - 0.5);
});

test("gives `quality`, `fast` and `repeat` their effect", async () => {
  const bitmap = drawn(200, 200, (x, y) => rgb(100 + ((x * y) % 23), 100 + ((x + y * 3) % 17), 100));
  const bytesWith = async (options) => (await encode([{ bitmap, duration: 100 }], options)) && readFileSync(path);
  const usual = await bytesWith({});
  expect((await bytesWith({ quality: 50 })).length).toBeLessThan(usual.length * 0.8);
  expect((await bytesWith({ fast: true })).equals(usual)).toBe(false);
  const loops = async (repeat) => (await sharp(await bytesWith({ repeat }), { animated: true }).metadata()).loop;
  expect([await loops(0), await loops(2), await loops(-1)]).toEqual([0, 3, 1]);
});
