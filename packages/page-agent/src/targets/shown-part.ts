import { lineageOf } from "../clock/scrolling.ts";
import type { Agent, Box } from "../protocol.ts";
import { boundsOf, boxedIn } from "./bounds.ts";

export const CONTROLS =
  "button, a, input, select, textarea, summary, option, [role=button], [role=tab], [role=menuitem]";

export const shownPart: Agent["shownPart"] = (element, text, isWhole) => {
  const whole = boundsOf(element);
  const own = text === undefined ? whole : boxOfText(element, text);
  let { left, top, right, bottom } = own;
  for (const outer of isWhole ? [] : clippersOf(element)) {
    const box = outer.getBoundingClientRect();
    [left, top] = [Math.max(left, box.left), Math.max(top, box.top)];
    [right, bottom] = [Math.min(right, box.right), Math.min(bottom, box.bottom)];
  }
  const part = { x: left, y: top, width: right - left, height: bottom - top };
  if (part.width <= 0 || part.height < Math.min(12, own.height / 2)) return undefined;
  const isCut = part.width < own.width - 1 || part.height < own.height - 1;
  const isFaded = !boxedIn(element).checkVisibility({ opacityProperty: true });
  return {
    ...part,
    x: left - whole.x,
    y: top - whole.y,
    isCut,
    isCovered: isFaded || (!isWhole && isCovered(element, part)),
  };
};

/** A control is marked whole, and other text without the rest of its paragraph. */
function boxOfText(element: Element, text: string): DOMRect {
  const control = element.closest(CONTROLS);
  const plain = (own: string): string => own.replace(/\s+/g, " ").trim().toLowerCase();
  if (control && plain(control.textContent).length <= plain(text).length + 4) return control.getBoundingClientRect();
  const range = document.createRange();
  range.selectNodeContents(element);
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    const start = (node as Text).data.toLowerCase().indexOf(text.toLowerCase());
    if (start < 0 || start + text.length > (node as Text).length) continue;
    range.setStart(node, start);
    range.setEnd(node, start + text.length);
    break;
  }
  return (range.getBoundingClientRect().width > 0 ? range : element).getBoundingClientRect();
}

/** The panels that cut off what overflows them, short of the page itself. A popup escapes those around it. */
function clippersOf(element: Element): Element[] {
  const found: Element[] = [];
  let isAbsolute = false;
  for (const one of lineageOf(element)) {
    const { overflowX, overflowY, position, display } = getComputedStyle(one);
    if (one === document.body || one === document.documentElement) break;
    if (isAbsolute && position === "static") continue;
    const clips = (overflowX !== "visible" || overflowY !== "visible") && !["inline", "contents"].includes(display);
    if (one !== element && clips) found.push(one);
    if (position === "fixed" || one.matches(":modal, :popover-open")) break;
    isAbsolute = position === "absolute";
  }
  return found;
}

/** Whether something else lies over all of it that is in the window, as a dialog or a sticky header may. */
function isCovered(element: Element, { x, y, width, height }: Box): boolean {
  const hits = [0.2, 0.5, 0.8].flatMap(
    (share) =>
      (element.getRootNode() as Document | ShadowRoot).elementFromPoint(x + width * share, y + height * share) ?? [],
  );
  const isModalUp = [...document.querySelectorAll(":modal")].some((modal) => !lineageOf(element).includes(modal));
  const isOwn = (hit: Element): boolean => lineageOf(hit).includes(element) || (hit.contains(element) && !isModalUp);
  return hits.length > 0 && !hits.some(isOwn);
}
