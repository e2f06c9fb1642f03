import {
  bestEffort,
  type Family,
  fetchBrowser,
  findBrowsers,
  fontEnvironment,
  isOwnChild,
  isWhole,
  type Owner,
  paintsOnRequest,
  requireCompiled,
  sleep,
  withLog,
  withTempFolder,
} from "@teasr/system";
import type { Browser, BrowserType } from "playwright-core";
import { displayPrograms, openDisplay } from "../display/display.ts";
import { DISPLAY_FLAGS } from "../display/flags.ts";
import { DRIVEN_FLAGS } from "./driven-frames.ts";
import { installableFonts } from "./fonts.ts";
import type { Painting } from "./frames.ts";
import { type BrowserKind, PLAIN } from "./kind.ts";

const FLAGS = [
  // Frames of other sites share their parent's process, and so its frozen animation timeline.
  "--disable-site-isolation-trials",
  // The agent in the page does these on its own clock.
  "--disable-smooth-scrolling",
  "--disable-threaded-animation",
  // The same pixels however busy the machine is.
  "--disable-partial-raster",
  "--disable-checker-imaging",
  "--disallow-non-exact-resource-reuse",
  "--disable-lcd-text",
  "--font-render-hinting=none",
  "--disable-gpu-compositing",
  "--autoplay-policy=no-user-gesture-required",
  "--disable-quic",
];
// A person's page is laid out as a capture's is, so that places and distances hold for both.
const WINDOW_FLAGS = ["--hide-scrollbars", "--disable-site-isolation-trials", "--font-render-hinting=none"];
// With the last, a screenshot reaches beyond the window. This replaces Playwright's own list, so the rest repeat that.
const BEYOND_WINDOW =
  "--blink-settings=primaryHoverType=2,availableHoverTypes=2,primaryPointerType=4,availablePointerTypes=4,mainFrameClipsContent=false";
// Gives all fonts the metrics of a dense screen. fontconfig then takes their hinting off again.
const STEADY_FONTS = "--disable-font-subpixel-positioning";

interface LaunchOptions extends BrowserKind {
  hasWindow?: boolean;
  /** Given if it is to open on a private display. */
  xvfb?: string;
}

export interface Launched extends Painting {
  browser: Browser;
  /** Left out for a browser that runs elsewhere. */
  family?: Family;
  /** Of one on a display: the name that it would have with no window. */
  userAgent?: string;
}

/** Starts the machine's browser, or connects to the one that the environment names. */
export async function launchBrowser(
  owner: Owner,
  say: (message: string) => void,
  options: LaunchOptions,
): Promise<Launched> {
  const endpoint = process.env.TEASR_BROWSER_ENDPOINT;
  if (endpoint) return { browser: await connect(loadChromium(), endpoint), drivesFrames: false };
  const programs = options.hasDisplay ? displayPrograms() : undefined;
  // Screenshots give the same pictures, so a display that does not start only costs time.
  const onDisplay =
    programs && (await startAny(programs.browsers, owner, { ...options, xvfb: programs.xvfb }).catch(() => {}));
  if (onDisplay) return onDisplay;
  const found = findBrowsers();
  return startAny(found.length > 0 ? found : [await fetchBrowser(owner, say)], owner, options);
}

