import { execFileSync } from "node:child_process";
import type { ProcessRow } from "./row.ts";

const ROW = /^\s*(\d+)\s+(\d+)\s+(\d+)\s+(\S+)\s+(\S+)\s+((?:\S+\s+){4}\S+)/;

let isRefused = false;

/** The processes of macOS or a BSD. Undefined where `ps` may not run, as in an agent's sandbox. */
export function fromPs(): ProcessRow[] | undefined {
  if (isRefused) return undefined;
  const flags = process.platform === "darwin" ? "-axEww" : "-axeww";
  try {
    return rowsIn(
      execFileSync("ps", [flags, "-o", "pid=,ppid=,pgid=,state=,tty=,lstart=,command="], {
        encoding: "latin1",
        maxBuffer: 2 ** 28,
        stdio: ["ignore", "pipe", "ignore"],
        env: { ...process.env, LC_ALL: "C" },
      }),
    );
  } catch (error) {
    // If a signal such as Ctrl-C killed `ps`, it is worth trying again.
    isRefused = !(error as { signal?: string | null }).signal;
    return undefined;
  }
}

/** `ps` shows no environment for the system's own programs, and no session ids. A terminal names its session. */
function rowsIn(listing: string): ProcessRow[] {
  const rows = listing.split("\n").flatMap((line) => {
    const [, pid, parent, group, state = "Z", terminal = "", start = ""] = ROW.exec(line) ?? [];
    if (state.startsWith("Z")) return [];
    const ids = { pid: Number(pid), parent: Number(parent), group: Number(group), start };
    return [{ ...ids, terminal, leads: state.includes("s"), isBusy: /^[RU]/.test(state), environment: () => line }];
  });
  const leaders = new Map(
    rows.flatMap(({ pid, terminal, leads }) => (leads && /\d/.test(terminal) ? [[terminal, pid]] : [])),
  );
  return rows.map((row) => ({ ...row, session: leaders.get(row.terminal) ?? 0 }));
}
