import { spawnSync } from "node:child_process";

const QUIET = { windowsHide: true, encoding: "utf8", timeout: 30_000 } as const;
const LIST =
  "Get-CimInstance Win32_Process | ForEach-Object { '{0} {1} {2:o}' -f $_.ProcessId, $_.ParentProcessId, $_.CreationDate }";

/** Ends each process with its descendants. Each was running a moment ago, and is given with the date of its start. */
export function endTrees(roots: [pid: number, start: string | undefined][]): void {
  const now = Date.now();
  // When teasr is killed, Windows ends its children but not theirs, and taskkill finds no tree without its root.
  const gone = new Map(roots.filter(([pid]) => !endTree(pid)));
  if (gone.size === 0) return;
  const { stdout } = spawnSync("powershell", ["-NoProfile", "-NonInteractive", "-Command", LIST], QUIET);
  for (const [, pid, parent, date = ""] of (stdout ?? "").matchAll(/^(\d+) (\d+) (\S+)/gm)) {
    // An orphan keeps its parent's id, which earlier and later processes may have had too.
    const [parentStart, start] = [Date.parse(gone.get(Number(parent)) ?? ""), Date.parse(date)];
    if (parentStart <= start && start <= now) endTree(Number(pid));
  }
}

function endTree(pid: number): boolean {
  return spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], QUIET).status === 0;
}