/** Starts a browser that a person can use. */
export async function launchWindow(owner: Owner): Promise<Launched> {
  if (process.platform === "linux" && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    throw new Error(
      "there is no display to open a window on. From a script or an agent, use `openPage` or `teasr mcp`.",
    );
  const found = findBrowsers().filter(isWhole);
  if (found.length === 0)
    throw new Error(
      "a window needs a whole Chrome, Chromium or Edge, and not a headless shell. Install one, or name it in TEASR_BROWSER.",
    );
  return startAny(found, owner, { ...PLAIN, hasWindow: true });
}

function loadChromium(): BrowserType {
  return (requireCompiled("playwright-core", import.meta.url) as typeof import("playwright-core")).chromium;
}

async function startAny(paths: string[], owner: Owner, options: LaunchOptions): Promise<Launched> {
  // Chromium's sandbox does not start as root, nor where user namespaces are barred, as in most containers.
  const sandboxes = process.getuid?.() === 0 ? [false] : [true, false];
  let failure: unknown;
  for (const path of paths) {
    for (const isSandboxed of sandboxes) {
      const family = owner.family();
      try {
        return await start(path, owner, family, { ...options, isSandboxed });
      } catch (error) {
        await family.end({ graceMs: 0 });
        if (!isSandboxed) failure ??= error;
      }
    }
  }
  throw failure;
}

async function start(
  executablePath: string,
  owner: Owner,
  family: Family,
  {
    xvfb,
    drivesFrames: mayDrive,
    drawsBeyondWindow,
    hasBundledFonts,
    isDense,
    hasWindow,
    isSandboxed,
  }: LaunchOptions & { isSandboxed: boolean },
): Promise<Launched> {
  const opening = xvfb ? openDisplay(xvfb, owner, family) : undefined;
  opening?.catch(() => {});
  // Xvfb starts while Playwright loads.
  if (opening) await sleep(0);
  const [chromium, display] = [loadChromium(), await opening];
  const env = {
    ...owner.environment,
    ...display?.env,
    ...family.marker,
    ...fontEnvironment(
      owner,
      { isWhole: !paintsOnRequest(executablePath), isDense },
      hasBundledFonts ? await installableFonts() : undefined,
    ),
  };
  const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
  const drivesFrames = mayDrive && paintsOnRequest(executablePath);
  const args = [
    ...(hasWindow ? WINDOW_FLAGS : FLAGS),
    ...(drivesFrames ? DRIVEN_FLAGS : []),
    ...(display ? DISPLAY_FLAGS : []),
    ...(drawsBeyondWindow ? [BEYOND_WINDOW] : []),
    ...(isDense ? [STEADY_FONTS] : []),
  ];
  // Playwright makes its profile in the system's temporary folder, where a killed run would leave it.
  const browser = await withTempFolder(owner.tempPath("browser"), () =>
    chromium.launch({
      executablePath,
      headless: !hasWindow && !display,
      args,
      env,
      chromiumSandbox: isSandboxed,
      timeout: 60_000,
      ...signals,
    }),
  ).catch((error: Error) => {
    const log = error.message
      .split("\n")
      .filter((line) => /\[err\]|error/i.test(line))
      .slice(0, 4)
      .map((line) => line.slice(0, 300));
    throw new Error(
      withLog(
        `the browser ${executablePath} did not start. Run \`teasr setup\`, or name another in TEASR_BROWSER.`,
        log.join("\n"),
      ),
    );
  });
  const [processes, version] =
    (await bestEffort(
      60_000,
      browser
        .newBrowserCDPSession()
        .then((session) =>
          Promise.all([session.send("SystemInfo.getProcessInfo"), session.send("Browser.getVersion")]),
        ),
    )) ?? [];
  if (!processes)
    throw new Error(`the browser ${executablePath} started, but does not answer. Name another in TEASR_BROWSER.`);
  // In a sandboxed package the number may be of another namespace, and so some other process's here.
  for (const { type, id } of processes.processInfo)
    if (type === "browser" && isOwnChild(id)) browser.on("disconnected", family.adopt(id));
  // A headless shell gives its whole version number, and other browsers only the first part.
  const headlessName = (_: string, short: string): string =>
    ` HeadlessChrome/${displayPrograms()?.hasShell ? browser.version() : short}`;
  const userAgent = display && version?.userAgent.replace(/ Chrome\/(\S+)/, headlessName);
  return { browser, family, drivesFrames, display: display?.x, userAgent };
}

async function connect(chromium: BrowserType, endpoint: string): Promise<Browser> {
  const overCdp = (): Promise<Browser> => chromium.connectOverCDP(endpoint, { timeout: 15_000 });
  const headers = { "x-playwright-launch-options": JSON.stringify({ args: FLAGS }) };
  try {
    if (/^http|\/devtools\//.test(endpoint)) return await overCdp();
    return await chromium.connect(endpoint, { exposeNetwork: "<loopback>", timeout: 15_000, headers }).catch(overCdp);
  } catch {
    // The address may hold a token, and Playwright's message repeats it.
    const host = URL.canParse(endpoint) ? new URL(endpoint).host : "that address";
    throw new Error(
      `no Playwright or CDP browser answers at ${host}. Check TEASR_BROWSER_ENDPOINT, or unset it to use a local one.`,
    );
  }
}
