import { randomInt } from "node:crypto";
import { rm } from "node:fs/promises";
import {
  type Family,
  findBrowsers,
  isWhole,
  type Owner,
  startXvfb,
  type VirtualDisplay,
  which,
  type XConnection,
} from "@teasr/system";

const SCREEN = { width: 640, height: 480 };
// Each step of a page's time waits for a refresh or two. With no limit on the rate, the browser would spin.
const HERTZ = 250;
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
  // Left to choose, it would take the first number, which in a container or under WSL may be the user's own desktop's.
  const number = randomInt(1000, 50_000);
  const args = [`:${number}`, "-screen", "0", `${SCREEN.width}x${SCREEN.height}x24`, "-extension", "GLX"];
  const display = await startXvfb(xvfb, args, owner, family);
  const { x } = display;
  // It is killed outright, and so cannot remove its socket.
  x.onClose = () => void rm(`/tmp/.X11-unix/X${number}`, { force: true }).catch(() => {});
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
