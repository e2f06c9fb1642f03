import type { Point } from "@teasr/compositor";
import { openSession } from "../browser/session.ts";
import type { Visit } from "../visit.ts";

/**
 * A still may scroll the page from under the mouse. This takes the mouse away unnoticed, and keeps what it was over
 * hovered. Returns what puts it back.
 */
export async function keepingHover({ page, tab, scene }: Visit, at: Point): Promise<(() => Promise<void>) | undefined> {
  if (!(await page.evaluate(() => __teasr.freezeMouse(true)))) return undefined;
  // The tab's own session may need the CSS domain for longer.
  const cdp = await openSession(page, scene);
  await cdp.send("DOM.getDocument", { depth: 0 });
  await cdp.send("CSS.enable");
  const { objectId = "" } = (await cdp.send("Runtime.evaluate", { expression: "__teasr.hovered()" })).result;
  const { result } = await cdp.send("Runtime.getProperties", { objectId, ownProperties: true });
  for (const { value } of result.filter(({ value }) => value?.subtype === "node")) {
    const { nodeId } = await cdp.send("DOM.requestNode", { objectId: value?.objectId ?? "" });
    await cdp.send("CSS.forcePseudoState", { nodeId, forcedPseudoClasses: ["hover"] });
  }
  await tab.frames.paintingFor(page.mouse.move(-1, -1));
  return async () => {
    await tab.frames.paintingFor(page.mouse.move(at.x, at.y));
    await cdp.send("CSS.disable");
    await page.evaluate(() => __teasr.freezeMouse(false));
  };
}
