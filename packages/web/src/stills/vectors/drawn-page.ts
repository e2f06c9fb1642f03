import type { Agent } from "@teasr/page-agent";
import type { DrawnPage, UsedFont } from "@teasr/page-svg";
import { findFontFile } from "@teasr/system";
import type { CDPSession } from "playwright-core";
import { installedFolder } from "../../browser/fonts.ts";
import type { Resources } from "./resources.ts";

/** Answers one drawing's questions about the nodes of a layout snapshot. */
export function drawnPage(cdp: CDPSession, resources: Resources): DrawnPage {
  let opened: Promise<unknown> | undefined;

  async function ask<Name extends "figureOf" | "fieldOf">(name: Name, node: number): Promise<ReturnType<Agent[Name]>> {
    const { objectId } = (await cdp.send("DOM.resolveNode", { backendNodeId: node })).object;
    const functionDeclaration = `function () { return __teasr.${name}(this) }`;
    return (await cdp.send("Runtime.callFunctionOn", { objectId, functionDeclaration, returnByValue: true })).result
      .value;
  }

  async function fontsOf(node: number): Promise<UsedFont[]> {
    opened ??= cdp.send("DOM.getDocument", { depth: 0 });
    await opened;
    const [nodeId = 0] = (await cdp.send("DOM.pushNodesByBackendIdsToFrontend", { backendNodeIds: [node] })).nodeIds;
    const { fonts } = await cdp.send("CSS.getPlatformFontsForNode", { nodeId });
    return fonts
      .sort((a, b) => b.glyphCount - a.glyphCount || (a.postScriptName < b.postScriptName ? -1 : 1))
      .map(({ postScriptName, isCustomFont }) => ({
        postScriptName,
        isWebFont: isCustomFont,
        path: isCustomFont ? undefined : findFontFile(postScriptName, installedFolder()),
      }));
  }

  return {
    resources,
    figureOf: (node) => ask("figureOf", node).catch(() => undefined),
    fieldOf: (node) => ask("fieldOf", node).catch(() => undefined),
    fontsOf: (node) => fontsOf(node).catch(() => []),
  };
}
