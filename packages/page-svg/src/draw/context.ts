import type { SvgDefinitions } from "@teasr/cells";
import type { DrawnPage } from "../page.ts";
import { pathOf, type RoundedBox } from "./shapes.ts";

/** The page being drawn, and the definitions that its strokes share. */
export interface DrawContext extends DrawnPage {
  defs: SvgDefinitions;
}

/** A `clip-path` attribute for what lies inside `shape` and outside `hole`. */
export function clipTo(
  { defs }: Pick<DrawContext, "defs">,
  shape: RoundedBox,
  hole?: RoundedBox,
  transform = "",
): string {
  const path = `<path d="${pathOf(shape)}${hole ? `${pathOf(hole)}" clip-rule="evenodd` : ""}"${transform}/>`;
  return `clip-path="url(#${defs.define("clipPath", `>${path}</clipPath>`)})"`;
}
