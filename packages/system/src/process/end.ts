import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { familyOf } from "./table.ts";

export interface Ending {
  /** Sent first. An interactive shell ignores SIGTERM, and needs SIGHUP. */
  signals?: NodeJS.Signals[];
  graceMs?: number;
}

/** Asks a family to end, gives it a grace period, and then kills what is left. */
export async function endFamily(
  roots: ReadonlySet<number>,
  marker: string,
  { signals = ["SIGTERM"], graceMs = 3000 }: Ending = {},
): Promise<void> {
  if (process.platform === "win32") {
    for (const pid of roots)
      spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore", windowsHide: true });
    return;
  }
  // A child that has cleared its environment is known only by its parent, which may be the first to go.
  const known = new Set(roots);
  const alive = (): number[] => {
    const pids = familyOf(known, marker).map(({ pid }) => pid);
    for (const pid of pids) known.add(pid);
    return pids;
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
