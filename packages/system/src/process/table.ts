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

/** What a family has learnt of other processes, so that it need not read about them again. */
export interface Acquaintance {
  members: Set<number>;
  /** When each was first seen not to belong. */
  strangers: Map<number, number>;
}

// An id may be given to another process after this long.
const STRANGER_MS = 2000;
const MOST_LISTINGS = 50;

/** The machine's live processes, less those that `isKnown`. Empty on Windows, where `taskkill` finds descendants itself. */
export function processTable(isKnown = (_pid: number): boolean => false): ProcessRow[] {
  if (process.platform === "win32") return [];
  return process.platform === "linux" ? fromProc(isKnown) : fromPs();
}

/**
 * `roots`, and all that they started. A process that has left its parent, group and session is still known by
 * `marker` in its environment.
 */
export function familyOf(roots: ReadonlySet<number>, marker: string, known?: Acquaintance): ProcessRow[] {
  const now = performance.now();
  const isStranger = (pid: number): boolean =>
    !roots.has(pid) && now - (known?.strangers.get(pid) ?? -Infinity) < STRANGER_MS;
  const table = processTable(isStranger).filter(({ pid }) => pid !== process.pid);
  const found = new Map<number, ProcessRow>();
  const unread = new Set<number>();
  for (const row of table) {
    const isKin = roots.has(row.pid) || roots.has(row.group) || roots.has(row.session) || known?.members.has(row.pid);
    const environment = isKin ? marker : row.environment();
    if (environment.includes(marker)) found.set(row.pid, row);
    // A process has no environment for a moment while it starts another program.
    else if (!environment && row.isBusy) unread.add(row.pid);
  }
  for (let before = 0; before !== found.size; ) {
    before = found.size;
    for (const row of table) if (found.has(row.parent)) found.set(row.pid, row);
  }
  if (known) {
    known.members = new Set(found.keys());
    for (const [pid, at] of known.strangers) if (now - at >= STRANGER_MS) known.strangers.delete(pid);
    for (const { pid } of table) if (!found.has(pid) && !unread.has(pid)) known.strangers.set(pid, now);
  }
  return [...found.values()];
}

const KERNEL_THREAD = 0x200000;
const THREADS = 17;

export function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "latin1");
  } catch {
    return "";
  }
}

/** The fields of a `stat` file that follow the name, from the state on. */
export function statOf(path: string): string[] {
  const stat = readProc(`${path}/stat`);
  return stat.slice(stat.lastIndexOf(")") + 2).split(" ");
}

/**
 * A process may start a child after the folder was listed, and end before it is read. Neither would be seen, so it is
 * listed again for as long as one has gone.
 */
function fromProc(isKnown: (pid: number) => boolean): ProcessRow[] {
  const [rows, seen] = [[] as ProcessRow[], new Set<string>()];
  for (let [listings, hasGone] = [0, true]; hasGone && listings < MOST_LISTINGS; listings++) {
    hasGone = false;
    for (const pid of readdirSync("/proc")) {
      if (!/^\d+$/.test(pid) || seen.has(pid) || isKnown(Number(pid))) continue;
      seen.add(pid);
      const stat = statOf(pid);
      const [state = "", parent, group, session, , , flags] = stat;
      const ids = { pid: Number(pid), parent: Number(parent), group: Number(group), session: Number(session) };
      // A process shows as ended once its first thread has, but its parent is told only after the last.
      if (/^[ZX]?$/.test(state) && !(Number(stat[THREADS]) > 1)) hasGone = true;
      else if (Number(flags) & KERNEL_THREAD) rows.push({ ...ids, isBusy: false, environment: () => "" });
      else rows.push({ ...ids, isBusy: "RD".includes(state), environment: () => readProc(`${pid}/environ`) });
    }
  }
  return rows;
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
