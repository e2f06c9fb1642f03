import { messageOf, withLog } from "../errors.ts";
import { Owner } from "../process/owner.ts";
import { abortable } from "../waiting.ts";
import { findBrowsers, isWhole } from "./browser.ts";
import { downloadBrowser } from "./download-browser.ts";
import { findFfmpeg } from "./ffmpeg.ts";
import { adviceFor, asRoot, installOptionsFor, type ProgramName, type Say } from "./packages.ts";
import { tryBrowser, tryProgram } from "./trial.ts";
import { which } from "./which.ts";

export interface ToolStatus {
  name: ProgramName;
  neededFor: string;
  path?: string;
  /** What is wrong, and how to mend it. */
  problem?: string;
  /** False when the machine is fine without it. */
  isRequired: boolean;
}

interface ExternalProgram extends Omit<ToolStatus, "path" | "problem"> {
  find(): (string | undefined)[];
  /** Returns what is wrong. */
  attempt(path: string, owner: Owner): Promise<string | undefined>;
  download?(owner: Owner, say: Say): Promise<unknown>;
}

function tools(): ExternalProgram[] {
  const endpoint = process.env.TEASR_BROWSER_ENDPOINT?.replace(/\?.*/, "");
  const all: ExternalProgram[] = [
    {
      name: "browser",
      neededFor: "web scenes, HTML, SVG and Markdown",
      isRequired: true,
      find: () => (endpoint ? [endpoint] : findBrowsers()),
      attempt: async (path, owner) => (endpoint ? undefined : tryBrowser(path, owner)),
      download: (owner, say) => downloadBrowser(owner, say, asRoot() !== undefined),
    },
    {
      name: "ffmpeg",
      neededFor: "smaller MP4 and WebM than the browser makes",
      isRequired: Boolean(process.env.TEASR_FFMPEG),
      find: () => [findFfmpeg()],
      attempt: (path, owner) => tryProgram([path, "-version"], /ffmpeg version/, owner),
    },
    {
      name: "Xvfb",
      neededFor: "screen scenes with no display, and quicker films of pages",
      isRequired: false,
      find: () => [which("Xvfb")],
      attempt: (path, owner) => tryProgram([path, "-help"], /-screen/, owner),
    },
    {
      name: "Chromium",
      neededFor: "quicker films of pages",
      isRequired: false,
      find: () => findBrowsers().filter(isWhole),
      attempt: tryBrowser,
    },
  ];
  const isChosen = Boolean(endpoint || process.env.TEASR_BROWSER || process.env.CHROME);
  return all.slice(0, process.platform !== "linux" ? 2 : isChosen ? 3 : 4);
}

/** Finds the programs that teasr uses, or `only` those, and tries each. With `install`, it gets those that do not work. */
export async function checkTools(
  install: boolean,
  say: Say,
  signal: AbortSignal,
  only?: ProgramName[],
): Promise<ToolStatus[]> {
  const owner = new Owner();
  const statuses: ToolStatus[] = [];
  try {
    for (const tool of tools().filter(({ name }) => only?.includes(name) ?? true)) {
      const { name, neededFor, isRequired } = tool;
      const outcome = await abortable(provide(tool, install, owner, say), signal).then(
        (path) => ({ path }),
        (error: unknown) => ({ problem: messageOf(error) }),
      );
      signal.throwIfAborted();
      statuses.push({ name, neededFor, isRequired, ...outcome });
    }
  } finally {
    await owner.close();
  }
  return statuses;
}

async function provide(
  { name, find, attempt, download }: ExternalProgram,
  install: boolean,
  owner: Owner,
  say: Say,
): Promise<string> {
  const [problems, failed] = [new Set<string>(), new Set<string>()];
  const sources = install
    ? [download, ...installOptionsFor(name).flatMap(({ isAllowed, run }) => (isAllowed ? [run] : []))]
    : [];
  // What the environment names is the user's choice, which nothing that teasr installs would replace.
  const isNamed = (name === "browser" ? ["TEASR_BROWSER", "CHROME"] : name === "ffmpeg" ? ["TEASR_FFMPEG"] : []).some(
    (one) => process.env[one],
  );
  for (const source of [undefined, ...(isNamed ? [] : sources.filter(Boolean))]) {
    await source?.(owner, say).catch((error: Error) => problems.add(error.message));
    for (const path of find().filter((one) => one !== undefined)) {
      const problem = await attempt(path, owner);
      if (!problem) return path;
      problems.add(problem);
      failed.add(path);
    }
  }
  const advice = isNamed
    ? "Correct the variable that names it, or unset that."
    : install
      ? adviceFor(name)
      : "Run `teasr setup` to get it.";
  throw new Error(
    withLog(`${failed.size > 0 ? "it does not work" : "not found"}. ${advice}`, [...problems].join("\n")),
  );
}
