import fc from "fast-check";
import { expect, test } from "vitest";
import { holds } from "../src/figures.ts";
import { boxAt, choosePlacement, shareOf } from "../src/overlays/placement.ts";

const STAGE = { x: 0, y: 0, width: 900, height: 600 };
const aroundOf = (obstacles, inkIn = () => 0) => ({ room: STAGE, stage: STAGE, obstacles, inkIn });

test("keeps labels clear of all targets, of one another and of the edge", () => {
  const target = fc.record({ x: fc.nat(780), y: fc.nat(560), width: fc.nat(120), height: fc.nat(40) });
  fc.assert(
    fc.property(fc.array(target, { minLength: 1, maxLength: 5 }), fc.boolean(), (targets, isArrow) => {
      const [around, size] = [aroundOf([...targets]), { width: 130, height: 28 }];
      return targets.every((own) => {
        const box = boxAt(choosePlacement(size, own, { gap: isArrow ? 54 : 7, isArrow }, around), size, own, around);
        const isClear = holds(STAGE, box) && shareOf(box, around.obstacles) === 0;
        around.obstacles.push(box);
        return isClear;
      });
    }),
    { seed: 21, numRuns: 100 },
  );
});

test("puts a label where there is no text, and leaves it on that side as its target moves", () => {
  const [target, size] = [
    { x: 400, y: 300, width: 80, height: 20 },
    { width: 100, height: 26 },
  ];
  const inked = aroundOf([target], (box) => shareOf(box, [{ x: 0, y: 0, width: 900, height: 320 }]));
  const place = choosePlacement(size, target, { gap: 7 }, inked);
  expect(boxAt(place, size, target, inked).y).toBe(327);
  expect(choosePlacement(size, { ...target, y: 100 }, { gap: 7 }, aroundOf([]), place)).toBe(place);
});
