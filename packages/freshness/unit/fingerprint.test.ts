import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MOST_SECTIONS, parseFingerprint, writeFingerprint } from "../src/codec.ts";
import { pack, unpack } from "../src/packed.ts";
import { fingerprintIn } from "../src/stored.ts";
import { CURRENT, check, fileWith, page, stale, terminal } from "./support.ts";

const SEEDED = { seed: 1, numRuns: 60 };
const SETTINGS = "0123456789abcdef";
const read = (text) => fingerprintIn(Buffer.from(text, "latin1"), { format: "png" });

const record = (model) => fc.record(model, { noNullPrototype: true });
const key = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const short = fc.nat(99_999);
// Times are stored in hundredths of a second.
const time = fc.nat(360_000).map((ticks) => 10 * ticks);
const varying = fc.option(fc.array(short, { minLength: 5, maxLength: 5 }), { nil: undefined });
const look = { style: fc.nat(63), isAtEdge: fc.boolean() };
const text = fc.string({ unit: "grapheme" }).filter((own) => !/^\t|\n/.test(own));
const expectation = record({
  key,
  varying,
  from: time,
  to: time,
  predecessor: fc.nat(255),
  isScripted: fc.tuple(fc.boolean(), fc.boolean()),
  isLate: fc.boolean(),
});
const span = record({ at: time, pictures: key, times: short, varying: short, cuts: short, isRealTime: fc.boolean() });
const summary = record({
  madeWith: record({
    system: fc.constantFrom("linux-x64", "darwin-arm64"),
    fonts: fc.array(fc.tuple(fc.nat(9999), fc.nat(9999)), { maxLength: 1 }),
  }),
  rules: fc.nat(9999),
  spanDigests: fc.array(span, { minLength: 1, maxLength: 4 }),
  end: time,
  expectations: fc.array(expectation, { maxLength: 6 }).map((all) => all.sort((a, b) => a.from - b.from)),
  transient: fc.array(key, { maxLength: 6 }),
  colorGrids: fc.array(fc.base64String(), { maxLength: 3 }),
  shownLines: fc.array(record({ text, ...look }), { maxLength: 6 }),
});
const fingerprint = summary.map((one) => writeFingerprint(SETTINGS, [one], [true]));

test("a section is unpacked as it was packed, also where it was cut to fit", () => {
  const cut = record({
    shownLines: fc.array(fc.oneof(record({ text, ...look }), record({ digest: fc.nat(4096), ...look }))),
    overflow: fc.oneof(fc.constantFrom(undefined, true), record({ key, varying })),
  });
  fc.assert(
    fc.property(summary, cut, (whole, rest) => {
      const one = { ...whole, ...rest };
      expect(unpack(JSON.parse(JSON.stringify(pack(one))), one.madeWith)).toEqual(one);
    }),
    SEEDED,
  );
});

test("sections that fit are read back from a file as they were written", () => {
  // Writing digests each span's digests once more.
  const plain = ({ spanDigests, ...rest }) => ({
    ...rest,
    spans: spanDigests.map(({ at, isRealTime }) => [at, isRealTime]),
  });
  fc.assert(
    fc.property(fc.array(summary, { maxLength: 3 }), (all) => {
      const written = writeFingerprint(SETTINGS, all, []);
      expect(written).toMatch(/^teasr-fingerprint:3:\w+:[\w-]+;$/);
      const { version, settings, sections } = read(`head${written}tail`);
      expect([version, settings, sections.map(plain)]).toEqual([3, SETTINGS, all.map(plain)]);
    }),
    SEEDED,
  );
});

test("a fingerprint stays under 4 KB, however much its sections hold", () => {
  const large = fc.tuple(
    summary,
    fc.nat(1500),
    fc.nat(300),
    fc.constantFrom(1, 2, 10, MOST_SECTIONS),
    fc.boolean(),
    key,
  );
  fc.assert(
    fc.property(large, ([base, items, spans, count, isText, seed]) => {
      // Digests do not deflate, so neither may what stands for them.
      let state = seed | 1;
      const next = () => {
        for (const shift of [13, -17, 5]) state ^= shift > 0 ? state << shift : state >>> -shift;
        return state >>> 0;
      };
      const many = (length, make) => Array.from({ length: Math.ceil(length / count) }, make);
      const sections = Array.from({ length: count }, () => {
        const sum = { key: next(), varying: undefined };
        return {
          ...base,
          spanDigests: many(spans + 1, (_, index) => ({ at: 100 * index, pictures: next(), times: next() })),
          expectations: many(items, () => ({
            key: next(),
            from: next() % 1e4,
            to: next() % 1e4,
            predecessor: next() % 256,
            isScripted: [true, false],
            isLate: false,
            appearance: { node: { parts: [] } },
          })),
          transient: many(items, next),
          shownLines: many(items, () => ({ text: next().toString(36), style: 0 })),
          sum: () => sum,
        };
      });
      const written = writeFingerprint(SETTINGS, sections, Array(count).fill(isText));
      expect(written.length).toBeLessThanOrEqual(3900);
      expect(parseFingerprint(written).sections).toHaveLength(count);
    }),
    { ...SEEDED, numRuns: 20 },
  );
});

test("a fingerprint that is cut short is refused, with or without its last semicolon", () => {
  fc.assert(
    fc.property(fingerprint, fc.nat(), fc.constantFrom("", ";"), (whole, at, end) => {
      expect(read(whole.slice(0, at % (whole.length - 2)) + end)).toBeUndefined();
    }),
    SEEDED,
  );
});

test("a body that is noise, or JSON of another shape, or too large, is refused", () => {
  const withBody = (bytes) => read(`teasr-fingerprint:2:${SETTINGS}:${Buffer.from(bytes).toString("base64url")};`);
  const other = fc.jsonValue().filter((value) => !Array.isArray(value) || value.length > 0);
  fc.assert(
    fc.property(fc.uint8Array(), other, (noise, value) => {
      expect(withBody(noise)).toBeUndefined();
      expect(withBody(deflateRawSync(JSON.stringify(value)))).toBeUndefined();
    }),
    SEEDED,
  );
  expect(withBody(deflateRawSync("[]"))).toBeDefined();
  expect(withBody(deflateRawSync(`[${" ".repeat(2e6)}]`))).toBeUndefined();
});

test("a file with no fingerprint, or one of an unknown version, is stale", async () => {
  const scene = await terminal(({ show }) => show(["Built"], 1000));
  const unknown = fileWith((await scene.fingerprint()).replace(":3:", ":4:"));
  for (const file of [undefined, Buffer.from("GIF89a"), unknown])
    expect(await scene.verdictOn(file)).toMatchObject({ isCurrent: false, reason: stale(/no fingerprint/) });
});

test.each([
  ["terminal", terminal, CURRENT],
  ["page", page, [expect.stringContaining("other fonts")]],
])("one word among a %s's 900 lines still counts, in under 4 KB", async (_, surface, notes) => {
  const rows = Array.from({ length: 900 }, (_, index) => `w${(index * 2654435761).toString(36)} x${index ** 3}`);
  const long = (lines, options?) => surface(({ show }) => show(lines, 1000), options);
  const before = await long(rows);
  expect((await before.fingerprint("png")).length).toBeLessThanOrEqual(3900);
  expect(await check(before, long(rows, { font: "b" }), "png")).toEqual(notes);
  expect(await check(before, long(rows.with(480, "changed"), { font: "b" }), "png")).toEqual(stale());
});
