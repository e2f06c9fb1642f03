import { patchMethod } from "../patch.ts";
import type { ScrollPlace } from "../protocol.ts";
import { boxedIn } from "../targets/bounds.ts";

interface Position {
  left: number;
  top: number;
}

interface Glide {
  from: Position;
  to: Position;
  start: number;
  duration: number;
}

/** Room for the outline of a mark. Something as high as the second can have that on its own edge. */
const [AIR, REGION] = ["8px", 150];

const jump = Element.prototype.scrollTo;
const intoView = Element.prototype.scrollIntoView;

/** Smooth scrolling on the page's clock. The browser is let jump to find the end, and is then put back to glide there. */
export class Scrolling {
  private readonly glides = new Map<Element, Glide>();
  private beforeClick: Map<Element, Position> | undefined;

  constructor(private readonly now: () => number) {}

  get isGliding(): boolean {
    return this.glides.size > 0;
  }

  /** Takes over the page's own smooth scrolls. */
  install(): void {
    const around = (call: () => unknown, self: unknown, args: unknown[]): unknown => {
      const element = self instanceof Element ? self : root();
      const options = args[0] instanceof Object ? (args[0] as ScrollOptions) : undefined;
      const wanted = options?.behavior ?? "auto";
      if (wanted === "smooth") args[0] = { ...options, behavior: "instant" };
      let result: unknown;
      const isSmooth = (scroller: Element): boolean =>
        wanted === "smooth" || (wanted === "auto" && asksForSmooth(scroller));
      this.glideAfter(
        positionsOf(lineageOf(element)),
        () => {
          result = call();
        },
        isSmooth,
      );
      return result;
    };
    for (const name of ["scroll", "scrollTo", "scrollBy"])
      for (const owner of [window, Element.prototype]) patchMethod(owner, name, around);
    patchMethod(Element.prototype, "scrollIntoView", around);
    addEventListener(
      "click",
      ({ target }) => {
        const link = target instanceof Element ? target.closest<HTMLAnchorElement>("a[href*='#']") : null;
        const goal = link && document.getElementById(decodeURIComponent(link.hash?.slice(1) ?? ""));
        this.beforeClick = goal ? positionsOf(lineageOf(goal)) : undefined;
      },
      true,
    );
  }

  reveal(element: Element, block: ScrollPlace, duration: number | undefined): number {
    const move = (): void => scrollToShow(element, block);
    return this.glideAfter(positionsOf(lineageOf(element)), move, () => true, duration);
  }

  scrollBy(
    x: number,
    y: number,
    duration: number | undefined,
    at: { x: number; y: number } | undefined,
  ): number | undefined {
    const under = at && document.elementFromPoint(at.x, at.y);
    for (const scroller of [...(under ? lineageOf(under) : []).filter(isScroller), root(), mainScroller()]) {
      const { scrollLeft, scrollTop } = scroller;
      const move = (): void => jumpTo(scroller, { left: scrollLeft + x, top: scrollTop + y });
      let hasMoved = false;
      const time = this.glideAfter(positionsOf([scroller]), move, () => (hasMoved = true), duration);
      if (hasMoved) return time;
    }
    return undefined;
  }

  step(): void {
    // A link to a part of the page has jumped there by now.
    if (this.beforeClick)
      this.glideAfter(
        this.beforeClick,
        () => {},
        (scroller) => asksForSmooth(scroller) && !this.glides.has(scroller),
      );
    this.beforeClick = undefined;
    for (const [scroller, { from, to, start, duration }] of this.glides) {
      const t = Math.min(1, (this.now() - start + 1e-6) / duration);
      const eased = t < 0.5 ? 4 * t ** 3 : 1 - 4 * (1 - t) ** 3;
      jumpTo(scroller, {
        left: from.left + (to.left - from.left) * eased,
        top: from.top + (to.top - from.top) * eased,
      });
      if (t === 1) this.glides.delete(scroller);
    }
  }

  private glideAfter(
    before: Map<Element, Position>,
    move: () => void,
    isSmooth: (scroller: Element) => boolean,
    time?: number,
  ): number {
    move();
    let longest = 0;
    for (const [scroller, from] of before) {
      const to = { left: scroller.scrollLeft, top: scroller.scrollTop };
      const distance = Math.hypot(to.left - from.left, to.top - from.top);
      if (distance === 0) continue;
      const duration = isSmooth(scroller) ? (time ?? Math.min(1600, 200 + 22 * Math.sqrt(distance))) : 0;
      if (duration === 0) continue;
      jumpTo(scroller, from);
      this.glides.set(scroller, { from, to, start: this.now(), duration });
      longest = Math.max(longest, duration);
    }
    return longest;
  }
}

export function root(): Element {
  return document.scrollingElement ?? document.documentElement;
}

export function scrollToShow(element: Element, block: ScrollPlace): void {
  const own = boxedIn(element);
  // An animation sets the margin without a change to the document, which the page would see.
  const air =
    block === "least" &&
    own.getBoundingClientRect().height < REGION &&
    own.animate({ scrollMargin: [AIR, AIR] }, { fill: "forwards" });
  intoView.call(own, { block: block === "least" ? "nearest" : block, inline: "nearest", behavior: "instant" });
  if (air) air.cancel();
}

export function jumpTo(scroller: Element, position: Partial<Position>): void {
  Reflect.apply(jump, scroller, [{ ...position, behavior: "instant" }]);
}

/** The element and all that it is drawn inside, through shadow roots and slots. */
export function lineageOf(element: Element): Element[] {
  const parent = element.assignedSlot ?? element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host;
  return parent ? [element, ...lineageOf(parent)] : [element];
}

export function positionsOf(elements: Element[]): Map<Element, Position> {
  return new Map(elements.map((element) => [element, { left: element.scrollLeft, top: element.scrollTop }]));
}

/** The largest thing that scrolls, in an app whose document does not, or in `within`. */
export function mainScroller(within: Element | null = document.body): Element {
  const area = ({ clientWidth, clientHeight }: Element): number => clientWidth * clientHeight;
  const inner = (within ? [within, ...within.querySelectorAll("*")] : [])
    .filter(isScroller)
    .sort((a, b) => area(b) - area(a))[0];
  return inner ?? root();
}

function isScroller(element: Element): boolean {
  const overflows = element.scrollHeight > element.clientHeight + 1 || element.scrollWidth > element.clientWidth + 1;
  return overflows && /auto|scroll/.test(getComputedStyle(element).overflow);
}

function asksForSmooth(scroller: Element): boolean {
  return getComputedStyle(scroller).scrollBehavior === "smooth";
}
