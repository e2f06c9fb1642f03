import { existsSync } from "node:fs";
import type { Server } from "@teasr/config";
import type { Owner } from "@teasr/system";
import { seconds, sleep, withLog } from "@teasr/system";
import { holderOf } from "./holder.ts";
import { isListening, statusOf } from "./readiness.ts";

// A proxy answers with these while the app behind it is still starting.
const NOT_YET = [502, 503, 504];

export interface RunningServer {
  server: Server;
  /** Whether teasr has started it. */
  isOwn: boolean;
  /** Says so if the server has died, to explain a scene's failure. */
  exitMessage(): string | undefined;
  /** Whether it ended by itself, and not by a signal to stop. */
  hasCrashed(): boolean;
  log(): string;
  stop(): Promise<void>;
}

export function titleOf({ name }: Server): string {
  return name === undefined ? "the server" : `the server "${name}"`;
}

/** Starts a server and waits for it to answer. It ends when `owner` closes. */
export async function startServer(
  server: Server,
  owner: Owner,
  signal: AbortSignal,
  { onStart, onOutput }: { onStart(): void; onOutput(text: string): void },
): Promise<RunningServer> {
  const { command, url, cwd, env, timeout, reuse } = server;
  const notOurs = {
    server,
    isOwn: false,
    exitMessage: () => undefined,
    hasCrashed: () => false,
    log: () => "",
    stop: async () => {},
  };
  const isTaken = async (): Promise<boolean> =>
    (await isListening(url)) && (isPort(url) || !NOT_YET.includes((await statusOf(url, timeout, signal)) ?? 0));
  if (!command || (await isTaken())) {
    const holder = command && !reuse && holderOf(url);
    if (holder) throw new Error(`${holder} is running its server at ${url}. Stop that first, with Ctrl-C.`);
    if (command && !reuse)
      throw new Error(
        `something already answers at ${url}. Stop it, change the port, or set "reuse = true" under ${headerOf(server)} to capture it.`,
      );
    // With no command, the `url` of `[server]` is just the base for paths.
    if (server.ready || server.name !== undefined) await untilReady(notOurs, signal);
    return notOurs;
  }
  if (!existsSync(cwd))
    throw new Error(`the server's folder ${cwd} does not exist. Check "cwd" under ${headerOf(server)}.`);

  onStart();
  const family = owner.family();
  // Some servers exit when their standard input closes, and some open a browser unless told not to.
  const child = await family.start(command, { cwd, env: { BROWSER: "none", ...env }, input: true, onOutput });
  let status: number | undefined;
  const exited = child.exited.then((code) => {
    status = code;
  });
  const running: RunningServer = {
    server,
    isOwn: true,
    // A command that ends well may have left a daemon, here or in a container.
    exitMessage: () =>
      status ? withLog(`${titleOf(server)} \`${command}\` exited with status ${status}`, child.log()) : undefined,
    hasCrashed: () => ![undefined, 0, 130, 143].includes(status),
    log: () => child.log(),
    stop: () => family.end(),
  };
  await untilReady(running, signal, { exited, hasExited: () => status !== undefined }).catch(async (error: unknown) => {
    await family.end();
    throw error;
  });
  return running;
}

async function untilReady(
  { server, exitMessage, log }: RunningServer,
  signal: AbortSignal,
  command?: { exited: Promise<void>; hasExited(): boolean },
): Promise<void> {
  const { url, ready, timeout } = server;
  const ask = async (ms: number): Promise<number | undefined> =>
    isPort(ready ?? url) ? ((await isListening(url)) ? 200 : undefined) : statusOf(ready ?? url, ms, signal);
  const deadline = performance.now() + timeout;
  let last: number | undefined;
  for (let left = timeout; left > 0; left = deadline - performance.now()) {
    const answer = await Promise.race([ask(left), ...(command && !command.hasExited() ? [command.exited] : [])]);
    const death = exitMessage();
    if (death) throw new Error(death);
    if (answer && (ready ? answer < 400 : !NOT_YET.includes(answer))) return;
    last = answer || last;
    await sleep(50, signal);
  }
  const problem =
    ready && last
      ? `was not ready within ${seconds(timeout)}: ${ready} answered with status ${last}`
      : `did not answer at ${ready ?? url} within ${seconds(timeout)}`;
  const ended = command?.hasExited() ? ", and its command has ended" : "";
  const advice = `Check "${ready ? "ready" : "url"}", or raise "timeout" under ${headerOf(server)}.`;
  throw new Error(withLog(`${titleOf(server)} ${problem}${ended}. ${advice}`, log()));
}

/** Whether it is no web server, but a database or the like. */
export function isPort(url: string): boolean {
  return url.startsWith("tcp:");
}

function headerOf({ name }: Server): string {
  return name === undefined ? "[server]" : "[[servers]]";
}
