import type { Changes } from "../changes.ts";
import { jumpTo, lineageOf, mainScroller, positionsOf, root, scrollToShow } from "../clock/scrolling.ts";
import { patchMethod } from "../patch.ts";
import type { Box, Crop } from "../protocol.ts";
import { boundsOf, boxedIn } from "../targets/bounds.ts";
import { Intersections } from "./intersections.ts";
import { clearingStyles, elementsBetween } from "./neighbors.ts";
import type { OpenPopups } from "./popups.ts";

/** What lies within this many pixels of the window's lower edge is at its foot. */
const FOOT = 120;

/** Changes to the page that last for one still. */
export class StillLayout {
  private readonly undo: (() => void)[] = [];

  private readonly intersections = new Intersections();

  private listensToWheel = false;

  private shown: Element[] = [];

  constructor(
    private readonly changes: Changes,
    private readonly popups: OpenPopups,
  ) {
    patchMethod(EventTarget.prototype, "addEventListener", (call, _self, [type, , options]) => {
      // One that only watches, as React's do, says so.
      this.listensToWheel ||=
        /^(mouse)?wheel$/.test(String(type)) && !(options as AddEventListenerOptions | undefined)?.passive;
      return call();
    });
  }

  /**
   * Lets what scrolls in `element`, or in place of the page, take its full height. True if the page has more that no
   * scrolling shows, since a script moves it.
   */
  unfold(element?: Element): boolean {
    const scroller = mainScroller(element);
    this.keepScroll([scroller, root()]);
    if (element) {
      if (scroller !== root())
        this.expand(
          scroller,
          lineageOf(scroller).filter((one) => element.contains(one)),
        );
      return false;
    }
    this.wake(document.documentElement);
    const isMain = scroller.clientWidth * scroller.clientHeight > 0.3 * innerWidth * innerHeight;
    const scrolls = root().scrollHeight > innerHeight + 100;
    if (scroller !== root() && isMain && !scrolls) {
      this.expand(scroller, lineageOf(scroller));
      return false;
    }
    const frame = this.changes.all("html, body, body *").find(hidesScreens);
    // A smooth-scrolling library makes the document as tall as the content, which it moves inside a fixed frame.
    if (!frame || !scrolls || frame.scrollHeight < 0.8 * root().scrollHeight)
      return (
        frame !== undefined && !scrolls && (this.listensToWheel || [window, document.body].some((one) => one.onwheel))
      );
    const isFixed = lineageOf(frame).some((one) => getComputedStyle(one).position === "fixed");
    for (const one of isFixed ? lineageOf(frame).slice(0, -2) : [])
      this.restyle(one, { position: "absolute", inset: "0 0 auto", height: "auto", overflow: "visible" });
    for (const content of isFixed ? frame.children : []) this.override(content, null, { transform: "none" });
    return false;
  }

  private expand(scroller: Element, lineage: Element[]): void {
    const extra = scroller.scrollHeight - scroller.clientHeight;
    const heights = lineage.map((element) => [element, element.getBoundingClientRect().height] as const);
    for (const [element, height] of heights) {
      const { position } = getComputedStyle(element);
      const size = `${height + extra}px`;
      this.restyle(element, {
        "box-sizing": "border-box",
        height: size,
        "min-height": size,
        "max-height": "none",
        "overflow-y": "visible",
        "overflow-x": "clip",
      });
      if (position === "fixed") this.restyle(element, { position: "absolute" });
    }
  }

  /** Has what is lazy in the element draw itself, and stay once it has. */
  wake(within: Element): void {
    this.undo.push(this.intersections.keep());
    const isWithin = (element: Element): boolean => lineageOf(element).includes(within);
    for (const image of this.changes.all<HTMLImageElement>("img[loading=lazy]").filter(isWithin))
      image.loading = "eager";
    for (const element of this.changes.all("*"))
      if (getComputedStyle(element).contentVisibility === "auto" && isWithin(element))
        this.restyle(element, { "content-visibility": "visible", contain: "layout style paint" });
    for (const animation of this.changes.roots().flatMap((one) => one.getAnimations())) {
      const { timeline, startTime } = animation;
      if (!(timeline instanceof ViewTimeline && startTime instanceof CSSUnitValue && isWithin(timeline.subject)))
        continue;
      // As it looks in the middle of the window, where it has entered and is not yet leaving.
      animation.pause();
      animation.currentTime = CSS.percent(Math.max(0, 50 - startTime.value));
      this.undo.push(() => animation.play());
    }
  }

