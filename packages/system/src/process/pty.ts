import { execFileSync } from "node:child_process";
import { closeSync, constants, openSync } from "node:fs";
import { constants as os } from "node:os";

const isWindows = process.platform === "win32";

/** How this system's pseudo-terminals behave. */
export const PTY = {
  /** A POSIX one loses unread output when its last process exits, and leaves its processes to their owner. */
  isPosix: !isWindows,
  /**
   * How late text may be. Windows' console forwards the shell's prompt signal at once, but text only at its next
   * repaint.
   */
  lagMs: isWindows ? 100 : 20,
  /** A UTF-8 locale that is always installed. */
  locale: process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8",
};

/** The shells to try when a scene names none, best first. `login` is the user's own. */
export function usualShells(login = ""): string[] {
  if (isWindows) return ["pwsh", "powershell", "cmd"];
  return [...(/(^|\/)(bash|zsh)$/.test(login) ? [login] : []), "bash", "/bin/bash", "/bin/sh"];
}

/** Takes `int` as well as `SIGINT`. */
export function signalNamed(name: string): NodeJS.Signals {
  const signal = `SIG${name.toUpperCase().replace(/^SIG/, "")}`;
  if (isWindows || !(signal in os.signals)) throw new Error(`there is no signal ${name} here`);
  return signal as NodeJS.Signals;
}

/** The process group that has the keyboard, in the terminal of `pid`. */
export function foregroundGroup(pid: number): number {
  try {
    return Number(execFileSync("ps", ["-o", "tpgid=", "-p", String(pid)], { encoding: "utf8", stdio: "pipe" }));
  } catch {
    throw new Error("`ps` does not run here, so the program in the foreground is not known. Send ctrl-c as a key.");
  }
}

/** Whether the terminal's program takes each key as it comes, and not whole lines. */
export function readsKeys(ptyPath: string | undefined): boolean {
  if (!ptyPath) return false;
  try {
    const pty = openSync(ptyPath, constants.O_RDONLY | constants.O_NOCTTY);
    try {
      return execFileSync("stty", ["-a"], { stdio: [pty, "pipe", "ignore"], encoding: "utf8" }).includes("-icanon");
    } finally {
      closeSync(pty);
    }
  } catch {
    return false;
  }
}
