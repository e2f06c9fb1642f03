import fc from "fast-check";
import { expect, test } from "vitest";
import { muxAvif } from "../src/avif/container.ts";
import { samplesIn } from "../src/avif/samples.ts";
import { findComment, trailerFor } from "../src/stamp.ts";

/** The boxes that hold others, each with how many bytes come before its first child. */
const PARENTS = { meta: 4, iprp: 0, ipco: 0, moov: 0, trak: 0, edts: 0, mdia: 0, minf: 0, stbl: 0, stsd: 8, av01: 78 };
const DELIMITER = [0x12, 0];

/** The body of each ISO media box, by its type. Children must fill their parent exactly. */
function boxesOf(bytes, found = {}) {
  let at = 0;
  while (at < bytes.length) {
    const [size, type] = [bytes.readUInt32BE(at), bytes.toString("latin1", at + 4, at + 8)];
    if (size < 8) throw new Error(`the box ${type} has a size of ${size}`);
    found[type] = bytes.subarray(at + 8, at + size);
    if (type in PARENTS) boxesOf(found[type].subarray(PARENTS[type]), found);
    at += size;
  }
  expect(at).toBe(bytes.length);
  return found;
}

/** A full box's 32-bit numbers, after its version and flags. */
const wordsOf = (body) => Array.from({ length: (body.length >> 2) - 1 }, (_, at) => body.readUInt32BE(4 + 4 * at));

const side = fc.integer({ min: 1, max: 16_384 });
const sequences = fc
  .record({
    width: side,
    height: side,
    fps: fc.integer({ min: 1, max: 120 }),
    isFull: fc.boolean(),
    profile: fc.nat(2),
    level: fc.nat(23),
    frames: fc.array(
      fc.record({
        isKey: fc.boolean(),
        hasDelimiter: fc.boolean(),
        body: fc.uint8Array({ maxLength: 300, size: "max" }),
        ticks: fc.integer({ min: 1, max: 100_000 }),
      }),
      { minLength: 1 },
    ),
  })
  .map(({ frames, ...rest }) => ({
    ...rest,
    samples: frames.map(({ isKey, hasDelimiter, body, ticks }, index) => {
      const header = isKey || index === 0 ? [0x0a, 4, rest.profile << 5, 0, 0, rest.level << 3] : [];
      const stored = Buffer.from([...header, 0x32, ...body]);
      return {
        stored,
        ticks,
        isKey: header.length > 0,
        data: Buffer.from([...(hasDelimiter ? DELIMITER : []), ...stored]),
      };
    }),
  }));

test("its tables lead to each sample's bytes, duration and key frames", () => {
  fc.assert(
    fc.property(sequences, (sequence) => {
      const { samples, fps } = sequence;
      const file = muxAvif(sequence);
      const { stco, stsz, stsc, stts, stss, mdhd, elst } = boxesOf(file);
      const [[, start], [, count, ...sizes]] = [wordsOf(stco), wordsOf(stsz)];
      let end = start;
      const stored = sizes.map((size) => {
        end += size;
        return file.toString("hex", end - size, end);
      });
      expect(stored).toEqual(samples.map((sample) => sample.stored.toString("hex")));
      expect([count, wordsOf(stsc)[2], end]).toEqual([samples.length, samples.length, file.length]);
      expect(wordsOf(stts)).toEqual([samples.length, ...samples.flatMap(({ ticks }) => [1, ticks])]);
      const keys = samples.flatMap(({ isKey }, index) => (isKey ? [index + 1] : []));
      expect(wordsOf(stss)).toEqual([keys.length, ...keys]);
      const length = samples.reduce((sum, { ticks }) => sum + ticks, 0);
      expect(wordsOf(mdhd).slice(2, 4)).toEqual([fps, length]);
      // The edit list's flag is what makes it loop.
      expect([elst.readUInt32BE(0), wordsOf(elst)[1]]).toEqual([1, length]);
    }),
    { seed: 1 },
  );
});

test("its still is the first sample, and it states the size and the codec's settings", () => {
  fc.assert(
    fc.property(sequences, (sequence) => {
      const { width, height, profile, level, isFull, samples } = sequence;
      const file = muxAvif(sequence);
      const { ftyp, iloc, ispe, av01, av1C, tkhd } = boxesOf(file);
      const [start, length] = [iloc.readUInt32BE(14), iloc.readUInt32BE(18)];
      expect(file.toString("hex", start, start + length)).toBe(samples[0].stored.toString("hex"));
      expect([
        wordsOf(ispe),
        [av01.readUInt16BE(24), av01.readUInt16BE(26)],
        wordsOf(tkhd)
          .slice(-2)
          .map((fixed) => fixed / 0x10000),
      ]).toEqual(Array(3).fill([width, height]));
      expect([ftyp.toString("latin1", 0, 4), av1C[1] >> 5, av1C[1] & 31, (av1C[2] & 0x0c) === 0]).toEqual([
        "avis",
        profile,
        level,
        isFull,
      ]);
    }),
    { seed: 2 },
  );
});

test("is still well formed with a comment at its end", () => {
  const [sequence] = fc.sample(sequences, { seed: 3, numRuns: 1 });
  const file = Buffer.concat([muxAvif(sequence), trailerFor("avif", "note:abc;")]);
  expect([String(boxesOf(file).free), findComment("avif", file, "note:")]).toEqual(["note:abc;", "note:abc"]);
});

test("takes its samples from an IVF file, and says when the encoder has lost one or left out the header", () => {
  const frame = (...bytes) => Buffer.from([bytes.length, ...Array(11).fill(0), ...bytes]);
  const ivf = Buffer.concat([Buffer.alloc(32), frame(1, 2, 3), frame(4)]);
  const samples = samplesIn(ivf, [0, 5, 7]);
  expect(samples.map(({ data, ticks }) => [[...data], ticks])).toEqual([
    [[1, 2, 3], 5],
    [[4], 2],
  ]);
  expect(() => samplesIn(ivf, [0, 5, 7, 9])).toThrow("gave back 2 of 3 frames");
  expect(() => muxAvif({ width: 1, height: 1, fps: 1, isFull: false, samples })).toThrow("has no header");
});
