import { readFileSync } from "node:fs";
import { messageOf, withLog } from "../errors.ts";
import { Owner } from "../process/owner.ts";
import { abortable } from "../waiting.ts";
import { fetchBrowser, findBrowser } from "./browser.ts";
import { fetchFfmpeg, findFfmpeg } from "./ffmpeg.ts";
import { which } from "./which.ts";

export interface ToolStatus {
  name: string;
  neededFor: string;
  path?: string;
  /** What is wrong, and how to mend it. */
  problem?: string;
  /** False when the machine is fine without it. */
  isRequired: boolean;
}

type Say = (message: string) => void;

interface Tool extends Omit<ToolStatus, "path" | "problem"> {
  find(): string | undefined;
  install(owner: Owner, say: Say): Promise<unknown>;
}

function tools(): Tool[] {
  const xvfb: Tool = {
    name: "Xvfb",
    neededFor: "screen scenes with no display",
    isRequired: false,
    find: () => which("Xvfb"),
    install: (owner, say) => installPackages(["xvfb"], owner, say),
  };
  return [
    {
      name: "browser",
      neededFor: "web scenes, HTML, SVG and Markdown",
      isRequired: true,
      find: () => process.env.TEASR_BROWSER_ENDPOINT?.replace(/\?.*/, "") || findBrowser(),
      install: (owner, say) => fetchBrowser(owner, say, installBrowser),
    },
    { name: "ffmpeg", neededFor: "MP4 and WebM", isRequired: true, find: findFfmpeg, install: installFfmpeg },
    ...(process.platform === "linux" ? [xvfb] : []),
  ];
}

/** Finds the programs that teasr uses. With `install`, it gets those that are missing. */
export async function checkTools(install: boolean, say: Say, signal: AbortSignal): Promise<ToolStatus[]> {
  const owner = new Owner();
  const statuses: ToolStatus[] = [];
  try {
    for (const { find, install: get, ...status } of tools()) {
      try {
        if (install && !find()) await abortable(get(owner, say), signal);
        const path = find();
        statuses.push({ ...status, path, problem: path ? undefined : "not found. Run `teasr setup` to get it." });
      } catch (error) {
        signal.throwIfAborted();
        statuses.push({ ...status, problem: messageOf(error) });
      }
    }
  } finally {
    await owner.close();
  }
  return statuses;
}

async function installBrowser(owner: Owner, say: Say): Promise<void> {
  const isUbuntu = which("apt-get") && /^ID(_LIKE)?=.*ubuntu/m.test(readFileSync("/etc/os-release", "utf8"));
  if (isUbuntu)
    throw new Error("Ubuntu's Chromium is a snap, which does not run in a container. Install Google Chrome.");
  await installPackages(["chromium-headless-shell", "fonts-liberation", "fonts-noto-color-emoji"], owner, say);
}

/** The system's own build is newer and gets security fixes, so the pinned one is only for where that cannot be had. */
async function installFfmpeg(owner: Owner, say: Say): Promise<void> {
  await installPackages(["ffmpeg"], owner, say).catch(() => fetchFfmpeg(owner, say));
}

async function installPackages(names: string[], owner: Owner, say: Say): Promise<void> {
  if (!which("apt-get"))
    throw new Error(
      `it cannot be downloaded here. Install ${names[0]?.replace(/-headless-shell/, "")} with this system's package manager.`,
    );
  const command = `apt-get install -y --no-install-recommends ${names.join(" ")}`;
  if (process.getuid?.() !== 0)
    throw new Error(`it takes root to install. Run: sudo apt-get update && sudo ${command}`);
  say(`running: ${command}`);
  const child = await owner
    .family()
    .start(`apt-get update -qq; ${command}`, { env: { DEBIAN_FRONTEND: "noninteractive" } });
  if (await child.exited) throw new Error(withLog(`\`${command}\` failed`, child.log(5)));
}
