import type { Changes } from "../changes.ts";
import { isInView } from "../clock/loading.ts";
import { lineageOf } from "../clock/scrolling.ts";
import type { Canvases } from "../outline/canvases.ts";
import { popupBoxesOf } from "../popups/layer.ts";
import type { Box } from "../protocol.ts";
import { isSelector } from "../queries.ts";

/** A piece of the page's text: a text node, or a field with what it holds. */
interface TextPart {
  start: number;
  end: number;
  node: Text | Element;
}

const SEEN = { visibilityProperty: true };
/** An icon is too small to hold a secret. */
const SMALLEST_TEXT = { width: 100, height: 12 };

/** Tells teasr what text shows, and where. The patterns and the secrets themselves never enter the page. */
export class TextReader {
  private pieces: TextPart[] = [];

  constructor(
    private readonly changes: Changes,
    private readonly canvases: Canvases,
  ) {}

  /** Inline neighbours are joined, and blocks are on lines of their own. `tip` is the end of the field with the focus. */
  read(): { text: string; tip: number | undefined } {
    this.pieces = [];
    let [text, lastBlock, tip] = ["", undefined as Element | undefined, undefined as number | undefined];
    for (const root of this.changes.roots()) {
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        const own = node instanceof Text ? node.data : this.drawnBy(node as Element);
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

  /** The kinds of things in view that may show text which cannot be read, but for those that `selectors` cover. */
  unread(selectors: string[], isWholePage: boolean): string[] {
    const covered = new Set(selectors.flatMap((one) => (isSelector(one) ? this.changes.all(one) : [])));
    const found = this.changes.all("img, image, canvas, video, embed, object").filter((element) => {
      const { width, height } = element.getBoundingClientRect();
      if (width < SMALLEST_TEXT.width || height < SMALLEST_TEXT.height || !element.checkVisibility(SEEN)) return false;
      if (element instanceof HTMLImageElement && !element.naturalWidth) return false;
      if (element instanceof HTMLCanvasElement && this.canvases.isReadable(element)) return false;
      return (isWholePage || isInView(element)) && !lineageOf(element).some((one) => covered.has(one));
    });
    return [...new Set(found.map(({ localName }) => (localName === "image" ? "img" : localName)))];
  }

  private drawnBy(element: Element): string {
    if (element instanceof HTMLCanvasElement) return this.canvases.describe(element).texts.join("\n");
    if (element instanceof HTMLImageElement) return element.naturalWidth ? "" : element.alt || element.title;
    if (!(element instanceof SVGUseElement)) return shownIn(element);
    return (element.getRootNode() as Document).getElementById(element.href.baseVal.slice(1))?.textContent ?? "";
  }

  /** The boxes of ranges of the text last read, then of each selector's elements. Null is an invalid selector's. */
  boxes(ranges: [number, number][], selectors: string[]): (Box[] | null)[] {
    const ofText = ranges.flatMap(([from, to]) =>
      this.pieces
        .filter(({ start, end }) => start < to && end > from)
        .flatMap(({ start, end, node }) => {
          if (node instanceof Element)
            return clipped(
              [node.matches("input, textarea, select") ? inner(node) : node.getBoundingClientRect()],
              node,
            );
          const range = new Range();
          range.setStart(node, Math.min(node.length, Math.max(from, start) - start));
          range.setEnd(node, Math.min(node.length, Math.min(to, end) - start));
          return clipped(withShadows([...range.getClientRects()], node.parentElement), node.parentElement);
        }),
    );
    const ofElements = selectors.map((selector) => {
      if (!isSelector(selector)) return null;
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
    return [
      ...(element.size > 1 || element.multiple
        ? element.querySelectorAll<HTMLOptionElement>("option, optgroup")
        : element.selectedOptions),
    ]
      .map(({ label }) => label)
      .join("\n");
  if (element instanceof HTMLBRElement) return "\n";
  if (!(element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement)) return "";
  if (element instanceof HTMLInputElement && element.type === "image") return element.alt;
  if (element.type === "password") return element.value ? "" : element.placeholder;
  return /checkbox|radio/.test(element.type) ? "" : element.value || element.placeholder;
}

/** A shadow is a second copy of the text. */
function withShadows(boxes: Box[], element: Element | null): Box[] {
  const shadows = element ? getComputedStyle(element).textShadow.matchAll(/(-?[\d.]+)px (-?[\d.]+)px ([\d.]+)px/g) : [];
  const copies = [...shadows].flatMap(([, across, down, blur]) => {
    const shift = turnOf(element as Element).transformPoint({ x: Number(across), y: Number(down), w: 0 });
    return boxes.map(({ x, y, width, height }) => ({
      x: x + shift.x - Number(blur),
      y: y + shift.y - Number(blur),
      width: width + 2 * Number(blur),
      height: height + 2 * Number(blur),
    }));
  });
  return [...boxes, ...copies];
}

/** How an element is turned and scaled, with all that it is in. */
function turnOf(element: Element): DOMMatrix {
  return lineageOf(element).reduce((inside, one) => {
    const { rotate, scale, transform, zoom } = getComputedStyle(one);
    const [wide = 1, high = wide] = scale === "none" ? [] : scale.split(" ").map(Number);
    return new DOMMatrix()
      .scale(Number(zoom) || 1)
      .rotate(Number.parseFloat(rotate) || 0)
      .scale(wide, high)
      .multiply(new DOMMatrix(transform))
      .multiply(inside);
  }, new DOMMatrix());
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
