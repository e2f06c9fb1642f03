import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const START_MS = 180_000;

/** An application as a config's `server`, which starts on a fresh copy of its data in `folder` each time. */
export async function prepared({ prepare, command, env }, folder, port) {
  const PATH = [
    ...[".applications/bin", "node_modules/.bin"].map((bin) => join(import.meta.dirname, bin)),
    process.env.PATH,
  ].join(delimiter);
  const cwd = join(folder, "data");
  const own = {
    command,
    url: `http://127.0.0.1:${port}`,
    cwd,
    timeout: "3m",
    env: { PATH, HOME: cwd, PORT: String(port), NODE_ENV: "production", DO_NOT_TRACK: "1", ...env?.(cwd) },
  };
  // The data is made where it will be served, since Gitea notes its own path.
  mkdirSync(cwd);
  await prepare(own);
  renameSync(cwd, join(folder, "prepared"));
  return { ...own, cwd: folder, command: `rm -rf data && cp -Rp prepared data && cd data && exec ${command}` };
}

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
    for (
      const end = Date.now() + START_MS;
      !(await fetch(url, { redirect: "manual" }).catch(() => false));
      await sleep(100)
    )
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
