import { existsSync } from "node:fs";
import type { Server } from "@teasr/config";
import type { Owner } from "@teasr/system";
import { seconds, sleep, withLog } from "@teasr/system";
import { isListening, statusOf } from "./readiness.ts";

// A proxy answers with these while the app behind it is still starting.
const NOT_YET = [502, 503, 504];

export interface RunningServer {
  /** Says so if the server has died, to explain a scene's failure. */
  exitMessage(): string | undefined;
  /** Whether it ended by itself, and not by a signal to stop. */
  hasCrashed(): boolean;
  log(): string;
  stop(): Promise<void>;
}

/** Starts the dev server and waits for it to answer. It ends when `owner` closes. */
export async function startServer(
  server: Server,
  owner: Owner,
  signal: AbortSignal,
  { onStart, onOutput }: { onStart(): void; onOutput(text: string): void },
): Promise<RunningServer> {
  const { command, url, cwd, env, timeout, reuse } = server;
  const notOurs = { exitMessage: () => undefined, hasCrashed: () => false, log: () => "", stop: async () => {} };
  if (!command) return notOurs;
  if ((await isListening(url)) && !NOT_YET.includes((await statusOf(url, timeout, signal)) ?? 0)) {
    if (reuse) return notOurs;
    throw new Error(
      `something already answers at ${url}. Stop it, change the port, or set "reuse = true" under [server] to capture it.`,
    );
  }
  if (!existsSync(cwd)) throw new Error(`the server's folder ${cwd} does not exist. Check "cwd" under [server].`);

  onStart();
  const family = owner.family();
  // Some servers exit when their standard input closes, and some open a browser unless told not to.
  const child = await family.start(command, { cwd, env: { BROWSER: "none", ...env }, input: true, onOutput });
  let status: number | undefined;
  const exited = child.exited.then((code) => {
    status = code;
  });
  // A command that ends well may have left a daemon, here or in a container.
  const exitMessage = (): string | undefined =>
    status ? withLog(`the server \`${command}\` exited with status ${status}`, child.log()) : undefined;
  const hasCrashed = (): boolean => ![undefined, 0, 130, 143].includes(status);

  const deadline = performance.now() + timeout;
  for (let left = timeout; left > 0; left = deadline - performance.now()) {
    const answer = await Promise.race([statusOf(url, left, signal), ...(status === undefined ? [exited] : [])]);
    const death = exitMessage();
    if (death) throw new Error(death);
    if (answer && !NOT_YET.includes(answer))
      return { exitMessage, hasCrashed, log: () => child.log(), stop: () => family.end() };
    await sleep(50, signal);
  }
  await family.end();
  const ended = status === 0 ? ", and its command has ended" : "";
  const advice = 'Check "url", or raise "timeout" under [server].';
  throw new Error(
    withLog(`the server did not answer at ${url} within ${seconds(timeout)}${ended}. ${advice}`, child.log()),
  );
}
