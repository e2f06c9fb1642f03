import fc from "fast-check";
import { expect, test } from "vitest";
import { Camera } from "../src/camera.ts";
import { holds, inset } from "../src/figures.ts";

const SIZE = { width: 1000, height: 600 };
const focus = (at, x, y, factor?) => ({ kind: "focus", at, until: at, point: { x, y }, factor });
const rect = (x, y, width, height) => ({ x, y, width, height });
const factorAt = (camera, time) => SIZE.width / camera.viewAt(time).width;

test("joins nearby actions into one move, and pulls back for a scroll and at the end", () => {
  const cues = [
    focus(1000, 400, 300),
    focus(2500, 450, 320),
    { kind: "scroll", at: 3500, until: 4000 },
    focus(6000, 0, 0),
  ];
  const camera = new Camera(cues, SIZE, 2, 9000);
  expect([0, 1300, 2000, 2600, 3800, 6300, 8900].map((time) => factorAt(camera, time))).toEqual([1, 2, 2, 2, 1, 2, 1]);
  expect(camera.motions).toHaveLength(4);
});

test("lets a click's own factor and the zoom step override it", () => {
  const box = { x: 100, y: 100, width: 50, height: 50 };
  const cues = [
    focus(1000, 9, 9, 4),
    focus(2500, 9, 9, 1),
    { kind: "zoom", at: 4000, until: 4700, box, factor: 2.5 },
    focus(6000, 900, 500),
    { kind: "zoom", at: 8000, until: 8700 },
  ];
  const camera = new Camera(cues, SIZE, 2, 12_000);
  expect([1300, 2800, 7000, 9000].map((time) => factorAt(camera, time))).toEqual([4, 1, 2.5, 1]);
});

test("never leaves the picture, and never jumps", () => {
  const action = fc.tuple(
    fc.nat(8000),
    fc.integer({ min: -200, max: 1200 }),
    fc.integer({ min: -200, max: 800 }),
    fc.constantFrom(undefined, 1, 3),
  );
  fc.assert(
    fc.property(fc.array(action), (actions) => {
      const camera = new Camera(
        actions.sort((a, b) => a[0] - b[0]).map((args) => focus(...args)),
        SIZE,
        1.6,
        10_000,
      );
      for (let time = 0; time < 10_000; time += 37) {
        const { x, y, width, height } = camera.viewAt(time);
        if (Math.min(x, y, SIZE.width - x - width, SIZE.height - y - height) < -1e-6) return false;
        if (Math.abs(camera.viewAt(time + 1).x - x) > 8) return false;
      }
      return true;
    }),
    { seed: 7 },
  );
});

const change = (at, box) => ({ kind: "change", at, until: at, box });
const shows = (camera, time, box) => holds(inset(camera.viewAt(time), -1.5), box);

test("frames an action with its dialog and its result, and pulls back before a result that is far away", () => {
  const [button, dialog] = [rect(400, 300, 80, 30), rect(300, 100, 300, 260)];
  const click = { ...focus(1000, 440, 315), box: button, around: dialog };
  const near = new Camera([click, change(1100, rect(620, 300, 120, 40))], SIZE, 3, 5000);
  expect([factorAt(near, 1100) > 1.5, shows(near, 1100, rect(300, 100, 440, 260))]).toEqual([true, true]);
  const far = new Camera([click, change(2400, rect(900, 560, 90, 30)), change(2400, rect(0, 0, 9, 9))], SIZE, 3, 5000);
  expect([factorAt(far, 1100) > 1.5, factorAt(far, 2440)]).toEqual([true, 1]);
});

test("has each action and each change in view as it happens", () => {
  const box = fc
    .tuple(fc.nat(800), fc.nat(500), fc.nat(199), fc.nat(99))
    .map(([x, y, w, h]) => rect(x, y, w + 1, h + 1));
  const action = fc.tuple(
    box,
    fc.array(fc.tuple(fc.nat(2500), box), { maxLength: 3 }),
    fc.integer({ min: 0, max: 2500 }),
  );
  fc.assert(
    fc.property(fc.array(action, { maxLength: 5 }), (actions) => {
      let time = 1000;
      const cues = actions.flatMap(([target, results, gap]) => {
        const own = [{ ...focus(time, target.x, target.y), box: target }];
        for (const [delay, result] of results) {
          time += delay;
          own.push(change(time, result));
        }
        time += gap;
        return own;
      });
      const camera = new Camera(cues, SIZE, 2, time + 5000);
      return cues.every((cue) => shows(camera, cue.at + 60, cue.box));
    }),
    { seed: 7, numRuns: 2000 },
  );
});
