import { type Config, findConfig, loadConfig, type Scene, selectScenes } from "@teasr/config";
import { catalog } from "@teasr/core";
import { Previewer } from "@teasr/live/preview";
import * as z from "zod";
import { action, serveLocally } from "../local/server.ts";
import { interruptSignal } from "../signals.ts";
import { print, say, shortPath } from "../style.ts";
import { watch } from "../watch.ts";

const QUIET_MS = 60;

export interface PreviewFlags {
  config?: string;
  scenes?: string[];
  port?: number;
}

export async function preview({ config: named, scenes: chosen = [], port }: PreviewFlags): Promise<void> {
  const [path, signal] = [named ?? findConfig(process.cwd()), interruptSignal()];
  const windows = new Set<(event: unknown) => void>();
  let isDue = false;
  const previewer = new Previewer(signal, () => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      isDue = false;
      for (const send of windows) send(previewer.state);
    }, QUIET_MS);
  });
  async function load(): Promise<{ config: Config; scenes: Scene[] }> {
    try {
      const config = await loadConfig(path, catalog);
      const loaded = { config, scenes: selectScenes(config.scenes, chosen) };
      await previewer.show(loaded);
      return loaded;
    } catch (error) {
      await previewer.show(error as Error);
      throw error;
    }
  }

  await load();
  const names = z.array(z.string());
  const server = await serveLocally({
    name: "preview",
    port,
    get: ([first, id = ""]) => ({ file: first === "file" ? previewer.pathOf(id) : undefined }),
    actions: {
      capture: action({ names, film: z.boolean().optional() }, ({ names, film }) => {
        // It is the way to take in a change that was not noticed.
        if (!film) previewer.spoilServers();
        return previewer.capture(names, film).catch(() => {});
      }),
      write: action({ names }, async ({ names }) => {
        for (const file of await previewer.write(names)) say(`wrote ${shortPath(file)}`);
      }),
    },
    listen(send, gone) {
      windows.add(send);
      gone.addEventListener("abort", () => windows.delete(send));
      send(previewer.state);
    },
  });
  print(server.url);
  try {
    const namesOf = (scenes: Scene[]): string[] => scenes.map(({ name }) => name);
    await watch(load, (_, scenes, edited) => previewer.capture(namesOf(scenes), false, namesOf(edited)), signal, {
      onCodeChange: () => previewer.spoilServers(),
      onIgnored: (changed) => previewer.noteChangeDuringCapture(changed),
    });
  } finally {
    server.close();
    await previewer.close();
  }
}
