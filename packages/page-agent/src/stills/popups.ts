import type { Changes } from "../changes.ts";
import { lineageOf } from "../clock/scrolling.ts";
import { boundsOf } from "../targets/bounds.ts";

/** A popup stands at most this far from what it belongs to. */
const REACH = 24;
const SMALLEST = 12;

/** Finds the menus, calendars and tips that steps have opened. A page's own layout may be made of floating boxes too. */
export class OpenPopups {
  private settled: WeakSet<Element> | undefined;

  constructor(private readonly changes: Changes) {}

  /** Only the first call in a document counts. */
  noteFloating(): void {
    this.settled ??= new WeakSet(this.floating());
  }

  /** Those that touch an element or one another, as a submenu does. */
  at(element: Element): Element[] {
    const { settled } = this;
    const around = lineageOf(element);
    const opened = (settled ? this.floating() : []).filter(
      (one) => !settled?.has(one) && !around.includes(one) && isPopup(one, around),
    );
    const found = new Set([element]);
    for (const near of found) for (const one of opened) if (touches(boundsOf(near), boundsOf(one))) found.add(one);
    found.delete(element);
    return [...found];
  }

  private floating(): Element[] {
    return this.changes.all("*").filter((one) => {
      if (!/absolute|fixed/.test(getComputedStyle(one).position)) return false;
      const { width, height } = one.getBoundingClientRect();
      const isShown = one.checkVisibility({ opacityProperty: true, visibilityProperty: true });
      return isShown && Math.min(width, height) >= SMALLEST;
    });
  }
}

/** Whether a floating box is raised over the page, can be seen there, and is neither a modal dialog nor its veil. */
function isPopup(element: Element, shared: Element[]): boolean {
  const own = lineageOf(element).filter((one) => !shared.includes(one));
  const isRaised = (one: Element): boolean => {
    const { zIndex, boxShadow } = getComputedStyle(one);
    return Number(zIndex) > 0 || boxShadow !== "none" || one.matches(":popover-open");
  };
  const { x, y, width, height } = element.getBoundingClientRect();
  const isModal = own.some((one) => one.matches(":modal, [aria-modal=true]"));
  if (isModal || width * height > 0.6 * innerWidth * innerHeight || !own.some(isRaised)) return false;
  // A panel may cut off what is placed in it, as a list that draws only the rows in view does.
  const hit = (element.getRootNode() as Document | ShadowRoot).elementFromPoint(x + width / 2, y + height / 2);
  return !hit || getComputedStyle(element).pointerEvents === "none" || lineageOf(hit).includes(element);
}

function touches(a: DOMRect, b: DOMRect): boolean {
  return a.left - REACH < b.right && b.left - REACH < a.right && a.top - REACH < b.bottom && b.top - REACH < a.bottom;
}
