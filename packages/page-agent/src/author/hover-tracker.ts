import { allMatching, ancestorsOf } from "./elements.ts";

/** The most pixels between a hovered element and the menu that it opens. */
const REACH = 24;

/** Tells which elements have come into view because the pointer went over another. */
export class HoverTracker {
  private shown = new Set<Element>();
  private causes = new WeakMap<Element, Element>();
  private hovered: Element | undefined;

  causeOf(element: Element): Element | undefined {
    return this.causes.get(element);
  }

  /** The pointer has gone over `element`. If that has only just appeared, the previous hover caused it. */
  hover(element: Element, hasMoved: boolean): void {
    // `pointerover` also fires when content changes under a pointer that has not moved.
    if (!hasMoved && !this.hovered) return;
    if (this.shown.has(element)) this.hovered = element;
    this.scan();
    this.hovered = element;
  }

  /** Called after an action. What appears next is that action's effect, until the pointer moves again. */
  forget(): void {
    [this.causes, this.hovered] = [new WeakMap(), undefined];
  }

  scan(): void {
    const [before, { hovered }] = [this.shown, this];
    this.shown = new Set(allMatching("*").filter((one) => one.checkVisibility({ visibilityProperty: true })));
    const isNew = (one: Element): boolean => this.shown.has(one) && !before.has(one);
    for (const element of this.shown) {
      if (!isNew(element)) continue;
      const [parent] = ancestorsOf(element);
      const inherited = parent && isNew(parent) ? this.causes.get(parent) : undefined;
      const isRoot = !parent || !isNew(parent) || parent.getBoundingClientRect().height === 0;
      const cause = inherited ?? (isRoot && hovered && !isNew(hovered) && isBeside(element, hovered) && hovered);
      if (cause) this.causes.set(element, cause);
      else this.causes.delete(element);
    }
  }
}

function isBeside(element: Element, hovered: Element): boolean {
  const [own, other] = [element, hovered.closest("li, tr") ?? hovered].map((one) => one.getBoundingClientRect()) as [
    DOMRect,
    DOMRect,
  ];
  const isSmall = ({ width, height }: DOMRect): boolean =>
    width * height > 0 && width * height < 0.4 * innerWidth * innerHeight;
  const gap = Math.max(own.left - other.right, other.left - own.right, own.top - other.bottom, other.top - own.bottom);
  return isSmall(own) && isSmall(other) && gap <= REACH;
}
