import { idFor, type SvgDefinitions, short } from "@teasr/cells";
import type { Rect } from "@teasr/encoder/frame";
import type { Stroke } from "@teasr/take";

/** A shared run has about this many strokes. */
const RUN = 12;

export function markupOf(strokes: Stroke[]): string {
  return fadedOf(strokes).join("");
}

/** Cuts strokes into runs at places that depend only on their content, so that like states share most of them. */
export function sharedMarkupOf(strokes: Stroke[], defs: SvgDefinitions): string {
  const runs: string[][] = [[]];
  for (const markup of fadedOf(strokes)) {
    runs.at(-1)?.push(markup);
    if (Number.parseInt(idFor(markup).slice(-4), 16) % RUN === 0) runs.push([]);
  }
  return runs
    .map((run) => (run.length > 1 ? `<use href="#${defs.define("g", `>${run.join("")}</g>`)}"/>` : run.join("")))
    .join("");
}

export function clipped(boxes: Rect[], markup: string, defs: SvgDefinitions): string {
  return `<g clip-path="url(#${defs.define("clipPath", `><path d="${boxes.map(pathOf).join("")}"/></clipPath>`)})">${markup}</g>`;
}

export function pathOf({ x, y, width, height }: Rect): string {
  return `M${short(x)} ${short(y)}h${short(width)}v${short(height)}h${short(-width)}z`;
}

/** Neighbouring strokes from one translucent element go into one `<g opacity>`. */
function fadedOf(strokes: Stroke[]): string[] {
  const groups: { fade: Stroke["fade"]; markup: string }[] = [];
  for (const { fade, markup } of strokes) {
    const last = groups.at(-1);
    if (fade && last?.fade?.group === fade.group) last.markup += markup;
    else groups.push({ fade, markup });
  }
  return groups.map(({ fade, markup }) => (fade ? `<g opacity="${short(fade.opacity, 3)}">${markup}</g>` : markup));
}
