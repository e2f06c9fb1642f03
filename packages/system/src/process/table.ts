import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

export interface ProcessRow {
  pid: number;
  parent: number;
  group: number;
  session: number;
  /** Running, or waiting only for a core or a disk. */
  isBusy: boolean;
  environment(): string;
}

/** The machine's live processes. Empty on Windows, where `taskkill` finds descendants itself. */
export function processTable(): ProcessRow[] {
  if (process.platform === "win32") return [];
  return process.platform === "linux" ? fromProc() : fromPs();
}

/**
 * `roots`, and all that they started. A process that has left its parent, group and session is still known by
 * `marker` in its environment.
 */
export function familyOf(roots: ReadonlySet<number>, marker: string): ProcessRow[] {
  const table = processTable().filter(({ pid }) => pid !== process.pid);
  const found = new Map<number, ProcessRow>();
  for (const row of table) {
    if (roots.has(row.pid) || roots.has(row.group) || roots.has(row.session) || row.environment().includes(marker))
      found.set(row.pid, row);
  }
  for (let before = 0; before !== found.size; ) {
    before = found.size;
    for (const row of table) if (found.has(row.parent)) found.set(row.pid, row);
  }
  return [...found.values()];
}

const KERNEL_THREAD = 0x200000;

function fromProc(): ProcessRow[] {
  const read = (pid: string, name: string): string => {
    try {
      return readFileSync(`/proc/${pid}/${name}`, "latin1");
    } catch {
      return "";
    }
  };
  return readdirSync("/proc").flatMap((pid) => {
    const stat = /^\d+$/.test(pid) ? read(pid, "stat") : "";
    const [state = "", parent, group, session, , , flags] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (/^[ZX]?$/.test(state) || Number(flags) & KERNEL_THREAD) return [];
    const ids = { pid: Number(pid), parent: Number(parent), group: Number(group), session: Number(session) };
    return [{ ...ids, isBusy: "RD".includes(state), environment: () => read(pid, "environ") }];
  });
}

function fromPs(): ProcessRow[] {
  const flags = process.platform === "darwin" ? "-axEww" : "-axeww";
  const listing = execFileSync("ps", [flags, "-o", "pid=,ppid=,pgid=,state=,command="], {
    encoding: "latin1",
    maxBuffer: 2 ** 28,
  });
  return listing.split("\n").flatMap((line) => {
    const [pid, parent, group, state = "Z"] = line.trim().split(/\s+/, 4);
    if (state.startsWith("Z")) return [];
    const ids = { pid: Number(pid), parent: Number(parent), group: Number(group), session: 0 };
    return [{ ...ids, isBusy: /^[RU]/.test(state), environment: () => line }];
  });
}

export const CAN_LIST_PROCESSES = process.platform !== "win32";

/** Where processes cannot be listed, it is taken on trust. */
export function isOwnChild(id: number): boolean {
  return !CAN_LIST_PROCESSES || processTable().some(({ pid, parent }) => pid === id && parent === process.pid);
}
