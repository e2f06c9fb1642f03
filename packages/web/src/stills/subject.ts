import { type Rect, union } from "@teasr/encoder/frame";
import type { Locator } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";
import { boxOfElement, withElement } from "../steps/element.ts";
import type { Visit } from "../visit.ts";

/** To be called before a step acts. What floats by then is a part of the page's layout, and no popup. */
export async function noteFloatingBoxes({ scene, tab }: Visit): Promise<void> {
  if (!scene.page.selector && !scene.steps.some((step) => step.type === "snapshot" && step.selector)) return;
  await Promise.all(tab.documents.map((frame) => unlessGone(frame.evaluate(() => __teasr.noteFloating()))));
}

/** In the viewport: the box around the elements of a crop, and the popups that are open at them. Undefined if one has gone. */
export async function boxAround(locators: (Locator | undefined)[]): Promise<Rect | undefined> {
  const boxes: Rect[] = [];
  for (const locator of locators) {
    const [box, popups = []] =
      (await withElement(locator, (element) =>
        Promise.all([boxOfElement(element), element.evaluate((own) => __teasr.popupBoxes(own))]),
      )) ?? [];
    if (!box) return undefined;
    boxes.push(box, ...popups.map((popup) => ({ ...popup, x: box.x + popup.x, y: box.y + popup.y })));
  }
  return boxes.length > 0 ? boxes.reduce(union) : undefined;
}
