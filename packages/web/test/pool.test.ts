import { expect, test, vi } from "vitest";
import { BrowserPool } from "../src/browser/pool.ts";

vi.mock("../src/browser/launch.ts", () => ({
  async launchBrowser(_owner, _say, { drivesFrames }) {
    let isOpen = true;
    return { drivesFrames, browser: { isConnected: () => isOpen, close: async () => (isOpen = false) } };
  },
}));

const scene = (clock) => ({ type: "web", clock, scale: 1, density: 1, steps: [], outputs: [], page: {} });

test("ends a browser that one scene has found broken only when the others have done with it", async () => {
  const pool = new BrowserPool();
  const [first, second] = [await pool.lease(scene("real")), await pool.lease(scene("real"))];
  await first.release(true);
  const third = await pool.lease(scene("real"));
  expect([second.browser === first.browser, second.browser.isConnected(), third.browser === first.browser]).toEqual([
    true,
    true,
    false,
  ]);
  await second.release(false);
  expect([second.browser.isConnected(), third.browser.isConnected()]).toEqual([false, true]);
});

test("gives a browser whose frames are driven to one scene at a time", async () => {
  const pool = new BrowserPool();
  await pool.warm(scene("controlled"));
  const [first, second] = await Promise.all([pool.lease(scene("controlled")), pool.lease(scene("controlled"))]);
  await first.release(false);
  expect([second.browser === first.browser, (await pool.lease(scene("controlled"))).browser === first.browser]).toEqual(
    [false, true],
  );
});
