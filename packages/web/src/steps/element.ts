import { type Rect, union } from "@teasr/encoder/frame";
import type { ElementHandle, Locator } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";

/**
 * Does `work` on what a locator matches now, or gives undefined. A locator's own methods would wait in real time for an
 * element that has gone, and a limit on that would be met by a slow machine too.
 */
export async function withElement<Result>(
  locator: Locator | undefined,
  work: (element: ElementHandle<Element>) => Promise<Result>,
): Promise<Result | undefined> {
  const [element] = (locator && (await unlessGone(locator.elementHandles()))) ?? [];
  try {
    return element && (await unlessGone(work(element as ElementHandle<Element>)));
  } finally {
    element?.dispose().catch(() => {});
  }
}

export function boxOf(locator: Locator | undefined): Promise<Rect | undefined> {
  return withElement(locator, boxOfElement);
}

/** In the viewport. With `display: contents` an element has no box of its own, and this is its children's. */
export async function boxOfElement(element: ElementHandle): Promise<Rect | undefined> {
  const own = await element.boundingBox();
  if (own) return own;
  const boxes = (await Promise.all((await element.$$(":scope > *")).map(boxOfElement))).filter(
    (box) => box !== undefined,
  );
  return boxes.length > 0 ? boxes.reduce(union) : undefined;
}
