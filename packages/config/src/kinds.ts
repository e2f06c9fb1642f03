import { SOUND_FORMATS, TUTORIAL_FORMATS } from "./names.ts";
import type { Output, Scene, StepOf } from "./scene.ts";

/** Whether its pictures are a terminal's cells, and not pixels. */
export function isCells(scene: Scene): boolean {
  return scene.type === "terminal" || (scene.type === "file" && ["cast", "code"].includes(scene.kind));
}

export function needsBrowser(scene: Scene): boolean {
  return scene.type === "web" || (scene.type === "file" && ["html", "svg", "markdown"].includes(scene.kind));
}

export function isGuest(scene: Scene): boolean {
  return scene.type === "web" && Boolean(scene.page.isGuest);
}

export function wantsFilm(scene: Scene): boolean {
  return scene.isPart || scene.outputs.some(({ film }) => film);
}

/** Whether a file shows the scene's own still, or may if nothing moves. */
export function wantsStill({ outputs }: Scene): boolean {
  return outputs.some(
    ({ format, snapshot, action }) =>
      !snapshot && !action && !["gif", "mp4", "webm", "frames", "cast", ...TUTORIAL_FORMATS].includes(format),
  );
}

/** The scene, and all that it is made of. */
export function withParts(scene: Scene): Scene[] {
  const all = new Set([scene]);
  for (const one of all) for (const part of one.type === "reel" ? one.parts : []) all.add(part);
  return [...all];
}

/** Whether it is a page that is written as SVG. */
export function wantsVectors(scene: Scene): boolean {
  return needsBrowser(scene) && scene.outputs.some(({ format }) => format === "svg");
}

/** Whether the scene must have the app to itself, since its hooks reset what it may change. */
export function runsAlone({ hooks, isReadOnly }: Scene): boolean {
  return !isReadOnly && hooks.before_each.length + hooks.after_each.length > 0;
}

/** The voice that speaks its captions, if it has a file that can hold sound. */
export function voiceOf(scene: Scene): Scene["voice"] {
  const hasSound = scene.outputs.some(({ format }) => SOUND_FORMATS.includes(format));
  return hasSound ? scene.voice : undefined;
}

export function hasHooks({ hooks }: Scene): boolean {
  return Object.values(hooks).some(({ length }) => length > 0);
}

export function runsCommands(scene: Scene): boolean {
  const { type, steps } = scene;
  if (hasHooks(scene) || (scene.type === "web" && scene.session && runsCommands(scene.session))) return true;
  return type === "terminal" || type === "screen" || steps.some((step) => step.type === "exec");
}

/** The snapshot step whose picture a still output shows. A page's own still is that of its last. */
export function snapshotOf({ type, steps }: Scene, { snapshot, action }: Output): StepOf<"snapshot"> | undefined {
  if (action) return undefined;
  const all = steps.filter((step) => step.type === "snapshot");
  if (snapshot) return all.find(({ number }) => number === snapshot);
  return type === "terminal" || type === "reel" ? undefined : all.at(-1);
}

export function altOf(scene: Scene, output: Output): string | undefined {
  const own = output.film ? undefined : snapshotOf(scene, output)?.alt;
  return output.snapshot ? (own ?? scene.alt) : (scene.alt ?? own);
}
