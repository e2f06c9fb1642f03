import { relative } from "node:path";
import { partialStills } from "../deck/stills.ts";
import { isCells, needsBrowser, wantsFilm, wantsVectors, withParts } from "../kinds.ts";
import { LIMITS } from "../limits.ts";
import type { Output, Scene } from "../scene.ts";
import { withGuidePictures } from "./guide.ts";
import { nameProblem } from "./names.ts";
import { chooseFormats, deckOutputs, outputsOf } from "./outputs.ts";
import { linkReels } from "./reel.ts";
import { defaultName, resolveVariants, type Surroundings } from "./scene.ts";
import type { SceneSource } from "./source.ts";
import { unusedKeys } from "./unused-keys.ts";
import { resolvePhrases } from "./voice.ts";

/** Device pixels per CSS pixel in the bitmap tiles that fill in what a page's SVG cannot draw. */
const TILE_DENSITY = 2;

/** Resolves every scene, and gives each a name and files that no other has. */
export function resolveScenes(sources: SceneSource[], outputDir: string, surroundings: Surroundings): Scene[] {
  const owners = new Map<string, string>();
  const names = new Set<string>();
  const numbers = new Map<string, number>();
  const chosen = new Set(sources.map(({ written }) => written.name));
  // macOS and Windows hold names that differ only in case to be one file.
  const keyOf = (path: string): string => path.normalize("NFC").toLowerCase();

  function resolveOne(source: SceneSource): Scene[] {
    const { written, settings, at, resolver } = source;
    const variants = resolveVariants(source, surroundings);
    const first = variants[0] as Scene;
    const inputs = [...new Set(resolver.inputs.splice(0))];
    const unsetVariables = [...new Set(resolver.unset.splice(0))];
    const surface = isCells(first) ? "cells" : needsBrowser(first) ? "page" : "pixels";
    const formats = chooseFormats(
      { own: written.formats, global: settings.output?.formats, surface, at },
      resolver,
    ).filter(() => !source.isSlide);
    const named = (name: string): Scene[] =>
      variants.map((scene) => {
        const own = formats.map((one) =>
          one.output_type === "svg" && isStillByDefault(scene) ? { ...one, still: true } : one,
        );
        const outputsAs = (whole: string): Output[] => outputsOf(outputDir, whole + scene.name, own, scene.steps);
        const crawl = scene.type === "web" &&
          scene.crawl && {
            ...scene.crawl,
            folder: name,
            outputsFor: (route: string) => withGuidePictures(outputsAs(`${name}/${route}`), scene),
          };
        const outputs = source.slides
          ? deckOutputs(
              outputDir,
              name,
              formats,
              scene.steps,
              source.slides.map(({ slide }) => slide),
            )
          : outputsAs(crawl ? `${name}/index` : name);
        return {
          ...scene,
          ...(crawl && { crawl }),
          outputs,
          unsetVariables,
          inputs,
          name: name + scene.name,
          aliases: [...new Set([name + scene.name, ...shorterNames(source, name, chosen)]), ...scene.aliases],
        };
      });
    const isTaken = (scene: Scene): boolean =>
      names.has(keyOf(scene.name)) || scene.outputs.some((output) => owners.has(keyOf(output.path)));

    const whole = (written.name ?? defaultName(first)) + source.suffix;
    const problem = (written.name || source.suffix) && nameProblem(whole);
    if (problem) resolver.mistake([...at, "name"], `the name "${whole}" ${problem}`, 'use one such as "docs/home"');
    const stem = written.name?.trim() ?? defaultName(first);
    let scenes = named(stem);
    while (!written.name && scenes.some(isTaken)) {
      const key = stem + source.suffix;
      numbers.set(key, (numbers.get(key) ?? 1) + 1);
      scenes = named(`${stem}-${numbers.get(key)}`);
    }
    const idle = source.isSlide ? [] : unusedKeys(source, scenes[0] as Scene);
    resolver.warnings.push(...idle);
    for (const scene of scenes) {
      scene.warnings = [...source.warnings, ...idle.map(({ message }) => message), ...partialStills(source, scene)];
      names.add(keyOf(scene.name));
      for (const { path } of scene.outputs) {
        if (inputs.some((input) => keyOf(input) === keyOf(path)))
          resolver.mistake(
            [...at, "name"],
            `this scene would write over ${relative(resolver.folder, path)}, which it reads`,
            'give it another "name"',
          );
        const owner = owners.get(keyOf(path));
        const place = at.join();
        const hint = owner === place ? 'give one a "suffix" or another name' : "rename one of the two scenes";
        if (owner) resolver.mistake([...at, "name"], `${relative(outputDir, path)} would be written twice`, hint);
        owners.set(keyOf(path), place);
      }
    }
    return scenes;
  }

  // Names that the user chose go first, so that a default name never takes one.
  const resolved = new Map<SceneSource, Scene[]>();
  let count = 0;
  for (const source of sources.toSorted((a, b) => Number(!a.written.name) - Number(!b.written.name))) {
    const scenes = resolveOne(source);
    resolved.set(source, scenes);
    count += scenes.length;
    if (count > LIMITS.scenes) {
      source.resolver.mistake(source.at, `with their variants, the scenes are over the limit of ${LIMITS.scenes}`);
      break;
    }
  }
  const unused = linkReels(resolved);
  for (const [source, scenes] of resolved) {
    const { at, resolver } = source;
    for (const scene of scenes) {
      if (scene.outputs.some(({ format }) => format === "guide" || format === "html")) prepareGuide(scene, source);
      if (!wantsFilm(scene)) scene.density = 1;
      if (wantsVectors(scene)) scene.density = Math.max(scene.density, TILE_DENSITY / scene.scale);
    }
    const sideOf = ({ viewport, scale, density }: Scene): number =>
      Math.round(Math.max(viewport.width, viewport.height) * scale * density);
    const side = Math.max(...scenes.filter((scene) => !isCells(scene)).map(sideOf));
    if (side > LIMITS.pictureSide)
      resolver.mistake(
        at,
        `this scene's pictures would be ${side} pixels a side, over the limit of ${LIMITS.pictureSide}`,
        'lower "viewport", "scale" or the zoom',
      );
  }
  return sources
    .flatMap((source) => (source.isSlide ? [] : (resolved.get(source) ?? [])))
    .filter((scene) => !unused.includes(scene));
}

