import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { cachePath, userCache } from "../cache.ts";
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
/** Where an earlier release put the browser that it fetched. */
const FETCHED_EARLIER = "chromium-158.0.1/chrome-headless-shell";
const CACHED_PROGRAMS = [
  "chrome-headless-shell",
  "headless_shell",
  "chrome",
  ...["Google Chrome for Testing", "Chromium"].map((name) => `${name}.app/Contents/MacOS/${name}`),
];

export function findBrowser(): string | undefined {
  return findBrowsers()[0];
}

/** The one that the environment names, or else all that the machine has, best first. */
export function findBrowsers(): string[] {
  for (const variable of ["TEASR_BROWSER", "CHROME"]) {
    const named = process.env[variable];
    if (!named) continue;
    const path = which(named);
    if (!path)
      throw new Error(
        `${variable} names ${named}, which is not a program. Correct it, or unset it to let teasr find a browser.`,
      );
    return [path];
  }
  const playwrightCache = process.env.PLAYWRIGHT_BROWSERS_PATH || join(userCache(), "ms-playwright");
  const candidates = [
    ...NAMES,
    ...installedApps(),
    ...cached(playwrightCache),
    ...cached(cachePath("browsers")),
    cachePath(FETCHED_EARLIER),
  ];
  const found = [...new Set(candidates.flatMap((name) => which(name) ?? []))];
  return [...found.filter((path) => !isSnap(path)), ...found.filter(isSnap)];
}

/** Ubuntu's is a script that starts a snap, or only says to install that. A snap cannot read teasr's temporary files. */
function isSnap(path: string): boolean {
  return (
    path.startsWith("/snap/") || (statSync(path).size < 10_000 && readFileSync(path, "latin1").includes("/snap/bin/"))
  );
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

/** Whether the browser at `path` can open a window. */
export function isWhole(path: string): boolean {
  return !/headless[-_]shell(\.exe)?$/.test(path);
}

/** Whether the browser at `path` can be told when to paint. */
export function paintsOnRequest(path: string): boolean {
  return process.platform === "linux" && !isWhole(path);
}
