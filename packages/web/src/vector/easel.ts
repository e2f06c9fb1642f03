import type { SvgDefinitions } from "@teasr/cells";
import type { CDPSession } from "playwright-core";
import type { Resources } from "./resources.ts";
import { pathOf, type Shape } from "./shapes.ts";

/** What each part of a drawing is made with. */
export interface Easel {
  cdp: CDPSession;
  defs: SvgDefinitions;
  resources: Resources;
}

/** The attribute that keeps something inside `shape`, and outside `hole`. */
export function clipTo({ defs }: Pick<Easel, "defs">, shape: Shape, hole?: Shape, transform = ""): string {
  const path = `<path d="${pathOf(shape)}${hole ? `${pathOf(hole)}" clip-rule="evenodd` : ""}"${transform}/>`;
  return `clip-path="url(#${defs.define("clipPath", `>${path}</clipPath>`)})"`;
}

/** Calls one of the agent's functions on a node. Undefined if that has gone. */
export async function askAbout<Name extends "figureOf" | "fieldOf">(
  { cdp }: Easel,
  backendNodeId: number,
  name: Name,
): Promise<ReturnType<(typeof __teasr)[Name]> | undefined> {
  try {
    const { objectId } = (await cdp.send("DOM.resolveNode", { backendNodeId })).object;
    const functionDeclaration = `function () { return __teasr.${name}(this) }`;
    return (await cdp.send("Runtime.callFunctionOn", { objectId, functionDeclaration, returnByValue: true })).result
      .value;
  } catch {
    return undefined;
  }
}
