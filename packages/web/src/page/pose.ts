import type { Changes } from "./changes.ts";
import { jumpTo, lineageOf, mainScroller, positionsOf, root } from "./scrolling.ts";

/** Changes to the page that last for one still. */
export class Pose {
  private readonly undo: (() => void)[] = [];

  constructor(private readonly changes: Changes) {}

  /** Where an inner element does the page's scrolling, lets it take its full height. */
  unfold(): void {
    const scroller = mainScroller();
    this.keepScroll([scroller, root()]);
    for (const image of this.changes.all<HTMLImageElement>("img[loading=lazy]")) image.loading = "eager";
    const isMain = scroller.clientWidth * scroller.clientHeight > 0.3 * innerWidth * innerHeight;
    if (scroller === root() || !isMain || root().scrollHeight > innerHeight + 100) return;
    const extra = scroller.scrollHeight - scroller.clientHeight;
    const heights = lineageOf(scroller).map((element) => [element, element.getBoundingClientRect().height] as const);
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

  /** A sidebar that is fixed to the viewport's height would end a screen down the picture. */
  stretchSidebars(pageHeight: number): void {
    for (const element of this.changes.all("*")) {
      if (getComputedStyle(element).position !== "fixed") continue;
      const { top, bottom, width, height } = element.getBoundingClientRect();
      if (Math.abs(bottom - innerHeight) > 1 || height < innerHeight * 0.7 || width > innerWidth / 2) continue;
      const size = `${pageHeight - top}px`;
      this.restyle(element, {
        "box-sizing": "border-box",
        top: `${top}px`,
        height: size,
        "max-height": size,
        transition: "none",
      });
    }
  }

  /** Hides bars that float over the element, and brings it into view. */
  isolate(element: Element, padding: number): void {
    const lineage = lineageOf(element);
    this.keepScroll(lineage);
    const isInside = ({ top, bottom }: DOMRect): boolean => top >= padding && bottom <= innerHeight - padding;
    element.scrollIntoView({
      block: isInside(element.getBoundingClientRect()) ? "nearest" : "center",
      inline: "nearest",
      behavior: "instant",
    });
    for (const other of this.changes.all("*")) {
      const floats = /fixed|sticky/.test(getComputedStyle(other).position);
      if (floats && !lineage.includes(other) && !lineageOf(other).includes(element))
        this.restyle(other, { opacity: "0", transition: "none" });
    }
  }

  scrollTop(top: number): { height: number; width: number } {
    jumpTo(root(), { top });
    return { height: Math.max(root().scrollHeight, innerHeight), width: innerWidth };
  }

  restore(): void {
    for (const undo of this.undo.splice(0).reverse()) undo();
  }

  private keepScroll(elements: Element[]): void {
    for (const [element, position] of positionsOf(elements)) this.undo.push(() => jumpTo(element, position));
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
