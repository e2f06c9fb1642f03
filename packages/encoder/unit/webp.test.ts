import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { film, still } from "../../../tests/support/decode.ts";
import { createBitmap, crop, fill, intersect, pixelOf, wholeOf } from "../src/frame.ts";
import { findComment, withComment } from "../src/stamp.ts";
import { encodeWebp } from "../src/still.ts";
import { openWebp } from "../src/webp.ts";

const folder = mkdtempSync(join(tmpdir(), "teasr-webp-"));
const path = join(folder, "a.webp");
afterAll(() => rmSync(folder, { recursive: true }));

const side = fc.integer({ min: 1, max: 24 });
const color = fc.constantFrom(0, 0x80336699, ...["#ff0000", "#00ff00", "#123456"].map(pixelOf));
const edit = fc.record({ x: fc.nat(12), y: fc.nat(12), width: side, height: side, color });

/** A RIFF file's chunks. Their lengths must add up to the file's. */
function chunksOf(file) {
  expect([file.toString("latin1", 0, 4), file.readUInt32LE(4) + 8]).toEqual(["RIFF", file.length]);
  const chunks = [];
  let at = 12;
  while (at < file.length) {
    const size = file.readUInt32LE(at + 4);
    chunks.push({ type: file.toString("latin1", at, at + 4), body: file.subarray(at + 8, at + 8 + size) });
    at += 8 + size + (size % 2);
  }
  expect(at).toBe(file.length);
  return chunks;
}

async function encode(frames) {
  const encoder = await openWebp({ path, ...wholeOf(frames[0].bitmap) });
  for (const frame of frames) await encoder.add(frame);
  await encoder.finish();
  return chunksOf(readFileSync(path));
}

test("plays back each frame's pixels at its time, from changes at odd places and with transparency", async () => {
  const timed = fc.tuple(edit, fc.integer({ min: 20, max: 70_000 }));
  await fc.assert(
    fc.asyncProperty(side, side, fc.array(timed, { minLength: 1, maxLength: 7 }), async (width, height, edits) => {
      const canvas = createBitmap({ width, height });
      const frames = edits.map(([box, duration]) => {
        fill(canvas, box, box.color);
        return { bitmap: crop(canvas, wholeOf(canvas)), changed: intersect(box, wholeOf(canvas)), duration };
      });
      const types = (await encode(frames)).map(({ type }) => type);
      expect(types.join()).toMatch(/^VP8X,ANIM(,ANMF)+$/);
      const decoded = await film(path);
      let time = 0;
      for (const { bitmap, duration } of frames) {
        expect(Buffer.compare(decoded.at(time).data, bitmap.data)).toBe(0);
        time += duration;
      }
      expect(decoded.duration).toBe(time);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("stores a repeated picture once, and does not let rounded durations drift", async () => {
  const frames = Array.from({ length: 30 }, (_, index) => {
    const bitmap = createBitmap({ width: 2, height: 2 });
    fill(bitmap, wholeOf(bitmap), 0xff000000 + (index >> 1));
    return { bitmap, changed: wholeOf(bitmap), duration: 1000 / 30 };
  });
  const durations = (await encode(frames)).slice(2).map(({ body }) => body.readUIntLE(12, 3));
  expect([durations.length, durations.reduce((sum, one) => sum + one)]).toEqual([15, 1000]);
});

test("adds a comment to a lossy or lossless still without changing its picture", async () => {
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      edit,
      fc.constantFrom(60, 100),
      fc.nat(300),
      async (width, height, box, quality, length) => {
        const bitmap = createBitmap({ width, height });
        fill(bitmap, wholeOf(bitmap), pixelOf("#ffffff"));
        fill(bitmap, box, box.color);
        const [plain, text] = [await encodeWebp(bitmap, quality), `note:${"a".repeat(length)}`];
        const stamped = withComment("webp", plain, `${text};`);
        expect([chunksOf(stamped)[0].type, findComment("webp", stamped, "note:")]).toEqual(["VP8X", text]);
        expect(Buffer.compare((await still(stamped)).data, (await still(plain)).data)).toBe(0);
      },
    ),
    { seed: 2, numRuns: 30 },
  );
});
