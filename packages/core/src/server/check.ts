import { portOf, type Scene } from "@teasr/config";
import { sleep, withLog } from "@teasr/system";
import { isListening } from "./readiness.ts";
import { type RunningServer, titleOf } from "./start.ts";

/** Fails a web scene if a server has gone: its page may show anything, and say nothing of it. */
export async function checkServers(scene: Scene, all: RunningServer[], warn: (message: string) => void): Promise<void> {
  for (const running of all) {
    const { url, name, command } = running.server;
    // A page on another port than `[server]` may have nothing to do with it, but any page may call one of `[[servers]]`.
    if (scene.type !== "web" || !command || (name === undefined && portOf(scene.url) !== portOf(url))) continue;
    if (!running.exitMessage() && (await isListening(url))) continue;
    // Its status comes a moment after its port closes.
    for (let tries = 0; tries < 20 && !running.exitMessage(); tries++) await sleep(50);
    const problem = `${titleOf(running.server)} at ${url} stopped while the scene ran`;
    // The scene may have stopped it itself, to show the page without it.
    if (scene.steps.some(({ type }) => type === "exec") && !running.hasCrashed()) warn(problem);
    else throw new Error(running.exitMessage() ? problem : withLog(problem, running.log()));
  }
}
