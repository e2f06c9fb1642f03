import type { Scene, Server } from "@teasr/config";
import { sleep, withLog } from "@teasr/system";
import { isListening } from "./readiness.ts";
import type { RunningServer } from "./start.ts";

/** Fails a web scene whose server has gone: its page may show anything, and say nothing of it. */
export async function checkServer(
  scene: Scene,
  server: Server | undefined,
  running: RunningServer | undefined,
  warn: (message: string) => void,
): Promise<void> {
  if (scene.type !== "web" || !server || !running || portOf(scene.url) !== portOf(server.url)) return;
  if (!running.exitMessage() && (await isListening(server.url))) return;
  // Its status comes a moment after its port closes.
  for (let tries = 0; tries < 20 && !running.exitMessage(); tries++) await sleep(50);
  const problem = `the server at ${server.url} stopped while the scene ran`;
  // The scene may have stopped it itself, to show the page without it.
  if (scene.steps.some(({ type }) => type === "exec") && !running.hasCrashed()) return warn(problem);
  throw new Error(running.exitMessage() ? problem : withLog(problem, running.log()));
}

function portOf(url: string): string {
  const { port, protocol, hostname } = new URL(url);
  return port || protocol + hostname;
}