  /** A sidebar or a backdrop that is fixed to the window would end one screen down the picture. */
  stretch(pageHeight: number): void {
    for (const element of this.changes.all("*")) {
      this.lower(element, pageHeight - innerHeight);
      for (const pseudo of [null, "::before", "::after", "::backdrop"]) {
        if (pseudo === "::backdrop" && !element.matches(":modal")) continue;
        const style = getComputedStyle(element, pseudo);
        if (pseudo && pseudo !== "::backdrop" && style.content === "none") continue;
        if (style.backgroundAttachment.includes("fixed")) this.unfixBackground(element, pseudo, pageHeight);
        if (style.position !== "fixed" || !isScenery(element, pseudo, style)) continue;
        const top = pseudo ? Number.parseFloat(style.top) : element.getBoundingClientRect().top;
        const size = `${pageHeight - top}px`;
        const properties = { boxSizing: "border-box", top: `${top}px`, height: size, maxHeight: size };
        if (pseudo) this.override(element, pseudo, properties);
        else
          this.restyle(element, {
            "box-sizing": "border-box",
            top: `${top}px`,
            height: size,
            "max-height": size,
            transition: "none",
          });
      }
    }
  }

  showFrom(element: Element, x: number, y: number): Box {
    const { scrollers, isFixed } = surroundingsOf(element);
    for (const scroller of isFixed ? scrollers : [...scrollers, root()]) {
      const [own, port] = [element.getBoundingClientRect(), intersection([portOf(scroller), portOf(root())])];
      const [left, top] = [Math.floor(own.x + x - port.x), Math.floor(own.y + y - port.y)];
      jumpTo(scroller, { left: scroller.scrollLeft + left, top: scroller.scrollTop + top });
    }
    const own = element.getBoundingClientRect();
    const shown = intersection([...scrollers, root()].map(portOf));
    return { ...shown, x: shown.x - own.x, y: shown.y - own.y };
  }

  /** Hides bars that float over the element, and brings it into view. True if only scrolling shows all of it. */
  isolate(element: Element, { padding, others, isClean }: Crop): boolean {
    const listed = [element, ...others];
    const popups = listed.flatMap((one) => this.popups.at(one));
    const lineage = [...listed, ...popups].flatMap(lineageOf);
    this.keepScroll([...lineage, root()]);
    for (const other of others.toReversed()) scrollToShow(other, "nearest");
    const isInside = ({ top, bottom }: DOMRect): boolean => top >= padding && bottom <= innerHeight - padding;
    const before = boundsOf(element);
    const isAlone = others.length + popups.length === 0;
    const block = before.height > innerHeight ? "start" : isInside(before) || !isAlone ? "nearest" : "center";
    boxedIn(element).scrollIntoView({ block, inline: "nearest", behavior: "instant" });
    const kept = [...listed, ...popups, ...(others.length > 0 && !isClean ? elementsBetween(listed) : [])];
    this.shown = kept;
    for (const [one, style] of isClean ? clearingStyles(kept, padding) : [])
      this.restyle(one, { ...style, transition: "none" });
    for (const other of this.changes.all("*")) {
      const { position } = getComputedStyle(other);
      if (!/fixed|sticky/.test(position) || lineage.includes(other)) continue;
      const own = lineageOf(other);
      const depth = own.indexOf(element);
      if (!own.some((one) => kept.includes(one)) && !isBehind(other))
        this.restyle(other, { opacity: "0", transition: "none" });
      if (depth > 0 && block === "start") this.lower(other, element.getBoundingClientRect().bottom - innerHeight);
      // A table's header would stay wherever the scroll for this picture has left it.
      if (depth > 0 && position === "sticky" && !own.slice(1, depth + 1).some(clips))
        this.restyle(other, { position: "relative", inset: "auto", transition: "none" });
    }
    return listed.some(isCutOff);
  }

  /** All that the last picture of `element` showed: itself, the others of its list, and its popups. */
  shownWith(element: Element): Element[] {
    const all = this.shown[0] === element ? this.shown : [element];
    return all.filter(
      (one) => one === element || !lineageOf(one).some((outer) => outer !== one && all.includes(outer)),
    );
  }

  scrollTop(top: number): { height: number; width: number } {
    jumpTo(root(), { top });
    return { height: Math.max(root().scrollHeight, innerHeight), width: innerWidth };
  }

  restore(): void {
    for (const undo of this.undo.splice(0).reverse()) undo();
  }

  /** A bar or a button that keeps to the foot of the window goes `by` further down, to the foot of the picture. */
  private lower(element: Element, by: number): void {
    const style = getComputedStyle(element);
    if (!/fixed|sticky/.test(style.position)) return;
    const [given, gap] = [element.computedStyleMap(), innerHeight - element.getBoundingClientRect().bottom];
    if (String(given.get("top")) !== "auto" || String(given.get("bottom")) === "auto" || gap > FOOT || gap < -1) return;
    if (style.position === "sticky") this.restyle(element, { position: "relative", inset: "auto", transition: "none" });
    else if (!isScenery(element, null, style))
      this.restyle(element, { bottom: `${Number.parseFloat(style.bottom) - by}px`, transition: "none" });
  }

