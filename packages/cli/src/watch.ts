import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Config, Scene } from "@teasr/config";
import { needsBrowser, runsCommands, withParts } from "@teasr/config";
import { watch as watchFiles } from "chokidar";
import { complain } from "./problems.ts";
import { paint, say } from "./style.ts";
import { type Loaded, WatchedFiles } from "./watched.ts";

const QUIET_MS = 150;

interface WatchOptions {
  reportDir?: string;
  /** Called for a change that the capture under way may have made itself. */
  onIgnored?(path: string): void;
  /** Called before a capture if a file has changed that a server may have read as it started. */
  onCodeChange(): void;
}

/** Captures, and then captures again the scenes that each change may affect, until `signal` aborts. */
export async function watch(
  load: () => Promise<Loaded>,
  /** `edited` are those of the scenes whose product has not changed. */
  capture: (config: Config, scenes: Scene[], edited: Scene[]) => Promise<void>,
  signal: AbortSignal,
  { reportDir, onIgnored, onCodeChange }: WatchOptions,
): Promise<void> {
  let loaded = await load();
  const files = new WatchedFiles(loaded, reportDir);
  const changed = new Set<string>();
  let wake = (): void => {};
  /**
   * Set only during a capture. True if changes to the project's files are ignored, as the capture may have made them.
   */
  let isIgnoring: boolean | undefined;
  let wasInterrupted = false;
  const watcher = watchFiles([files.folder, ...files.named, ...files.outputs], {
    ignoreInitial: true,
    ignored: (path, info) => files.isIgnored(resolve(path), info),
  });
  watcher.on("error", complain);
  watcher.on("all", (event, path) => {
    const isLost = files.outputs.has(path) && event.startsWith("unlink") && !existsSync(path);
    const isFolder = event.endsWith("Dir");
    if (!isLost && (isFolder || files.isOwn(path) || files.isCache(path, isIgnoring !== undefined))) return;
    if (isIgnoring !== undefined && !isLost && !files.named.has(path)) {
      if (isIgnoring) return onIgnored?.(path);
      wasInterrupted = true;
    }
    changed.add(path);
    wake();
  });
  signal.addEventListener("abort", () => wake());

  try {
    for (let [scenes, edited] = [loaded.scenes, [] as Scene[]]; !signal.aborted; ) {
      if (scenes.length > 0) {
        // A scene's commands may write files, and so may its server. Those must not set off captures for ever.
        [isIgnoring, wasInterrupted] = [wasInterrupted || scenes.flatMap(withParts).some(runsCommands), false];
        await capture(loaded.config, scenes, edited).catch(complain);
        await setTimeout(QUIET_MS);
        isIgnoring = undefined;
        if (!signal.aborted) say(paint("dim", "watching for changes; Ctrl-C ends it"));
      }
      while (changed.size === 0 && !signal.aborted)
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      await setTimeout(QUIET_MS);
      const [paths, before] = [[...changed], loaded];
      changed.clear();
      try {
        loaded = await load();
      } catch (error) {
        complain(error);
      }
      files.follow(loaded);
      watcher.add([...files.named, ...files.outputs]);
      if (paths.some((path) => !files.named.has(path) && !files.outputs.has(path))) onCodeChange();
      ({ scenes, edited } = affected(before, loaded, paths));
    }
  } finally {
    await watcher.close();
  }
}

/**
 * A scene that was edited, or has lost a file; one that names a changed file; and, for any other file, each that runs or loads the
 * project's code.
 */
function affected(before: Loaded, { config, scenes }: Loaded, paths: string[]): { scenes: Scene[]; edited: Scene[] } {
  const shapeOf = (scene: Scene | undefined): string =>
    JSON.stringify(scene, (key, value: unknown) =>
      key === "source" || key === "entry" ? undefined : value instanceof RegExp ? String(value) : value,
    );
  const known = new Set([
    config.path,
    ...config.files,
    ...config.scenes.flatMap(withParts).flatMap(({ inputs }) => inputs),
    ...config.scenes.flatMap(({ outputs }) => outputs.map(({ path }) => path)),
  ]);
  const hasOther =
    paths.some((path) => !known.has(path)) || JSON.stringify(before.config.servers) !== JSON.stringify(config.servers);
  const isSelfContained = (scene: Scene): boolean =>
    scene.type === "reel" || (scene.type === "file" && !needsBrowser(scene));
  const isTouched = (scene: Scene): boolean =>
    withParts(scene).some(
      (part) => part.inputs.some((path) => paths.includes(path)) || (hasOther && !isSelfContained(part)),
    );
  const isEdited = (scene: Scene): boolean =>
    scene.outputs.some(({ path }) => paths.includes(path)) ||
    shapeOf(scene) !== shapeOf(before.scenes.find(({ name }) => name === scene.name));
  const edited = scenes.filter((scene) => !isTouched(scene) && isEdited(scene));
  return { scenes: scenes.filter((scene) => edited.includes(scene) || isTouched(scene)), edited };
}
