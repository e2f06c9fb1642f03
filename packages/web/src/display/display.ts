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

// Only the last list of features counts, so teasr's repeats Playwright's.
const PLAYWRIGHT_DISABLES =
  `AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,SuppressFullscreenFromUnfocusedView,ThirdPartyStoragePartitioning,AvoidCorsURLLoaderRestartOnRedirect,TcpPortRandomizationWin,OptimizationHints,NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,msForceBrowserSignIn,msEdgeUpdateLaunchServicesPreferredVersion`.split(
    ",",
  );
// The browser would load these for each window, which takes as long as starting does.
const UNSEEN_PAGES = [
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "PreloadTopChromeWebUI",
  "SpareRendererForSitePerProcess",
];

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
  // The last gives each of the browser's bubbles a window of its own. The rest repeat Playwright's list.
  "--enable-features=CDPScreenshotNewSurface,SkipListAccountsWithoutGaiaCookies,OzoneBubblesUsePlatformWidgets",
  `--disable-features=${[...PLAYWRIGHT_DISABLES, ...UNSEEN_PAGES]}`,
];
const SCREEN = { width: 640, height: 480 };
// Each step of a page's time waits for a refresh or two. With no limit on the rate, the browser would spin.
const HERTZ = 250;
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
  const display = await startXvfb(
    xvfb,
    ["-screen", "0", `${SCREEN.width}x${SCREEN.height}x24`, "-extension", "GLX"],
    owner,
    family,
  );
  const { x } = display;
  type Composite = { RedirectSubwindows(window: number, update: number): void };
  ((await x.ask("require", "composite")) as Composite).RedirectSubwindows(x.root, MANUAL);
  // The display's own pointer would hover over the page.
  x.tell("WarpPointer", 0, x.root, 0, 0, 0, 0, 0, 0);
  await setRefreshRate(x);
  return display;
}

async function setRefreshRate(x: XConnection): Promise<void> {
  type Resources = { outputs: number[]; crtcs: number[]; config_timestamp: number };
  type Requests = "GetScreenResources" | "CreateMode" | "AddOutputMode" | "SetCrtcConfig";
  const randr = (await x.ask("require", "randr")) as Record<Requests, (...args: unknown[]) => void>;
  const ask = <Reply>(name: Requests, ...args: unknown[]): Promise<Reply> =>
    x.awaiting<Reply>(name, (done) => randr[name](...args, done));
  const { outputs, crtcs, config_timestamp } = await ask<Resources>("GetScreenResources", x.root);
  const timing = { dot_clock: HERTZ * 1e6, h_total: 1000, v_total: 1000 };
  const mode = await ask<number>("CreateMode", x.root, { name: "quick", ...SCREEN, ...timing });
  randr.AddOutputMode(outputs[0], mode);
  await ask("SetCrtcConfig", crtcs[0], 0, config_timestamp, 0, 0, mode, 1, outputs);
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
