import { allMatching, isShown, isTextField, ownTexts } from "./elements.ts";
import type { PageView } from "./protocol.ts";

const MOST_SIGNS = 300;
const FIELDS = "input:not([type=password]), textarea, select, [role=slider]";
const NEWS = "[role=status], [role=alert], output, [aria-live=polite], [aria-live=assertive]";
const UNSTEADY = "time, [role=tooltip], [role=timer], [role=progressbar], [contenteditable], textarea, select";

/** `isOwn` is false for what shows only because of where the pointer is. */
export function viewOf(isOwn: (element: Element) => boolean): PageView {
  const worded = allMatching<HTMLElement>("body, body *, :host *").filter(
    (element) => element instanceof HTMLElement && ownTexts(element).length > 0 && isShown(element),
  );
  const phrases = worded
    .filter((element) => isInWindow(element) && !element.closest(UNSTEADY) && isOwn(element))
    .slice(0, MOST_SIGNS)
    .map((element) => ({ text: textOf(element).split("\n")[0] ?? "", rank: rankOf(element) }))
    .sort((a, b) => b.rank - a.rank || Math.min(b.text.length, 20) - Math.min(a.text.length, 20));
  const inShadows = worded.filter((element) => element.getRootNode() !== document);
  return {
    url: location.href,
    text: [document.body ?? [], inShadows].flat().map(textOf).join("\n"),
    phrases: phrases.map(({ text }) => text),
    fields: allMatching<HTMLInputElement>(FIELDS).flatMap(stateOf),
  };
}

function stateOf(field: HTMLInputElement, index: number): string[] {
  const isChoice = /checkbox|radio/.test(field.type);
  const isRead = isChoice || field.matches("select, [type=range]") || isTextField(field);
  const value = field.ariaValueNow ?? (isChoice ? field.checked && "checked" : isRead && field.value);
  // biome-ignore lint/performance/useDomNodeTextContent: a label may hold the options of its list
  const name = field.labels?.[0]?.innerText.split("\n")[0] || field.ariaLabel || field.placeholder || field.name;
  return value && field.checkVisibility() ? [`${name || `field ${index + 1}`}: ${value}`] : [];
}

/** As `wait-for` reads it, with CSS's capitals. */
function textOf(element: HTMLElement): string {
  // biome-ignore lint/performance/useDomNodeTextContent: only the text that shows is wanted
  return element.innerText.replaceAll("\u00a0", " ").trim();
}

/** Text that is only for screen readers has a box of one pixel. */
function isInWindow(element: Element): boolean {
  const { top, left, right, bottom, height } = element.getBoundingClientRect();
  const isInside = bottom > 0 && right > 0 && top < innerHeight && left < innerWidth;
  return isInside && height > 4 && element.checkVisibility({ opacityProperty: true });
}

function rankOf(element: Element): number {
  const level = /^h(\d)$/.exec(element.closest("h1, h2, h3, h4, h5, h6")?.localName ?? "")?.[1];
  return level ? 10 - Number(level) : element.closest(NEWS) ? 8 : element.closest("nav, aside, footer") ? -1 : 0;
}
