import { fromProc, startOf } from "./proc.ts";
import { fromPs } from "./ps.ts";
import type { ProcessRow } from "./row.ts";

/** The ids of processes that teasr started, each with its start, or `GONE`. Left out, that is not known yet. */
export type Roots = Map<number, string | undefined>;
export const GONE = "gone";

/** What a family has learnt of other processes, so that it need not read about them again. */
export interface ProcessCache {
  /** Each member's start time, by its id. */
  members: Map<number, string>;
  /** When each other process was first seen, by its id. */
  unrelated: Map<number, number>;
}

// An id may be given to another process after this long.
const UNRELATED_MS = 2000;

/** The machine's live processes, less those that `isKnown`. Undefined on Windows, and where it is not allowed. */
export function processTable(isKnown = (_pid: number): boolean => false): ProcessRow[] | undefined {
  if (process.platform === "win32") return undefined;
  return process.platform === "linux" ? fromProc(isKnown) : fromPs();
}

/** The start time for `Roots`. On Windows it is `askedAt`, and where it would take a run of `ps`, it is left to the first listing. */
export function startOfRoot(pid: number, askedAt: Date): string | undefined {
  if (process.platform === "win32") return askedAt.toISOString();
  return process.platform === "linux" ? startOf(pid) || GONE : undefined;
}

/**
 * `roots`, and all that they started. A process that has left its parent, group and session is still known by
 * `marker` in its environment. A root whose id now belongs to another process is forgotten.
 */
export function familyOf(roots: Roots, marker: string, known: ProcessCache): ProcessRow[] | undefined {
  const now = performance.now();
  const isUnrelated = (pid: number): boolean =>
    !roots.has(pid) && now - (known.unrelated.get(pid) ?? -Infinity) < UNRELATED_MS;
  const table = processTable(isUnrelated)?.filter(({ pid }) => pid !== process.pid);
  if (!table) return undefined;
  for (const { pid, start } of table) {
    if (roots.has(pid) && (roots.get(pid) ?? start) === start) roots.set(pid, start);
    else roots.delete(pid);
  }
  const found = new Map<number, ProcessRow>();
  const unread = new Set<number>();
  for (const row of table) {
    const isKin =
      [row.pid, row.group, row.session].some((id) => roots.has(id)) || known.members.get(row.pid) === row.start;
    const environment = isKin ? marker : row.environment();
    if (environment.includes(marker)) found.set(row.pid, row);
    // A process has no environment for a moment while it starts another program.
    else if (!environment && row.isBusy) unread.add(row.pid);
  }
  for (let before = 0; before !== found.size; ) {
    before = found.size;
    for (const row of table) if (found.has(row.parent)) found.set(row.pid, row);
  }
  known.members = new Map(Array.from(found.values(), ({ pid, start }) => [pid, start]));
  for (const [pid, at] of known.unrelated) if (now - at >= UNRELATED_MS) known.unrelated.delete(pid);
  for (const { pid } of table) if (!found.has(pid) && !unread.has(pid)) known.unrelated.set(pid, now);
  return [...found.values()];
}

/** Where processes cannot be listed, it is taken on trust. */
export function isOwnChild(id: number): boolean {
  return processTable()?.some(({ pid, parent }) => pid === id && parent === process.pid) ?? true;
}

/** Asks without starting a program, and without sending anything. */
export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
