import fc from "fast-check";
import { expect, test } from "vitest";
import { clipsOf, editTake, loopOrder } from "../src/edit/edit.ts";

const TIMING = { fps: 25, frameDuration: 100, playback: 1, idleLimit: 0, outroHold: 0 };
const takeOf = (gaps, stretches = []) => {
  let duration = 0;
  const shots = gaps.map((gap, index) => {
    duration += gap;
    return { at: duration - gap, picture: { hash: `${index}` } };
  });
  return { shots, cues: [], stretches, duration };
};
const lengths = (take) => clipsOf(take).map(({ duration }) => Math.round(duration));
const gaps = fc.array(fc.integer({ min: 1, max: 9000 }), { minLength: 1, maxLength: 40 });

test("cuts a hidden stretch, and plays another at its own speed", () => {
  const stretches = [
    { from: 1000, to: 3000, speed: Number.POSITIVE_INFINITY },
    { from: 3000, to: 4000, speed: 0.5 },
  ];
  expect(lengths(editTake(takeOf([1000, 2000, 1000, 500], stretches), TIMING))).toEqual([1000, 2000, 500]);
});

test("caps stillness after the speed is applied", () => {
  expect(lengths(editTake(takeOf([9000, 1000, 200]), { ...TIMING, playback: 2, idleLimit: 3000 }))).toEqual([
    3000, 500, 100,
  ]);
});

test("any edit keeps the order and the last picture, and stays under the frame rate", () => {
  const timing = fc.record({
    playback: fc.double({ min: 0.2, max: 50, noNaN: true }),
    idleLimit: fc.nat(5000),
    outroHold: fc.nat(3000),
    fps: fc.integer({ min: 1, max: 60 }),
  });
  fc.assert(
    fc.property(gaps, timing, (all, chosen) => {
      const clips = clipsOf(editTake(takeOf(all), { ...TIMING, ...chosen }));
      const order = clips.map(({ picture }) => Number(picture.hash));
      expect(order).toEqual(order.toSorted((a, b) => a - b));
      expect(order.at(-1)).toBe(all.length - 1);
      expect(clips.at(-1).duration).toBeGreaterThan(chosen.outroHold - 1);
      for (const { duration } of clips) expect(duration).toBeGreaterThan(1000 / chosen.fps - 1);
    }),
    { seed: 1 },
  );
});

test("`seconds` gives exactly that length", () => {
  fc.assert(
    fc.property(gaps, fc.integer({ min: 1000, max: 60_000 }), (all, length) => {
      expect(editTake(takeOf(all), { ...TIMING, outroHold: 1500, length }).duration).toBeCloseTo(length);
    }),
    { seed: 1 },
  );
});

test("a loop offset turns the film round without losing any of it", () => {
  expect(loopOrder(1000, { fraction: 0.25 })).toEqual([
    [250, 1000],
    [0, 250],
  ]);
  expect(loopOrder(1000, 1000)).toEqual([[0, 1000]]);
});
