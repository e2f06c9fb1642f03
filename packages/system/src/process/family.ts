import type { Writable } from "node:stream";
import { stripVTControlCharacters } from "node:util";
import { type EndOptions, endFamily } from "./end.ts";
import type { ProcessRow } from "./row.ts";
import { familyOf, GONE, type ProcessCache, type Roots, startOfRoot } from "./table.ts";

const LOG_LENGTH = 16_000;

export interface Child {
  stdin: Writable;
  /** Its status, as a shell would give it. It does not wait for descendants that hold its output open. */
  exited: Promise<number>;
  /** The last lines of its output. */
  log(lines?: number): string;
}

export interface StartOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** Keep standard input open. */
  input?: boolean;
  onOutput?: (text: string) => void;
}

interface WatchdogLink {
  watch(pid: number, start: string | undefined): void;
  ended(pids: Iterable<number>): void;
}

/** Processes that were started for one purpose, with all their descendants. */
export class Family {
  /** What a member must inherit, to be found even after it detaches. */
  readonly marker: Record<string, string>;
  private readonly roots: Roots = new Map();
  private readonly known: ProcessCache = { members: new Map(), unrelated: new Map() };
  private readonly markerText: string;
  private ending: Promise<void> | undefined;

  constructor(
    [variable, value]: [string, string],
    private readonly environment: NodeJS.ProcessEnv,
    private readonly watchdog: WatchdogLink,
  ) {
    this.marker = { [variable]: value };
    this.markerText = `${variable}=${value}`;
  }

  /** Adds a process that a library started. Returns what to call when it has exited. */
  adopt(pid: number, askedAt = new Date()): () => void {
    const note = (start: string | undefined): void => {
      this.roots.set(pid, start);
      this.watchdog.watch(pid, start);
    };
    note(startOfRoot(pid, askedAt));
    if (this.ending) this.ending = this.ending.then(() => this.endNow({}));
    return () => void (this.roots.has(pid) && note(GONE));
  }

  /** Starts a shell line, or a program with its arguments, in a process group of its own. */
  async start(command: string | string[], { cwd, env, input, onOutput }: StartOptions = {}): Promise<Child> {
    const [{ execa }, { constants }] = await Promise.all([import("execa"), import("node:os")]);
    if (this.ending) throw new Error("the run has ended");
    const [file = "", ...args] = [command].flat();
    const askedAt = new Date();
    const child = execa(file, args, {
      cwd,
      env: { ...this.environment, ...env, ...this.marker },
      extendEnv: false,
      // A project's own tools are on the PATH of a shell line, as they are in an npm script.
      shell: typeof command === "string",
      preferLocal: typeof command === "string",
      localDir: cwd,
      detached: process.platform !== "win32",
      stdin: input ? "pipe" : "ignore",
      buffer: false,
      reject: false,
      cleanup: false,
    });
    if (child.pid === undefined) throw new Error(`could not start ${file}: ${(await child).originalMessage}`);
    child.once("exit", this.adopt(child.pid, askedAt));
    let log = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        log = (log + text).slice(-LOG_LENGTH);
        onOutput?.(text);
      });
    }
    const exited = new Promise<number>((resolve) => {
      child.once("exit", (code, signal) => {
        const finish = (): void => resolve(code ?? 128 + constants.signals[signal ?? "SIGKILL"]);
        const timer = setTimeout(finish, 100);
        child.once("close", () => {
          clearTimeout(timer);
          finish();
        });
      });
    });
    return {
      stdin: child.stdin?.on("error", () => {}) as Writable,
      exited,
      log: (lines = 15) => stripVTControlCharacters(log).trimEnd().split(/\r?\n/).slice(-lines).join("\n"),
    };
  }

  /** Undefined where processes cannot be listed. */
  members(): ProcessRow[] | undefined {
    return familyOf(this.roots, this.markerText, this.known);
  }

  end(how: EndOptions = {}): Promise<void> {
    this.ending ??= this.endNow(how);
    return this.ending;
  }

  private async endNow(how: EndOptions): Promise<void> {
    const pids = [...this.roots.keys()];
    await endFamily(this.roots, this.markerText, how, this.known.members);
    this.watchdog.ended(pids);
    for (const pid of pids) this.roots.delete(pid);
  }
}
