import { CAN_SEE_REST, type Family, isAlive, mayWake, PTY, readsKeys, restOf } from "@teasr/system";
import type { Session } from "./shell/session.ts";

// Without /proc, a shell counts as asleep after this much silence.
const SILENCE_MS = PTY.lagMs;
// Without /proc, a prompt hook has ended once the terminal is in raw mode. With line editing off, it gets this long.
const LONGEST_HOOK_MS = 5000;
// Without /proc, listing processes runs `ps`, so a listing is reused for this long.
const LISTING_MS = 50;

/**
 * `busy`: a process runs or is about to, or output is unread. `resting`: all wait, and one may wake by itself.
 * `still`: nothing but a key can wake any of them.
 */
export type ActivityState = "busy" | "resting" | "still";

/** Answers the question that the clock rests on: can anything still happen in this terminal? */
export class Activity {
  /** Others whose processes count too, from `exec` steps. */
  readonly families: Family[];
  /** The terminal's processes when they were last looked at, with the sums of their counts. */
  seen = { pids: [] as number[], cpuMs: 0, reaped: 0 };
  private aloneAt = -1;
  private background: number[] = [];
  private company: number[] = [];
  private editingAt = -1;
  private listed = { at: Number.NEGATIVE_INFINITY, isBusy: false };

  constructor(
    private readonly session: Session,
    family: Family,
  ) {
    this.families = [family];
  }

  quietFor(): number {
    return performance.now() - this.session.outputAt;
  }

  /** Whether the shell waits for a key, and all that it has printed has arrived. Meant to be polled. */
  isShellDone(): boolean {
    const { session } = this;
    if (session.exitStatus !== undefined) return true;
    if (session.state !== "prompt" && session.state !== "more") return false;
    const isAsleep = session.isShellAsleep;
    if (isAsleep === undefined) return this.seemsDone();
    const { outputs } = session;
    // What it printed may be a question, whose answer wakes it again.
    if (!isAsleep || !session.drain() || session.outputs !== outputs) return false;
    // fish colours its line from another thread, a moment later.
    return session.kind !== "fish" || this.quietFor() >= SILENCE_MS / 2;
  }

  /** To be called after input that may start a process or wake the shell. */
  forget(): void {
    this.aloneAt = -1;
  }

  /** To be called before a command starts. What is alive by then is no part of its answers. */
  noteBackground(): void {
    const isEmpty = !CAN_SEE_REST || this.aloneAt === this.session.prompts;
    this.background = isEmpty ? [] : this.pids(this.families).filter((pid) => pid !== this.session.shellPid);
  }

  /** Whether nothing is alive but the idle shell. Nothing can start by itself after that, so the answer is kept. */
  isAlone(): boolean {
    const { session } = this;
    if (this.aloneAt === session.prompts) return true;
    // While a process that was there lives, there is no need to start `ps` again.
    if (!this.isShellDone() || (!CAN_SEE_REST && this.company.some(isAlive))) return false;
    const hasCompany = (): boolean => {
      const lists = this.families.map((family) => family.members());
      const pids = lists.flatMap((rows) => rows?.map(({ pid }) => pid) ?? []);
      this.company = pids.filter((pid) => pid !== session.shellPid && pid !== session.pid);
      return this.company.length > 0 || lists.includes(undefined);
    };
    // `ps` may miss a process that starts while it lists, just as its parent ends.
    if (hasCompany() || (!CAN_SEE_REST && hasCompany())) return false;
    // The last process may have printed just before it ended.
    const { outputs } = session;
    if (!session.drain() || session.outputs !== outputs || !this.isShellDone()) return false;
    this.aloneAt = session.prompts;
    return true;
  }

  /** Whether a pause could pass with nothing happening. */
  isStill(): boolean {
    return this.isAlone() || (CAN_SEE_REST && this.state(this.families) === "still");
  }

  /** It is `busy` unless two reads of /proc, with all output read in between, show that no thread has run. */
  state(families?: Family[]): ActivityState {
    const { session } = this;
    if (!CAN_SEE_REST) return this.seemsBusy() ? "busy" : "resting";
    const look = (): { pids: number[]; stamp: string | undefined } => {
      const pids = this.pids(families);
      const all = [...(session.exitStatus === undefined ? [session.pid] : []), ...pids].map(restOf);
      const total = (key: "cpuMs" | "reaped"): number => all.reduce((sum, one) => sum + one[key], 0);
      if (!families) this.seen = { pids, cpuMs: total("cpuMs"), reaped: total("reaped") };
      return { pids, stamp: all.some(({ isBusy }) => isBusy) ? undefined : all.map(({ stamp }) => stamp).join() };
    };
    const [{ outputs }, { pids, stamp }] = [session, look()];
    if (stamp === undefined || !session.drain() || session.outputs !== outputs) return "busy";
    const isShell = (pid: number): boolean => pid === session.shellPid;
    const isTimed = pids.some((pid) => !(isShell(pid) && session.isAtPrompt) && mayWake(pid, isShell(pid)));
    const isUnchanged = look().stamp === stamp;
    return !isUnchanged ? "busy" : isTimed ? "resting" : "still";
  }

  /** Whether a running program has been silent for `ms`, and is not just waiting for a core. */
  isResting(ms: number): boolean {
    return this.quietFor() >= ms && this.state() !== "busy";
  }

  /** Those of `families`, or else of the running command, less the one that holds the terminal open. */
  pids(families?: Family[]): number[] {
    const left = [this.session.pid, ...(families ? [] : this.background)];
    const members = (families ?? this.families.slice(0, 1)).flatMap((family) => family.members() ?? []);
    return members.map(({ pid }) => pid).filter((pid) => !left.includes(pid));
  }

  private seemsDone(): boolean {
    const { session } = this;
    const now = performance.now();
    if (now - Math.max(session.outputAt, session.promptAt) < SILENCE_MS) return false;
    const hasHooks = PTY.isPosix && ["bash", "zsh", "fish"].includes(session.kind);
    if (!hasHooks || this.editingAt === session.prompts || now - session.promptAt > LONGEST_HOOK_MS) return true;
    // These shells print the prompt after their hooks. If nothing has been printed, a hook may still be running.
    if (!readsKeys(session.ptyPath) || (session.outputAt < session.promptAt && this.hasHook())) return false;
    this.editingAt = session.prompts;
    return true;
  }

  private hasHook(): boolean {
    return this.families[0]?.members()?.some(({ parent }) => parent === this.session.shellPid) ?? false;
  }

  private seemsBusy(): boolean {
    if (performance.now() - this.listed.at > LISTING_MS)
      this.listed = {
        isBusy: this.families[0]?.members()?.some(({ isBusy }) => isBusy) ?? false,
        at: performance.now(),
      };
    return this.listed.isBusy;
  }
}
