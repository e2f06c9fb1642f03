import { readdirSync, readFileSync } from "node:fs";

/** Whether every thread of a process is waiting for something. Undefined where the system does not say. */
export function isAsleep(pid: number): boolean | undefined {
  if (process.platform !== "linux") return undefined;
  try {
    return readdirSync(`/proc/${pid}/task`).every((thread) => {
      const stat = readFileSync(`/proc/${pid}/task/${thread}/stat`, "latin1");
      return !"RD".includes(stat.charAt(stat.lastIndexOf(")") + 2));
    });
  } catch {
    return undefined;
  }
}
