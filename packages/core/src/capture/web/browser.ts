import { mkdirSync } from "node:fs";
import type { Family, Owner } from "@teasr/system";
import { fetchBrowser, findBrowser, processTable, within, withLog } from "@teasr/system";
import type { Browser, BrowserType } from "playwright-core";
import { FRAME_CONTROL_FLAGS } from "./frames.ts";
import type { Viewer } from "./viewer.ts";

const FLAGS = [
  // Frames of other sites share their parent's process, and so its frozen animation timeline.
  "--disable-site-isolation-trials",
  // The agent in the page does these on its own clock.
  "--disable-smooth-scrolling",
  "--disable-threaded-animation",
  // The same pixels however busy the machine is.
  "--disable-partial-raster",
  "--disable-checker-imaging",
  "--disable-lcd-text",
  "--font-render-hinting=none",
  "--disable-gpu-compositing",
  "--autoplay-policy=no-user-gesture-required",
  "--disable-quic",
];

/** One browser for the run, started on first need and again if it dies. */
export class BrowserPool {
  /** Whether its tabs paint only when asked to. */
  controlsFrames = false;
  private isShared = false;
  /** Tabs that wait for the next page of their crawl. */
  readonly spare: { key: string; viewer: Viewer; close(): Promise<void> }[] = [];
  private current: Promise<{ browser: Browser; family?: Family }> | undefined;

  constructor(
    private readonly owner: Owner,
    private readonly say: (message: string) => void,
  ) {}

  /** Scenes that run side by side cannot take turns to paint, since one that hangs would stop the rest. */
  async share(isShared: boolean): Promise<void> {
    if (isShared !== this.isShared) await this.discard();
    this.isShared = isShared;
  }

  async get(): Promise<Browser> {
    this.current ??= this.start();
    const started = this.current;
    const { browser, family } = await started;
    if (browser.isConnected()) return browser;
    await family?.end({ graceMs: 0 });
    if (this.current === started) this.current = this.start();
    return (await (this.current ?? started)).browser;
  }

  async closeSpare(): Promise<void> {
    await Promise.all(this.spare.splice(0).map(({ close }) => close()));
  }

  /** Gives up a browser that no longer answers. */
  async discard(): Promise<void> {
    const running = await within(1000, this.current ?? Promise.resolve(undefined));
    this.current = undefined;
    // It holds nothing worth saving, and takes a while to close by itself.
    if (running?.family) await running.family.end({ graceMs: 0 });
    await within(2000, running?.browser.close() ?? Promise.resolve());
  }

  private async start(): Promise<{ browser: Browser; family?: Family }> {
    const endpoint = process.env.TEASR_BROWSER_ENDPOINT;
    const executablePath = endpoint ? undefined : (findBrowser() ?? (await fetchBrowser(this.owner, this.say)));
    const { chromium } = await import("playwright-core");
    if (endpoint) return { browser: await connect(chromium, endpoint) };

    const family = this.owner.family();
    const env = { ...this.owner.environment, ...family.marker };
    const signals = { handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false };
    this.controlsFrames =
      !this.isShared && process.platform === "linux" && /headless[-_]shell$/.test(executablePath ?? "");
    const args = this.controlsFrames ? [...FLAGS, ...FRAME_CONTROL_FLAGS] : FLAGS;
    const browser = await this.inOwnTemp(() =>
      chromium.launch({ executablePath, args, env, timeout: 60_000, ...signals }),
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
    const session = await browser.newBrowserCDPSession();
    for (const { type, id } of (await session.send("SystemInfo.getProcessInfo")).processInfo) {
      // In a sandboxed package the number may be of another namespace, and so some other process's here.
      const isOurs = (): boolean =>
        process.platform === "win32" || processTable().some(({ pid, parent }) => pid === id && parent === process.pid);
      if (type === "browser" && isOurs()) family.adopt(id);
    }
    return { browser, family };
  }

  /** Playwright makes its profile in the system's temporary folder, where a killed run would leave it. */
  private async inOwnTemp<Result>(launch: () => Promise<Result>): Promise<Result> {
    const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
    const [before, folder] = [process.env[variable], this.owner.tempPath("browser")];
    mkdirSync(folder);
    process.env[variable] = folder;
    try {
      return await launch();
    } finally {
      if (before === undefined) delete process.env[variable];
      else process.env[variable] = before;
    }
  }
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
