import { jumpTo, lineageOf, positionsOf, scrollToShow } from "../clock/scrolling.ts";
import type { ScrollPlace } from "../protocol.ts";
import { boundsOf } from "./bounds.ts";

/**
 * How to scroll for a mark on an element. The least scroll keeps the most of what the reader sees, such as a header. Where
 * none of that would stay, or a bar would then cover the element, it is centred. Undefined if as much shows as will.
 */
export function wayTo(element: Element): ScrollPlace | undefined {
  const [before, from] = [positionsOf(lineageOf(element)), boundsOf(element)];
  if (from.height > innerHeight)
    return Math.min(from.bottom, innerHeight) - Math.max(from.top, 0) >= innerHeight / 2 ? undefined : "nearest";
  scrollToShow(element, "least");
  const to = boundsOf(element);
  const isClear = [to.top + 2, to.bottom - 2].every((y) => !isUnderBar(element, to.x + to.width / 2, y));
  for (const [scroller, position] of before) jumpTo(scroller, position);
  return isClear && Math.abs(to.top - from.top) < innerHeight ? "least" : "center";
}

function isUnderBar(element: Element, x: number, y: number): boolean {
  const [hit, own] = [document.elementFromPoint(x, y), lineageOf(element)];
  if (!hit || lineageOf(hit).includes(element)) return false;
  return lineageOf(hit).some((one) => !own.includes(one) && /fixed|sticky/.test(getComputedStyle(one).position));
}
