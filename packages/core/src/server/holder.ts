import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { cachePath, isAlive } from "@teasr/system";

/** Leaves word that this process keeps a server running, for another run that finds its port taken. */
export function noteHolder(url: string, command: string): void {
  try {
    mkdirSync(dirname(pathFor(url)), { recursive: true });
    writeFileSync(pathFor(url), JSON.stringify({ command, pid: process.pid }));
  } catch {
    // With no cache, the other run's message is only less exact.
  }
}

/** Such as "`teasr preview` (process 123)", if one that is still running has left word. */
export function holderOf(url: string): string | undefined {
  try {
    const { command, pid } = JSON.parse(readFileSync(pathFor(url), "utf8")) as { command: string; pid: number };
    return pid !== process.pid && isAlive(pid) ? `\`${command}\` (process ${pid})` : undefined;
  } catch {
    return undefined;
  }
}

function pathFor(url: string): string {
  const { port, protocol } = new URL(url);
  return cachePath("servers", port || protocol.slice(0, -1));
}
