import { didYouMean } from "../diagnostics/suggest.ts";
import { withParts } from "../kinds.ts";
import type { ReelScene, Scene, SceneBase } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import type { SceneSource } from "./source.ts";
import { joinParts } from "./together.ts";

export function resolveReel(
  { written, settings, at, resolver, slides }: SceneSource<WrittenSceneOf<"reel">>,
  base: SceneBase,
): ReelScene {
  const { together: isTogether, transition, layout = isTogether ? "row" : "sequence" } = written;
  if (layout !== "sequence" && transition)
    resolver.mistake([...at, "transition"], `parts in a ${layout} have nothing to pass between`);
  if (layout === "sequence" && isTogether)
    resolver.mistake([...at, "layout"], "parts that play together are in no sequence", 'use "row" or "column"');
  for (const { source } of isTogether ? [] : base.steps.filter((step) => step.type === "annotate"))
    resolver.mistake(
      source,
      "a reel has nothing of its own to annotate",
      'put the step in the part, or set "together = true"',
    );
  const [isDeck, inheritsViewport] = [slides !== undefined, !written.viewport && settings.viewport !== undefined];
  return { ...base, type: "reel", parts: [], isTogether, isDeck, inheritsViewport, layout, transition };
}

/**
 * Gives each reel the scenes that it names, once all have their names. Returns the scenes that need no capture of their
 * own, since only a `together` reel's copy is used.
 */
export function linkReels(resolved: Map<SceneSource, Scene[]>): Scene[] {
  const listed = [...resolved].filter(([source]) => !source.isSlide).flatMap(([, scenes]) => scenes);
  const namesOf = (scene: Scene): string[] => scene.aliases.slice(0, -1);
  const copied = new Set<Scene>();
  for (const [source, scenes] of resolved) {
    const { written, at, resolver, slides, settings } = source;
    if (written.type !== "reel") continue;
    for (const reel of scenes as ReelScene[]) {
      const choices =
        slides?.map((slide) => resolved.get(slide.source) ?? []) ??
        written.parts.map((name, index) => {
          const found = listed.filter((scene) =>
            namesOf(scene).some((known) => known.toLowerCase() === name.trim().toLowerCase()),
          );
          if (found.length === 0 && !resolver.unread.has(name))
            resolver.mistake(
              [...at, "parts", index],
              `no scene is named "${name}"`,
              didYouMean(name, listed.flatMap(namesOf)),
            );
          if (found.some((scene) => scene.type === "web" && scene.crawl))
            resolver.mistake([...at, "parts", index], "a crawl cannot be part of a reel");
          return found;
        });
      reel.parts = choices.flatMap((variants) => nearestTo(reel, variants) ?? []);
      if ((written.scale ?? settings.scale) === undefined)
        reel.scale = Math.max(1, ...reel.parts.map(({ scale }) => scale));
      for (const part of reel.parts) {
        if (reel.isTogether) copied.add(part);
        else part.isPart = true;
      }
      if (reel.isTogether && reel.parts.length === written.parts.length) joinParts(reel, { ...source, written });
    }
  }
  for (const [{ at, resolver }, scenes] of resolved) {
    if (scenes.some((scene) => scene.type === "reel" && scene.parts.flatMap(withParts).includes(scene))) {
      resolver.mistake(
        [...at, "parts"],
        "this reel is part of itself",
        "remove it from its own parts, and from theirs",
      );
    }
  }
  return [...copied].filter(({ isPart, outputs }) => !isPart && outputs.length === 0);
}

/** Of a scene's variants, the first that is in the reel's own, and in its colour scheme. */
function nearestTo(reel: ReelScene, variants: Scene[]): Scene | undefined {
  const likeness = ({ variant, colorScheme }: Scene): number =>
    2 * Object.entries(variant).filter(([axis, name]) => reel.variant[axis] === name).length +
    Number(colorScheme === reel.colorScheme);
  return variants.toSorted((a, b) => likeness(b) - likeness(a))[0];
}
