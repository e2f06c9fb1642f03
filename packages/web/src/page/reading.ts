import type { Box } from "./api.ts";
import type { Changes } from "./changes.ts";
import { popupBoxesOf } from "./popups/layer.ts";
import { lineageOf } from "./scrolling.ts";

/** A piece of the page's text: a text node, or a field with what it holds. */
interface Piece {
  start: number;
  end: number;
  node: Text | Element;
}

const SEEN = { visibilityProperty: true };

/** Tells teasr what text shows, and where. The patterns and the secrets themselves never enter the page. */
export class Reading {
  private pieces: Piece[] = [];

  constructor(private readonly changes: Changes) {}

  /** Inline neighbours are joined, and blocks are on lines of their own. `tip` is the end of the field with the focus. */
  read(): { text: string; tip: number | undefined } {
    this.pieces = [];
    let [text, lastBlock, tip] = ["", undefined as Element | undefined, undefined as number | undefined];
    for (const root of this.changes.roots()) {
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        const own = node instanceof Text ? node.data : shownIn(node as Element);
        const element = node instanceof Text ? (node.parentElement ?? (root as ShadowRoot).host) : (node as Element);
        const lineage =
          own && element ? lineageOf(element).map((one) => ({ one, display: getComputedStyle(one).display })) : [];
        if (!own || !lineage.find(({ display }) => display !== "contents")?.one.checkVisibility(SEEN)) continue;
        const block = lineage.find(({ display }) => display !== "inline" && display !== "contents")?.one;
        if (block !== lastBlock) text += "\n";
        lastBlock = block;
        this.pieces.push({ start: text.length, end: text.length + own.length, node: node as Text | Element });
        text += own.replaceAll("\u00a0", " ");
        if (element.closest("[contenteditable]")?.matches(":focus") || (node === element && element.matches(":focus")))
          tip = text.length;
      }
    }
    return { text, tip };
  }

  /** The boxes of ranges of the text last read, then of each selector's elements. Null is an invalid selector's. */
  boxes(ranges: [number, number][], selectors: string[]): (Box[] | null)[] {
    const ofText = ranges.flatMap(([from, to]) =>
      this.pieces
        .filter(({ start, end }) => start < to && end > from)
        .flatMap(({ start, end, node }) => {
          if (node instanceof Element) return clipped([inner(node)], node);
          const range = new Range();
          range.setStart(node, Math.min(node.length, Math.max(from, start) - start));
          range.setEnd(node, Math.min(node.length, Math.min(to, end) - start));
          return clipped([...range.getClientRects()], node.parentElement);
        }),
    );
    const ofElements = selectors.map((selector) => {
      if (!CSS.supports(`selector(:is(*):not(${selector}))`)) return null;
      return this.changes.all(selector).flatMap((element) => {
        // What overflows an element, or is placed outside it, is still part of it.
        const contents = new Range();
        contents.selectNodeContents(element);
        return [
          ...clipped([...element.getClientRects(), ...contents.getClientRects()], element),
          ...popupBoxesOf(element),
        ];
      });
    });
    const { scale = 1, offsetLeft = 0, offsetTop = 0 } = visualViewport ?? {};
    const onScreen = ({ x, y, width, height }: Box): Box => ({
      x: (x - offsetLeft) * scale,
      y: (y - offsetTop) * scale,
      width: width * scale,
      height: height * scale,
    });
    return [ofText, ...ofElements].map((boxes) => boxes?.map(onScreen) ?? null);
  }
}

function shownIn(element: Element): string {
  if (element instanceof HTMLSelectElement)
    return [...(element.size > 1 || element.multiple ? element.options : element.selectedOptions)]
      .map(({ label }) => label)
      .join("\n");
  if (element instanceof HTMLBRElement) return "\n";
  if (!(element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)) return "";
  return /password|checkbox|radio/.test(element.type) ? "" : element.value || element.placeholder;
}

/** A field's box without its border. */
function inner(field: Element): Box {
  const { x, y, width, height } = field.getBoundingClientRect();
  const edge = field.clientLeft + 2;
  return { x: x + edge, y: y + edge, width: width - 2 * edge, height: height - 2 * edge };
}

/** Cuts off what has scrolled out of its container. When in doubt, as for a positioned element, nothing is cut. */
function clipped(boxes: Box[], element: Element | null): Box[] {
  let [left, top, right, bottom] = [-1e7, -1e7, 1e7, 1e7];
  for (const ancestor of element ? lineageOf(element) : []) {
    const { overflowX, overflowY, position, display } = getComputedStyle(ancestor);
    if (ancestor === document.body || ancestor === document.documentElement) break;
    if (overflowX !== "visible" && overflowY !== "visible" && !/^(inline|contents|table-row)/.test(display)) {
      const box = ancestor.getBoundingClientRect();
      [left, top, right, bottom] = [
        Math.max(left, box.left),
        Math.max(top, box.top),
        Math.min(right, box.right),
        Math.min(bottom, box.bottom),
      ];
    }
    if (position === "absolute" || position === "fixed") break;
  }
  return boxes
    .map(({ x, y, width, height }) => ({
      x: Math.max(x, left),
      y: Math.max(y, top),
      width: Math.min(x + width, right) - Math.max(x, left),
      height: Math.min(y + height, bottom) - Math.max(y, top),
    }))
    .filter(({ width, height }) => width > 0 && height > 0);
}
