import type { SvgDefinitions } from "@teasr/cells";
import type { DrawnPage } from "../page.ts";
import { pathOf, type Shape } from "./shapes.ts";

/** What each part of a drawing is made with. */
export interface Easel extends DrawnPage {
  defs: SvgDefinitions;
}

/** The attribute that keeps something inside `shape`, and outside `hole`. */
export function clipTo({ defs }: Pick<Easel, "defs">, shape: Shape, hole?: Shape, transform = ""): string {
  const path = `<path d="${pathOf(shape)}${hole ? `${pathOf(hole)}" clip-rule="evenodd` : ""}"${transform}/>`;
  return `clip-path="url(#${defs.define("clipPath", `>${path}</clipPath>`)})"`;
}
