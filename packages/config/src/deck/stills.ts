import type { SceneSource } from "../resolve/source.ts";
import type { Scene } from "../scene.ts";

/** A film shows a slide's text and blocks one after another, and a still has only the last. Returns a warning if that loses any. */
export function partialStills({ slides = [] }: SceneSource, { outputs }: Scene): string[] {
  const numbers = slides.map(({ slide }) => slide);
  const several = [...new Set(numbers.filter((slide, index) => numbers.indexOf(slide) < index))];
  return several.length > 0 && outputs.some(({ part, isForGuide }) => part !== undefined && !isForGuide)
    ? [
        `the still of slide ${several.join(", ")} shows only its last block. Give its text and each block a slide of their own.`,
      ]
    : [];
}
