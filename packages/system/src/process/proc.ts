import { readdirSync, readFileSync } from "node:fs";
import type { ProcessRow } from "./row.ts";

const MOST_LISTINGS = 50;
const START = 19;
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
export function fromProc(isKnown: (pid: number) => boolean): ProcessRow[] {
  const [rows, seen] = [[] as ProcessRow[], new Set<string>()];
  for (let [listings, hasGone] = [0, true]; hasGone && listings < MOST_LISTINGS; listings++) {
    hasGone = false;
    for (const pid of readdirSync("/proc")) {
      if (!/^\d+$/.test(pid) || seen.has(pid) || isKnown(Number(pid))) continue;
      seen.add(pid);
      const stat = statOf(pid);
      const [state = "", parent, group, session, , , flags] = stat;
      const ids = {
        pid: Number(pid),
        parent: Number(parent),
        group: Number(group),
        session: Number(session),
        start: stat[START] ?? "",
      };
      // A process shows as ended once its first thread has, but its parent is told only after the last.
      if (/^[ZX]?$/.test(state) && !(Number(stat[THREADS]) > 1)) hasGone = true;
      else if (Number(flags) & KERNEL_THREAD) rows.push({ ...ids, isBusy: false, environment: () => "" });
      else rows.push({ ...ids, isBusy: "RD".includes(state), environment: () => readProc(`${pid}/environ`) });
    }
  }
  return rows;
}

/** Empty if there is no such process. */
export function startOf(pid: number): string {
  return statOf(String(pid))[START] ?? "";
}