/**
 * The names that choose several variants at once. `{{lang}}/user` is also chosen by `user`, unless that is another
 * scene's name.
 */
function shorterNames({ deck, suffix, writtenName }: SceneSource, name: string, taken: Set<unknown>): string[] {
  const bare = writtenName?.replace(/^(\{\{.*?\}\}[-_./]*)+|[-_./]*\{\{.*?\}\}/g, "");
  return [
    ...(deck ? [deck] : [name + suffix, name]),
    ...(writtenName ? [writtenName] : []),
    ...(bare && !taken.has(bare) ? [bare] : []),
  ];
}

/**
 * Whether it is a page whose SVG is a still even without `still = true`. As a film, it would loop the page's entrance,
 * or show only its top.
 */
function isStillByDefault(scene: Scene): boolean {
  if (scene.type !== "web" && !(scene.type === "file" && needsBrowser(scene))) return false;
  const acts = scene.steps.some(
    (step) => !step.hidden && !["snapshot", "wait-for", "exec", "annotate", "chapter"].includes(step.type),
  );
  return scene.page.fullPage || !(acts || scene.intro || scene.outro);
}

/** A reel's guide needs its parts, and so comes once those are linked. */
function prepareGuide(scene: Scene, source: SceneSource): void {
  const { at, resolver } = source;
  const all = withParts(scene);
  if (all.some((one) => one.type === "reel" && one.parts.flatMap(withParts).includes(one))) return;
  if (all.some(({ type, redact }) => type === "reel" && redact.regions.length > 0))
    resolver.mistake(
      [...at, "redact"],
      "a guide or a player shows what a reel's parts do, which its own regions do not cover",
      'give "redact.regions" to the parts',
    );
  for (const one of all) one.isGuided = true;
  scene.phrases = resolvePhrases(source);
  scene.warnings = [...new Set([...source.warnings, ...scene.warnings])];
  scene.outputs = withGuidePictures(scene.outputs, scene);
}
