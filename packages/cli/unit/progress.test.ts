import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { CallProgress } from "../src/mcp/progress.ts";

beforeEach(() => void vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] }));
afterEach(() => void vi.useRealTimers());

function call() {
  const updates = [];
  return { updates, progress: new CallProgress((update) => updates.push(update)) };
}

test("keeps speaking through a long step, with a number that grows", () => {
  const { updates, progress } = call();
  vi.advanceTimersByTime(60_000);
  progress.end();
  expect(updates.map((update) => update.progress)).toEqual(Array.from({ length: 12 }, (_, index) => index + 1));
});

test("sends the first of a burst at once, and the last later", () => {
  const { updates, progress } = call();
  for (let step = 1; step <= 100; step++) progress.tell(`step ${step}`);
  vi.advanceTimersByTime(5000);
  expect(updates.map(({ message }) => message)).toEqual(["step 1", "step 100"]);
});

test("is silent once the call is answered", () => {
  const { updates, progress } = call();
  progress.end();
  progress.tell("late");
  expect([updates, vi.getTimerCount()]).toEqual([[], 0]);
});
