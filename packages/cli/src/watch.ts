import { dirname, relative, resolve, sep } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Config, Scene } from "@teasr/config";
import { isWithin, needsBrowser, runsCommands, withParts } from "@teasr/config";
import { watch as watchFiles } from "chokidar";
import { complain } from "./problems.ts";
import { paint, say } from "./style.ts";

const QUIET_MS = 150;
const UNWATCHED = /[\\/](node_modules|target|__pycache__|\.[^\\/]+)([\\/]|$)|~$/;

interface Loaded {
  config: Config;
  scenes: Scene[];
}

/** Captures, and then captures again the scenes that each change may affect, until `signal` aborts. */
export async function watch(
  load: () => Promise<Loaded>,
  /** `edited` are those of the scenes that only an edit of the config has changed. */
  capture: (config: Config, scenes: Scene[], edited: Scene[]) => Promise<void>,
  signal: AbortSignal,
  { reportDir, onIgnored }: { reportDir?: string; onIgnored?(path: string): void } = {},
): Promise<void> {
  let loaded = await load();
  const folder = dirname(loaded.config.path);
  const changed = new Set<string>();
  let wake = (): void => {};
  /**
   * Set only during a capture. True if changes to the project's files are ignored, as the capture may have made them.
   */
  let isIgnoring: boolean | undefined;
  let wasInterrupted = false;
  const isOwn = (path: string): boolean => {
    const { config } = loaded;
    const folders = [config.outputDir === folder ? undefined : config.outputDir, reportDir && resolve(reportDir)];
    return (
      folders.some((one) => one && isWithin(one, path)) ||
      config.scenes.some(({ outputs }) => outputs.some((output) => path.startsWith(output.path)))
    );
  };
  const named = (): string[] => [
    loaded.config.path,
    ...loaded.config.files,
    ...loaded.scenes.flatMap(withParts).flatMap(({ inputs }) => inputs),
  ];
  const watcher = watchFiles([folder, ...named()], {
    ignoreInitial: true,
    ignored: (path) =>
      !named().includes(path) &&
      (UNWATCHED.test(sep + relative(folder, path).replace(/^(\.\.[\\/])+/, "")) || isOwn(path)),
  });
  watcher.on("error", complain);
  watcher.on("all", (_, path) => {
    if (isOwn(path)) return;
    if (isIgnoring !== undefined && !named().includes(path)) {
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
      watcher.add(named());
      ({ scenes, edited } = affected(before, loaded, paths));
    }
  } finally {
    await watcher.close();
  }
}

/**
 * A scene that was edited; one that names a changed file; and, for any other file, each that runs or loads the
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
  ]);
  const hasOther =
    paths.some((path) => !known.has(path)) || JSON.stringify(before.config.servers) !== JSON.stringify(config.servers);
  const isSelfContained = (scene: Scene): boolean =>
    scene.type === "reel" || (scene.type === "file" && !needsBrowser(scene));
  const isTouched = (scene: Scene): boolean =>
    withParts(scene).some(
      (part) => part.inputs.some((path) => paths.includes(path)) || (hasOther && !isSelfContained(part)),
    );
  const edited = scenes.filter(
    (scene) => !isTouched(scene) && shapeOf(scene) !== shapeOf(before.scenes.find(({ name }) => name === scene.name)),
  );
  return { scenes: scenes.filter((scene) => edited.includes(scene) || isTouched(scene)), edited };
}
