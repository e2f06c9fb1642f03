import type { Size } from "@teasr/encoder/frame";
import {
  type Family,
  findBrowsers,
  isWhole,
  type Owner,
  sleep,
  startXvfb,
  type VirtualDisplay,
  which,
  type XConnection,
} from "@teasr/system";
import type { CDPSession } from "playwright-core";

/** What a window needs beyond a headless browser, to behave as one does and to keep its own parts off the page. */
export const DISPLAY_FLAGS = [
  "--ozone-platform=x11",
  "--force-device-scale-factor=1",
  // It then has no bubble for a link's address, or for a full screen.
  "--kiosk",
  // Where only a part is drawn again, a rounded corner may come out a shade apart.
  "--ui-disable-partial-swap",
  "--hide-scrollbars",
  "--mute-audio",
  "--deny-permission-prompts",
  "--disable-frame-rate-limit",
  "--disable-gpu-vsync",
  // The second gives each of the browser's bubbles a window of its own. This replaces Playwright's list, which has the first.
  "--enable-features=CDPScreenshotNewSurface,OzoneBubblesUsePlatformWidgets",
];
const [MANUAL, FIRST_TAG, WINDOW_MS] = [1, 101, 3000];

let found: { xvfb: string; browsers: string[]; hasShell: boolean } | undefined;

/** The programs with which frames can be read from a display, if this machine has them and may use them. */
export function displayPrograms(): typeof found {
  if (process.platform !== "linux" || process.env.TEASR_DISPLAY === "false") return undefined;
  if (found) return found;
  try {
    const [xvfb, all] = [which("Xvfb"), findBrowsers()];
    const browsers = all.filter(isWhole);
    if (xvfb && browsers.length > 0) found = { xvfb, browsers, hasShell: browsers.length < all.length };
  } catch {
    // The launch will say what is wrong with the browser that the environment names.
  }
  return found;
}

/** A display on which each window has its own pixels, however large it is and whatever lies over it. */
export async function openDisplay(xvfb: string, owner: Owner, family: Family): Promise<VirtualDisplay> {
  const display = await startXvfb(xvfb, ["-screen", "0", "640x480x24", "-extension", "GLX"], owner, family);
  const { x } = display;
  type Composite = { RedirectSubwindows(window: number, update: number): void };
  ((await x.ask("require", "composite")) as Composite).RedirectSubwindows(x.root, MANUAL);
  // The display's own pointer would hover over the page.
  x.tell("WarpPointer", 0, x.root, 0, 0, 0, 0, 0, 0);
  await x.ask("GetInputFocus");
  return display;
}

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
