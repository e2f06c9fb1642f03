import { CAN_LIST_PROCESSES, type Family, PTY } from "@teasr/system";
import type { Session } from "./shell/session.ts";

// Where the system does not say whether a shell is asleep, this much silence stands in.
const SILENCE_MS = PTY.lagMs;

/** Answers the question that the clock rests on: can anything still happen in this terminal? */
export class Activity {
  /** Others whose processes count too, from `exec` steps. */
  readonly families: Family[];
  private aloneAt = -1;
  private flush: { outputs: number; flushes: number } | undefined;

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
    if (isAsleep === false) return false;
    if (this.flush?.outputs !== session.outputs) {
      const { outputs, flushes } = session;
      if (!isAsleep || !session.flush())
        return performance.now() - Math.max(session.outputAt, session.promptAt) >= SILENCE_MS;
      this.flush = { outputs, flushes };
    }
    // fish colours its line from another thread, a moment later.
    return session.flushes > this.flush.flushes && (session.kind !== "fish" || this.quietFor() >= SILENCE_MS / 2);
  }

  /** To be called after input that may start a process or wake the shell. */
  forget(): void {
    this.aloneAt = -1;
    this.flush = undefined;
  }

  /** Whether nothing is alive but the idle shell. Nothing can start by itself after that, so the answer is kept. */
  isAlone(): boolean {
    const { session } = this;
    if (this.aloneAt === session.prompts) return true;
    if (!CAN_LIST_PROCESSES || !this.isShellDone()) return false;
    const own = [session.pid, session.shellPid];
    if (this.families.some((family) => family.members().some(({ pid }) => !own.includes(pid)))) return false;
    this.aloneAt = session.prompts;
    return true;
  }

  /** Whether a running program has been silent for `ms`, and is not just waiting for a core. */
  isResting(ms: number): boolean {
    return this.quietFor() >= ms && !this.families[0]?.members().some(({ isBusy }) => isBusy);
  }
}
