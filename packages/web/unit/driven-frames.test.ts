import { afterEach, expect, test, vi } from "vitest";
import { DrivenFrames } from "../src/browser/driven-frames.ts";

afterEach(() => void vi.restoreAllMocks());

test("counts as stalled while a screenshot does not come, though the browser answers each frame", async () => {
  let [now, deliver] = [0, () => {}];
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const frames = new DrivenFrames({ isClosed: () => true }, { on() {} }, true, false, () => false);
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

test("knows a tab that has drawn nothing of its page, and gives no picture of it either", async () => {
  const [listeners, page] = [{}, { isClosed: () => true, workers: () => [], context: () => ({ pages: () => [page] }) }];
  let answer = { hasDamage: true };
  const cdp = { on: (name, listener) => Object.assign(listeners, { [name]: listener }), send: async () => answer };
  const frames = new DrivenFrames(page, cdp, true, false, () => false);
  await frames.prepare();
  answer = { hasDamage: false };
  const blank = await frames.isBlind();
  listeners["Page.frameNavigated"]({ frame: {} });
  const loaded = await frames.isBlind();
  answer = { hasDamage: false, screenshotData: "AA==" };
  expect([blank, loaded, await frames.isBlind()]).toEqual([false, true, false]);
});
