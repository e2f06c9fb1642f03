import { setTimeout as sleep } from "node:timers/promises";
import { familyOf, GONE, isAlive, type ProcessCache, type Roots } from "./table.ts";
import { endTrees } from "./windows.ts";

export interface EndOptions {
  /** Sent first. An interactive shell ignores SIGTERM, and needs SIGHUP. */
  signals?: NodeJS.Signals[];
  graceMs?: number;
}

/** Asks a family to end, gives it a grace period, and then kills what is left. */
export async function endFamily(
  roots: Roots,
  marker: string,
  { signals = ["SIGTERM"], graceMs = 3000 }: EndOptions = {},
  // A child that has cleared its environment is known only by its parent, which may be the first to go.
  members: ProcessCache["members"] = new Map(),
): Promise<void> {
  // The id of a process that has ended may be another's by now.
  const running = [...roots].filter(([, start]) => start !== GONE);
  if (process.platform === "win32") return endTrees(running);
  const known = { members, unrelated: new Map() };
  // Where processes cannot be listed, only their groups can be signalled. A group keeps its id for as
  // long as it has a member.
  let groups = running.map(([pid]) => -pid);
  const alive = (): number[] => {
    known.unrelated.clear();
    groups = groups.filter(isAlive);
    const rows = familyOf(roots, marker, known);
    for (const { pid, start } of rows ?? []) roots.set(pid, start);
    return rows?.map(({ pid }) => pid) ?? groups;
  };
  const start = performance.now();
  let pids = alive();
  for (const signal of [...signals, "SIGCONT" as const]) for (const pid of pids) send(pid, signal);
  for (let pause = 2; pids.length > 0 && performance.now() - start < graceMs + 2000; pause = Math.min(50, pause * 2)) {
    if (performance.now() - start >= graceMs) for (const pid of pids) send(pid, "SIGKILL");
    await sleep(pause);
    pids = alive();
  }
}

export function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It ended by itself in the meantime.
  }
}
