import fc from "fast-check";
import { expect, test } from "vitest";
import { contrastOf, inkOn } from "../src/contrast.ts";
import { isRightToLeft, withDirectionOf } from "../src/direction.ts";
import { holds } from "../src/figures.ts";
import { distanceOf, shareOf } from "../src/overlays/label-cost.ts";
import { boxAt, choosePlacement } from "../src/overlays/placement.ts";

const STAGE = { x: 0, y: 0, width: 900, height: 600 };
const SIZE = { width: 130, height: 28 };
const inkOf = (texts) => (box) => 0.4 * box.width * box.height * shareOf(box, texts);
const spaceOf = (targets, texts = [], stage = STAGE) => ({
  window: stage,
  stage,
  targets,
  obstacles: [],
  inkIn: inkOf(texts),
});
function place(mark, space) {
  const box = boxAt(choosePlacement(SIZE, mark, space), SIZE, mark.target, space);
  space.obstacles.push(box);
  return box;
}

test("keeps labels clear of all targets, of one another and of the edge", () => {
  const target = fc.record({ x: fc.nat(780), y: fc.nat(560), width: fc.nat(120), height: fc.nat(40) });
  fc.assert(
    fc.property(fc.array(target, { minLength: 1, maxLength: 5 }), fc.constantFrom("box", "arrow"), (targets, style) => {
      const space = spaceOf(targets);
      return targets.every((own) => {
        const box = place({ target: own, style }, space);
        return holds(STAGE, box) && shareOf(box, [...targets, ...space.obstacles.slice(0, -1)]) === 0;
      });
    }),
    { seed: 21, numRuns: 100 },
  );
});

test("in a form, no label covers a name or stands nearer another field", () => {
  const row = fc.record({
    gap: fc.integer({ min: 4, max: 40 }),
    width: fc.integer({ min: 20, max: 300 }),
    name: fc.integer({ min: 40, max: 150 }),
  });
  fc.assert(
    fc.property(fc.array(row, { minLength: 2, maxLength: 5 }), (rows) => {
      const topOf = (index) => rows.slice(0, index + 1).reduce((y, { gap }) => y + gap + 30, 100);
      const targets = rows.map(({ width }, index) => ({ x: 200, y: topOf(index), width, height: 30 }));
      // A checkbox has its name after it, and a field before.
      const names = targets.map((own, index) => ({
        x: own.width < 40 ? 245 : 190 - rows[index].name,
        y: own.y + 8,
        width: rows[index].name,
        height: 14,
      }));
      const space = spaceOf(targets, names);
      for (const [index, target] of targets.entries()) {
        const box = place({ target, style: "number" }, space);
        expect(shareOf(box, [names[index]])).toBe(0);
        expect(Math.min(...targets.map((one) => distanceOf(box, one)))).toBe(distanceOf(box, target));
      }
    }),
    { seed: 34, numRuns: 60 },
  );
});

test("puts a label inside a region, clear of its text and of a target in it", () => {
  const [region, button, heading] = [
    { x: 600, y: 50, width: 300, height: 550 },
    { x: 780, y: 60, width: 110, height: 30 },
    { x: 610, y: 60, width: 120, height: 20 },
  ];
  const box = place({ target: region, style: "number" }, spaceOf([region, button], [heading]));
  expect([holds(region, box), shareOf(box, [heading]), distanceOf(box, button) > 20]).toEqual([true, 0, true]);
});

test.each(["top", "right", "bottom", "left", "inside"])("keeps to the side %s, though it has text", (side) => {
  const target = { x: 400, y: 300, width: 160, height: 40 };
  const { x, y } = place({ target, side, style: "box" }, spaceOf([target], [STAGE]));
  const found = {
    top: y + 28 < 300,
    right: x > 560,
    bottom: y > 340,
    left: x + 130 < 400,
    inside: holds(target, { x, y, ...SIZE }),
  };
  expect(Object.keys(found).filter((one) => found[one])).toEqual([side]);
});

test("leaves the picture only if it may, and has no place in it", () => {
  const [target, small] = [
    { x: 2, y: 2, width: 76, height: 16 },
    { x: 0, y: 0, width: 80, height: 20 },
  ];
  const placed = (stage) => place({ target, style: "box" }, { ...spaceOf([target], [], stage), mayGrow: true });
  expect([shareOf(placed(small), [small]), shareOf(placed(STAGE), [STAGE])]).toEqual([0, 1]);
});

test("puts a label where there is no text, and leaves it on that side as its target moves", () => {
  const mark = { target: { x: 400, y: 300, width: 80, height: 20 }, style: "box" };
  const inked = spaceOf([mark.target], [{ x: 0, y: 0, width: 900, height: 320 }]);
  const chosen = choosePlacement(SIZE, mark, inked);
  expect(boxAt(chosen, SIZE, mark.target, inked).y).toBe(327);
  expect(choosePlacement(SIZE, { ...mark, target: { ...mark.target, y: 100 } }, spaceOf([]), chosen)).toBe(chosen);
});

test("a label's text can be read on any accent", () => {
  const color = fc.nat(0xffffff).map((value) => `#${value.toString(16).padStart(6, "0")}`);
  fc.assert(
    fc.property(color, (accent) => contrastOf(inkOn(accent), accent) >= 4.5),
    { seed: 34, numRuns: 2000 },
  );
});

test("each line keeps the direction of its paragraph", () => {
  const cases = [["اضغط OK"], ["1. שלום"], ["Press שלום"], ["Django قائمة"], ["Django قائمة", "ar-EG"], ["Save", "he"]];
  expect(cases.map((own) => isRightToLeft(...own))).toEqual([true, true, false, false, true, false]);
  const lines = [
    withDirectionOf("اضغط OK!", "OK!"),
    withDirectionOf("Press שלום!", "שלום!"),
    withDirectionOf("Django قائمة", "Django قائمة", "ar"),
  ];
  expect(lines.map((line) => isRightToLeft(line))).toEqual([true, false, true]);
});
