import { didYouMean } from "../diagnostics/suggest.ts";
import { withParts } from "../kinds.ts";
import type { ReelScene, Scene, SceneBase } from "../scene.ts";
import type { WrittenSceneOf } from "../schema/scenes.ts";
import type { SceneSource } from "./source.ts";

export function resolveReel({ written }: SceneSource<WrittenSceneOf<"reel">>, base: SceneBase): ReelScene {
  return { ...base, type: "reel", parts: [], layout: written.layout, transition: written.transition };
}

/** Gives each reel the scenes that it names, once all have their names. */
export function linkReels(resolved: Map<SceneSource, Scene[]>): void {
  const listed = [...resolved].filter(([source]) => !source.isSlide).flatMap(([, scenes]) => scenes);
  const namesOf = (scene: Scene): string[] => scene.aliases.slice(0, -1);
  for (const [{ written, at, resolver, slides, settings }, scenes] of resolved) {
    if (written.type !== "reel") continue;
    for (const reel of scenes as ReelScene[]) {
      const choices =
        slides?.map(({ source }) => resolved.get(source) ?? []) ??
        written.parts.map((name, index) => {
          const found = listed.filter((scene) =>
            namesOf(scene).some((known) => known.toLowerCase() === name.trim().toLowerCase()),
          );
          if (found.length === 0)
            resolver.mistake(
              [...at, "parts", index],
              `no scene is named "${name}"`,
              didYouMean(name, listed.flatMap(namesOf)),
            );
          if (found.some((scene) => scene.type === "web" && scene.crawl))
            resolver.mistake([...at, "parts", index], "a crawl cannot be part of a reel");
          return found;
        });
      // Of a scene's variants, the first in the reel's own colour scheme.
      reel.parts = choices.flatMap(
        (variants) => variants.find(({ colorScheme }) => colorScheme === reel.colorScheme) ?? variants[0] ?? [],
      );
      for (const part of reel.parts) part.isPart = true;
      if ((written.scale ?? settings.scale) === undefined)
        reel.scale = Math.max(1, ...reel.parts.map(({ scale }) => scale));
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
}
