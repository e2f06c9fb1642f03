import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { abortable, bestEffort, sleep, unlessLate, within } from "../src/waiting.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const WORK = {
  quick: () => sleep(99).then(() => "done"),
  empty: () => sleep(99),
  failing: () => sleep(99).then(() => Promise.reject(new Error("broke"))),
  late: () => sleep(101).then(() => "done"),
  "failing late": () => sleep(101).then(() => Promise.reject(new Error("broke"))),
};

const settled = (waiting) => waiting.catch(({ message }) => `throws ${message}`);

test.each([
  ["quick", "done", "done", "done"],
  ["empty", undefined, undefined, undefined],
  ["failing", "throws broke", "throws broke", undefined],
  ["late", "throws too slow", undefined, undefined],
  ["failing late", "throws too slow", undefined, undefined],
])("for %s work, within gives %s, unlessLate %s and bestEffort %s", async (kind, ...expected) => {
  const work = WORK[kind]();
  const outcomes = Promise.all(
    [within(100, work, "too slow"), unlessLate(100, work), bestEffort(100, work)].map(settled),
  );
  await vi.advanceTimersByTimeAsync(101);
  expect(await outcomes).toEqual(expected);
});

test("leaves no timer to hold the process open once the work has ended", async () => {
  await unlessLate(60_000, Promise.resolve());
  await bestEffort(60_000, Promise.reject(new Error("broke")));
  await vi.advanceTimersByTimeAsync(0);
  expect(vi.getTimerCount()).toBe(0);
});

test("gives up with the signal's reason, whether it aborts before or during the wait", async () => {
  const controller = new AbortController();
  const during = settled(sleep(60_000, controller.signal));
  controller.abort(new Error("stopped"));
  const before = settled(abortable(Promise.resolve("done"), controller.signal));
  expect([await during, await before, vi.getTimerCount()]).toEqual(["throws stopped", "throws stopped", 0]);
});
