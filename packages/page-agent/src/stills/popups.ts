import type { Changes } from "../changes.ts";
import { lineageOf } from "../clock/scrolling.ts";
import { isTransparent } from "../colors.ts";
import { boundsOf, encloses } from "../targets/bounds.ts";

/** A popup stands at most this far from what it belongs to. */
const REACH = 16;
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
    const opened = (settled ? this.floating() : [])
      .filter((one) => !settled?.has(one) && !around.includes(one) && isRaised(one, around) && !isInPanel(one, element))
      .flatMap(paintedIn)
      .filter(isSeen);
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

/** Whether a floating box lies over the page, and is no modal dialog. `shared` are the ancestors that it has in common with that. */
function isRaised(element: Element, shared: Element[]): boolean {
  const own = lineageOf(element).filter((one) => !shared.includes(one));
  const rises = (one: Element): boolean => {
    const { zIndex, boxShadow } = getComputedStyle(one);
    return Number(zIndex) > 0 || boxShadow !== "none" || one.matches(":popover-open");
  };
  return own.some(rises) && !own.some((one) => one.matches(":modal, [aria-modal=true]"));
}

/** Whether a floating box keeps inside a panel that stands beside `subject`, as that panel's toolbar does. */
function isInPanel(element: Element, subject: Element): boolean {
  const [, parent] = lineageOf(element);
  return (
    parent !== undefined &&
    encloses(boundsOf(parent), boundsOf(element)) &&
    !touches(boundsOf(parent), boundsOf(subject), 0)
  );
}

/** The outermost boxes with a ground of their own. The box that places a popup may be far larger than it. */
function paintedIn(element: Element): Element[] {
  const { backgroundColor, backgroundImage, boxShadow } = getComputedStyle(element);
  const isPainted = !isTransparent(backgroundColor) || backgroundImage !== "none" || boxShadow !== "none";
  return isPainted ? [element] : [...(element.shadowRoot ?? element).children].flatMap(paintedIn);
}

/** A veil is too large for a popup, and a panel may cut off what is placed in it. */
function isSeen(element: Element): boolean {
  const { x, y, width, height } = element.getBoundingClientRect();
  if (Math.min(width, height) < SMALLEST || width * height > 0.6 * innerWidth * innerHeight) return false;
  const hit = (element.getRootNode() as Document | ShadowRoot).elementFromPoint(x + width / 2, y + height / 2);
  return !hit || getComputedStyle(element).pointerEvents === "none" || lineageOf(hit).includes(element);
}

function touches(a: DOMRect, b: DOMRect, reach = REACH): boolean {
  return a.left - reach < b.right && b.left - reach < a.right && a.top - reach < b.bottom && b.top - reach < a.bottom;
}
