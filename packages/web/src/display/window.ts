import type { Size } from "@teasr/encoder/frame";
import { sleep, type XConnection } from "@teasr/system";
import type { CDPSession } from "playwright-core";

const [FIRST_TAG, WINDOW_MS] = [101, 3000];

let tags = 0;

/**
 * Gives a tab's window this size with nothing but the page in it, and returns its id. Were the browser's bars there, a blurred
 * backdrop at the page's edge would take in their colours.
 */
export async function fillWindow(cdp: CDPSession, x: XConnection, size: Size): Promise<number> {
  const { windowId } = await cdp.send("Browser.getWindowForTarget");
  // The display knows a window only by its place.
  const left = FIRST_TAG + (tags++ % 100);
  await cdp.send("Browser.setWindowBounds", { windowId, bounds: { left } });
  const window = await soon(async () => {
    const { children } = await x.ask("QueryTree", x.root);
    const places = await Promise.all(children.map((id) => x.ask("GetGeometry", id).catch(() => undefined)));
    return children[places.findIndex((place) => place?.xPos === left)];
  });
  await cdp.send("Browser.setWindowBounds", { windowId, bounds: { windowState: "fullscreen" } });
  // With no window manager, a full screen only loses its bars, and may have any size.
  x.tell("ConfigureWindow", window, { x: 1, y: 1, ...size });
  return window;
}

async function soon<Found>(find: () => Promise<Found | undefined>): Promise<Found> {
  for (const end = performance.now() + WINDOW_MS; performance.now() < end; await sleep(5)) {
    const result = await find();
    if (result !== undefined) return result;
  }
  throw new Error("the browser's window did not move");
}
