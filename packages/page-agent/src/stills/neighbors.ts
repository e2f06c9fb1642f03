import { lineageOf } from "../clock/scrolling.ts";
import { isTransparent } from "../colors.ts";
import { boundsAround, boundsOf, encloses } from "../targets/bounds.ts";

/** The largest elements that are neither in `kept` nor around it. */
export function neighborsOf(kept: Element[]): Element[] {
  const inner = (one: Element): Element[] =>
    one instanceof HTMLSlotElement && one.assignedElements().length > 0
      ? one.assignedElements()
      : [...(one.shadowRoot ?? one).children];
  const around = ancestorsOf(kept);
  return around.flatMap(inner).filter((one) => !kept.includes(one) && !around.includes(one));
}

/** The neighbours that lie wholly in the box around `listed`, and so are in its picture too. */
export function elementsBetween(listed: Element[]): Element[] {
  const box = boundsAround(listed);
  return neighborsOf(listed).filter((one) => one.checkVisibility() && encloses(box, boundsOf(one)));
}

/** The styles that leave only `kept` and the ground under it, out to `padding`. */
export function clearingStyles(kept: Element[], padding: number): [Element, Record<string, string>][] {
  const [around, box] = [ancestorsOf(kept), boundsAround(kept.slice(0, 1))];
  const ground = lineageOf(kept[0] as Element)
    .slice(1)
    .find((one) => !isTransparent(getComputedStyle(one).backgroundColor));
  const styles: [Element, Record<string, string>][] = [];
  for (const one of neighborsOf(kept)) if (!encloses(boundsOf(one), box)) styles.push([one, { opacity: "0" }]);
  for (const one of around) {
    const spread = one === ground && `0 0 0 ${padding}px ${getComputedStyle(one).backgroundColor}`;
    const blank = { "border-color": "transparent", "outline-color": "transparent", "box-shadow": spread || "none" };
    styles.push([one, { ...blank, "-webkit-text-fill-color": "transparent" }]);
  }
  for (const one of kept) {
    const { color, webkitTextFillColor: fill } = getComputedStyle(one);
    styles.push([one, { "-webkit-text-fill-color": fill === color ? "currentcolor" : fill }]);
  }
  return styles;
}

/** Those that are in none of `elements`. */
function ancestorsOf(elements: Element[]): Element[] {
  const isKept = (one: Element): boolean => lineageOf(one).some((outer) => elements.includes(outer));
  return [...new Set(elements.flatMap(lineageOf))].filter((one) => !isKept(one));
}
