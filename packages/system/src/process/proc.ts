import { closeSync, openSync, readdirSync, readSync } from "node:fs";
import type { ProcessRow } from "./row.ts";

const MOST_LISTINGS = 50;
const START = 19;
const KERNEL_THREAD = 0x200000;
const THREADS = 17;

// These files state no size, so readFileSync would allocate afresh for each of the hundred that one look reads.
const scratch = Buffer.allocUnsafe(1 << 16);

export function readProc(path: string): string {
  let [descriptor, text] = [-1, ""];
  try {
    descriptor = openSync(`/proc/${path}`, "r");
    for (let length = readSync(descriptor, scratch); length > 0; length = readSync(descriptor, scratch))
      text += scratch.toString("latin1", 0, length);
    return text;
  } catch {
    return "";
  } finally {
    if (descriptor >= 0) closeSync(descriptor);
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
