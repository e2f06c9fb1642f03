import { rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { cachePath } from "../cache.ts";
import { withLog } from "../errors.ts";
import type { Owner } from "../process/owner.ts";
import { findBrowsers } from "./browser.ts";
import { adviceFor, type Say } from "./packages.ts";
import { tryBrowser } from "./trial.ts";

/** For a run on a machine that has no browser. */
export function fetchBrowser(owner: Owner, say: Say): Promise<string> {
  return downloadBrowser(owner, say, false).catch((error: Error) => {
    const advice = `Run \`teasr setup\`, or name one in TEASR_BROWSER. ${adviceFor("browser")}`;
    throw new Error(withLog(`no browser was found, and none could be fetched. ${advice}`, error.message));
  });
}

/** Gets the build that Playwright's makers publish. `mayInstall` lets it install the system libraries that this needs. */
export async function downloadBrowser(owner: Owner, say: Say, mayInstall: boolean): Promise<string> {
  const folder = cachePath("browsers");
  const cli = join(dirname(createRequire(import.meta.url).resolve("playwright-core/package.json")), "cli.js");
  const playwright = async (command: string): Promise<string> => {
    const env = { PLAYWRIGHT_BROWSERS_PATH: folder, DEBIAN_FRONTEND: "noninteractive" };
    const child = await owner.family().start([process.execPath, cli, command, "chromium-headless-shell"], { env });
    await child.exited;
    return /^Error: (.*)/m.exec(child.log(200))?.[1] ?? child.log(2);
  };
  say(`fetching Playwright's headless Chromium into ${folder}, once`);
  const log = await playwright("install");
  const path = findBrowsers().find((one) => one.startsWith(folder));
  if (!path) throw new Error(`Playwright's download failed: ${log}`);
  let problem = await tryBrowser(path, owner);
  if (problem && mayInstall && process.platform === "linux") {
    say("installing the libraries that it needs");
    await playwright("install-deps");
    problem = await tryBrowser(path, owner);
  }
  if (!problem) return path;
  await rm(folder, { recursive: true, force: true });
  throw new Error(`Playwright's build: ${problem}`);
}
