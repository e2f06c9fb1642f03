import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { runtimeProblem } from "../runtime.ts";
import { scratchName, sweep } from "../scratch.ts";
import { bestEffort } from "../waiting.ts";
import { Family } from "./family.ts";

// The shell waits for the pipe to close and starts Node only if there is work, so a clean run pays next to nothing.
const WAIT_THEN_CLEAN = `log=$(cat); case $log in *done) ;; *) printf '%s\\n' "$log" | "$@" ;; esac`;

/** Owns every child process and temporary file of a run, and sees them gone even if teasr is killed outright. */
export class Owner {
  /** The environment as the run found it. */
  readonly environment = copyOfEnvironment();
  private readonly variable = `TEASR_OWNER_${randomBytes(6).toString("hex")}`;
  private readonly families = new Set<Family>();
  private readonly paths = new Set<string>();
  private watchdog: ChildProcess | undefined;
  private folder: string | undefined;
  private count = 0;
  private isClosed = false;

  constructor() {
    // For the library, which has no entry of its own at which to ask.
    const problem = runtimeProblem();
    if (problem) throw new Error(problem);
  }

  /** A group of processes that end together. */
  family(): Family {
    if (this.isClosed) throw new Error("the run has ended");
    this.tell("");
    const family: Family = new Family([this.variable, `${++this.count}.`], this.environment, {
      watch: (pid, start = "") => this.tell(`+${pid}\t${start}`),
      ended: (pids) => {
        this.families.delete(family);
        for (const pid of pids) this.tell(`-${pid}`);
      },
    });
    this.families.add(family);
    return family;
  }

  /** A path in the run's own temporary folder. */
  tempPath(name: string): string {
    if (!this.folder) {
      sweep(tmpdir());
      this.folder = this.scratchIn(tmpdir()).path;
    }
    return join(this.folder, `${++this.count}-${name}`);
  }

  /** A new folder in `parent`, which the run removes or, failing that, a later run's `sweep`. */
  scratchIn(parent: string): { path: string; remove(): void } {
    const path = join(parent, scratchName());
    const remove = this.guard(path);
    mkdirSync(path, { mode: 0o700 });
    return { path, remove };
  }

  /** Has `path` removed when the returned function is called or the run ends, whichever is first. */
  guard(path: string): () => void {
    this.paths.add(path);
    this.tell(`+${JSON.stringify(path)}`);
    return () => {
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
      this.paths.delete(path);
      this.tell(`-${JSON.stringify(path)}`);
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.families].map((family) => family.end()));
    for (const path of this.paths) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    const { watchdog } = this;
    if (!watchdog?.stdin?.writable) return;
    watchdog.stdin.end("done\n");
    await bestEffort(2000, once(watchdog, "exit"));
  }

  private tell(line: string): void {
    if (!this.isClosed) this.watchdog ??= this.startWatchdog();
    if (this.watchdog?.stdin?.writable) this.watchdog.stdin.write(`${line}\n`);
  }

  private startWatchdog(): ChildProcess {
    const command = [process.execPath, fileURLToPath(new URL("./watchdog.js", import.meta.url)), this.variable];
    const [file = "", ...args] =
      process.platform === "win32" ? command : ["/bin/sh", "-c", WAIT_THEN_CLEAN, "sh", ...command];
    const env = {
      ...this.environment,
      PATH: [this.environment.PATH, "/usr/bin", "/bin"].filter(Boolean).join(delimiter),
    };
    const child = spawn(file, args, { detached: true, stdio: ["pipe", "ignore", "ignore"], windowsHide: true, env });
    child.on("error", () => {}).unref();
    (child.stdin as Socket).on("error", () => {}).unref();
    return child;
  }
}

/** Windows spells it "Path", which only `process.env` itself finds in any letter case. */
function copyOfEnvironment(): NodeJS.ProcessEnv {
  const others = Object.entries(process.env).filter(([name]) => process.platform !== "win32" || !/^path$/i.test(name));
  return { ...Object.fromEntries(others), PATH: process.env.PATH };
}
