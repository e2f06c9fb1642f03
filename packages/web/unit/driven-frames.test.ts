import { afterEach, expect, test, vi } from "vitest";
import { DrivenFrames } from "../src/browser/driven-frames.ts";

afterEach(() => void vi.restoreAllMocks());

test("counts as stalled while a screenshot does not come, though the browser answers each frame", async () => {
  let [now, deliver] = [0, () => {}];
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const frames = new DrivenFrames({ isClosed: () => true }, {}, true, false, () => false);
  const shot = frames.asBaseline(() => new Promise((resolve) => (deliver = resolve)));
  const stalledAt = (time) => {
    now = time;
    return frames.isStalled;
  };
  expect([stalledAt(14_000), stalledAt(16_000)]).toEqual([false, true]);
  deliver();
  await shot;
  expect(frames.isStalled).toBe(false);
});
