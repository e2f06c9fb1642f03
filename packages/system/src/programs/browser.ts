import { existsSync, readdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { cachePath, userCache } from "../cache.ts";
import { withLog } from "../errors.ts";
import type { Owner } from "../process/owner.ts";
import { fetchPackedBrowser, hasPackedBrowser, packedBrowserPath } from "./packed-browser.ts";
import { which } from "./which.ts";

// A headless shell starts in half the time of a whole browser, so it comes first.
const NAMES = [
  "chromium-headless-shell",
  "chrome-headless-shell",
  "google-chrome-stable",
  "google-chrome",
  "chromium",
  "chromium-browser",
  "microsoft-edge-stable",
  "microsoft-edge",
];
const CACHED_PROGRAMS = [
  "chrome-headless-shell",
  "headless_shell",
  "chrome",
  ...["Google Chrome for Testing", "Chromium"].map((name) => `${name}.app/Contents/MacOS/${name}`),
];

export function findBrowser(): string | undefined {
  for (const variable of ["TEASR_BROWSER", "CHROME"]) {
    const named = process.env[variable];
    if (!named) continue;
    const path = which(named);
    if (!path)
      throw new Error(
        `${variable} names ${named}, which is not a program. Correct it, or unset it to let teasr find a browser.`,
      );
    return path;
  }
  const playwrightCache = process.env.PLAYWRIGHT_BROWSERS_PATH || join(userCache(), "ms-playwright");
  for (const candidate of [
    ...NAMES,
    ...installedApps(),
    ...cached(playwrightCache),
    ...cached(cachePath("browsers")),
    packedBrowserPath(),
  ]) {
    const path = which(candidate);
    if (path) return path;
  }
  return undefined;
}

type Source = (owner: Owner, say: (message: string) => void) => Promise<unknown>;

/** Tries Playwright's download, then `system` if it is given, then the build on npm. */
export async function fetchBrowser(owner: Owner, say: (message: string) => void, system?: Source): Promise<string> {
  const reasons: string[] = [];
  for (const source of [download, system, hasPackedBrowser ? fetchPackedBrowser : undefined]) {
    await source?.(owner, say).catch((error: Error) => reasons.push(error.message));
    const path = findBrowser();
    if (path) return path;
  }
  const advice = system ? "Install Chromium or Chrome" : "Run `teasr setup`";
  throw new Error(
    withLog(
      `no browser was found, and none could be fetched. ${advice}, or name one in TEASR_BROWSER.`,
      reasons.join("\n"),
    ),
  );
}

async function download(owner: Owner, say: (message: string) => void): Promise<void> {
  const folder = cachePath("browsers");
  say(`fetching Playwright's headless Chromium into ${folder}, once`);
  const cli = join(dirname(createRequire(import.meta.url).resolve("playwright-core/package.json")), "cli.js");
  const env = { PLAYWRIGHT_BROWSERS_PATH: folder };
  const child = await owner.family().start([process.execPath, cli, "install", "chromium-headless-shell"], { env });
  await child.exited;
  const path = findBrowser();
  if (!path)
    throw new Error(`Playwright's download failed: ${/^Error: (.*)/m.exec(child.log(200))?.[1] ?? child.log(2)}`);
  if (process.platform !== "linux") return;

  // It needs a dozen system libraries, which a bare container lacks.
  const trial = await owner.family().start([path, "--version"]);
  if ((await trial.exited) === 0) return;
  await rm(folder, { recursive: true, force: true });
  throw new Error(`Playwright's build does not run here: ${trial.log(1)}`);
}

function installedApps(): string[] {
  if (process.platform === "darwin") {
    return ["Google Chrome", "Chromium", "Microsoft Edge"].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    );
  }
  const roots = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].flatMap((name) => process.env[name] ?? []);
  const programs = [
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
  ];
  return programs.flatMap((program) => roots.map((root) => join(root, program)));
}

function cached(folder: string): string[] {
  const list = (path: string): string[] => (existsSync(path) ? readdirSync(path) : []);
  const newestFirst = (a: string, b: string): number => b.localeCompare(a, "en", { numeric: true });
  return ["chromium_headless_shell-", "chromium-"]
    .flatMap((prefix) =>
      list(folder)
        .filter((name) => name.startsWith(prefix))
        .sort(newestFirst),
    )
    .flatMap((build) => list(join(folder, build)).map((system) => join(folder, build, system)))
    .flatMap((home) => CACHED_PROGRAMS.map((program) => join(home, program)));
}

/** Whether the browser at `path` can be told when to paint. */
export function paintsOnRequest(path: string): boolean {
  return process.platform === "linux" && /headless[-_]shell$/.test(path);
}
