import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { statusOf } from "../tests/support/local.ts";

const START_MS = 180_000;

/** Runs a config's `server` with no teasr, for as long as `work` takes. */
export async function whileServing({ command, url, cwd, env }, work) {
  const child = spawn(command, { shell: true, detached: true, cwd, env: { ...process.env, ...env } });
  const closed = once(child, "close");
  let log = "";
  for (const output of [child.stdout, child.stderr]) output.on("data", (text) => (log += text));
  const stop = (signal) => {
    try {
      process.kill(-child.pid, signal);
    } catch {
      // It has ended already.
    }
  };
  try {
    for (const end = Date.now() + START_MS; !(await statusOf(url).catch(() => 0)); await sleep(100))
      if (child.exitCode !== null || Date.now() > end) throw new Error(`\`${command}\` does not answer:\n${log}`);
    return await work();
  } finally {
    stop("SIGTERM");
    await Promise.race([closed, sleep(10_000, undefined, { ref: false })]);
    stop("SIGKILL");
  }
}

/** Runs a shell line where a server would run. */
export function runBeside({ cwd, env }, command) {
  execSync(command, { cwd, env: { ...process.env, ...env }, stdio: "pipe" });
}

/** Writes text, or data as JSON, into a server's folder. */
export function writeBeside({ cwd }, name, content) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), typeof content === "string" ? content : JSON.stringify(content));
}