  private keepScroll(elements: Element[]): void {
    for (const [element, position] of positionsOf(elements)) this.undo.push(() => jumpTo(element, position));
  }

  /** The page's own background is drawn for the whole page, and an element's for the element. */
  private unfixBackground(element: Element, pseudo: string | null, pageHeight: number): void {
    const isPage = !pseudo && (element === document.body || element === document.documentElement);
    const { top, bottom } = element.getBoundingClientRect();
    if (!isPage && top >= 0 && bottom <= innerHeight) return;
    this.override(element, pseudo, { backgroundAttachment: "scroll" });
    // The root's box is what the page's background is laid out in, however far the content overflows that.
    if (isPage)
      this.override(document.documentElement, null, { minHeight: `${pageHeight}px`, boxSizing: "border-box" });
  }

  /** Reaches pseudo-elements too, and starts no transition. */
  private override(element: Element, pseudoElement: string | null, properties: Record<string, string>): void {
    const animation = element.animate([properties, properties], { fill: "forwards", pseudoElement });
    this.undo.push(() => animation.cancel());
  }

  private restyle(element: Element, properties: Record<string, string>): void {
    const { style } = element as HTMLElement;
    const before = style.cssText;
    for (const [name, value] of Object.entries(properties)) style.setProperty(name, value, "important");
    this.undo.push(() => {
      style.cssText = before;
    });
  }
}

function isCutOff(element: Element): boolean {
  const { scrollers, isFixed } = surroundingsOf(element);
  const own = boundsOf(element);
  const shown = intersection([own, ...[...scrollers, ...(isFixed || window !== top ? [root()] : [])].map(portOf)]);
  return shown.width < own.width - 1 || shown.height < own.height - 1;
}

/** Whether it fills the window, and cuts off at least half as much again. */
function hidesScreens(element: Element): boolean {
  const { clientWidth, clientHeight, scrollHeight } = element;
  const fills = clientWidth >= 0.7 * innerWidth && Math.abs(clientHeight - innerHeight) <= 0.2 * innerHeight;
  return fills && scrollHeight >= 1.5 * clientHeight && /hidden|clip/.test(getComputedStyle(element).overflowY);
}

/** Whether a fixed box reaches the bottom of the window as a sidebar, a backdrop or a dialog's veil does. */
function isScenery(element: Element, pseudo: string | null, style: CSSStyleDeclaration): boolean {
  const sizeOf = (name: "top" | "width" | "height"): number => Number.parseFloat(style[name]);
  const { top, width, height } = pseudo
    ? new DOMRect(0, sizeOf("top"), sizeOf("width"), sizeOf("height"))
    : element.getBoundingClientRect();
  if (Math.abs(top + height - innerHeight) > 1 || height < innerHeight * 0.7) return false;
  // A box that holds a dialog would carry it down to the middle of the page.
  return width <= innerWidth / 2 || pseudo !== null || !element.textContent?.trim();
}

/** The elements that cut it off, from the inside out, and whether it stays put when the page scrolls. */
function surroundingsOf(element: Element): { scrollers: Element[]; isFixed: boolean } {
  const scrollers: Element[] = [];
  let { position } = getComputedStyle(element);
  for (const outer of element.matches(":modal, :popover-open") ? [] : lineageOf(element).slice(1)) {
    const style = getComputedStyle(outer);
    const holdsAll =
      style.transform !== "none" || style.filter !== "none" || /layout|paint|strict|content/.test(style.contain);
    const isPassedOver =
      !holdsAll && (position === "fixed" || (position === "absolute" && style.position === "static"));
    if (isPassedOver) continue;
    if (clips(outer)) scrollers.push(outer);
    position = style.position;
  }
  return { scrollers, isFixed: position === "fixed" };
}

function isBehind(element: Element): boolean {
  return Number(getComputedStyle(element).zIndex) < 0;
}

function clips(element: Element): boolean {
  const { overflow, display } = getComputedStyle(element);
  const isRoot =
    element === document.documentElement ||
    (element === document.body && getComputedStyle(document.documentElement).overflow === "visible");
  return !isRoot && /auto|scroll|hidden/.test(overflow) && !/^(inline|contents)$/.test(display);
}

function portOf(scroller: Element): Box {
  if (scroller === root()) return { x: 0, y: 0, width: innerWidth, height: innerHeight };
  const { x, y } = scroller.getBoundingClientRect();
  return {
    x: x + scroller.clientLeft,
    y: y + scroller.clientTop,
    width: scroller.clientWidth,
    height: scroller.clientHeight,
  };
}

function intersection(boxes: Box[]): Box {
  const [x, y] = [Math.max(...boxes.map((box) => box.x)), Math.max(...boxes.map((box) => box.y))];
  const [right, bottom] = [
    Math.min(...boxes.map((box) => box.x + box.width)),
    Math.min(...boxes.map((box) => box.y + box.height)),
  ];
  return { x, y, width: right - x, height: bottom - y };
}
