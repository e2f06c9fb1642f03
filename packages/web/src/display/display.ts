import { type Family, findBrowsers, isWhole, type Owner, startXvfb, type VirtualDisplay, which } from "@teasr/system";

/** What a window needs beyond a headless browser, to behave as one does and to keep its own parts off the page. */
export const DISPLAY_FLAGS = [
  "--ozone-platform=x11",
  "--force-device-scale-factor=1",
  "--hide-scrollbars",
  "--mute-audio",
  "--deny-permission-prompts",
  "--disable-frame-rate-limit",
  "--disable-gpu-vsync",
  // The second gives each of the browser's bubbles a window of its own. This replaces Playwright's list, which has the first.
  "--enable-features=CDPScreenshotNewSurface,OzoneBubblesUsePlatformWidgets",
];
const MANUAL = 1;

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
  const display = await startXvfb(xvfb, ["-screen", "0", "1920x1080x24", "-extension", "GLX"], owner, family);
  const { x } = display;
  type Composite = { RedirectSubwindows(window: number, update: number): void };
  ((await x.ask("require", "composite")) as Composite).RedirectSubwindows(x.root, MANUAL);
  // The display's own pointer would hover over the page.
  x.tell("WarpPointer", 0, x.root, 0, 0, 0, 0, 0, 0);
  await x.ask("GetInputFocus");
  return display;
}
