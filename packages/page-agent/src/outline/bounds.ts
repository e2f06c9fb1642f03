import { lineageOf, mainScroller } from "../clock/scrolling.ts";
import type { Box, Framing } from "../protocol.ts";
import { boundsAround } from "../targets/bounds.ts";
import { EVERYWHERE, isNear, View } from "./view.ts";

const SMALLEST_DRAWING = 64;

/** Where one picture lies on the page. Places are in the window's pixels. */
export class PictureBounds {
  /** Canvases and charts that an outline describes only roughly, as shares of the picture's size. */
  readonly drawings: Box[] = [];
  /** The part of `frame` that the picture has. */
  readonly corner: Box;
  readonly top: View;
  /** The picture's box, and what of the page counts as in it. */
  private readonly frame: Box;
  private readonly area: Box;
  /** The scrolling panels that a full page shows whole. */
  private readonly unfolded: Element[];

  /** With `subjects`, the picture is of those elements alone. */
  constructor({ area, covers, padding }: Framing, subjects: Element[] | undefined) {
    const own = subjects && (subjects.length > 1 ? boundsAround(subjects) : subjects[0]?.getBoundingClientRect());
    const page = { x: -scrollX, y: -scrollY, width: innerWidth, height: document.documentElement.scrollHeight };
    this.frame = own
      ? { x: own.x - padding, y: own.y - padding, width: own.width + 2 * padding, height: own.height + 2 * padding }
      : area === "page"
        ? page
        : (area ?? { x: 0, y: 0, width: innerWidth, height: innerHeight });
    this.area = own || area === "page" ? EVERYWHERE : this.frame;
    this.unfolded = area === "page" && page.height <= innerHeight + 100 ? lineageOf(mainScroller()) : [];
    // A picture ends where the page does.
    this.corner = own
      ? cutTo(this.frame, { ...page, height: Math.max(page.height, scrollY + innerHeight) })
      : this.frame;
    const masks = covers.map((box) => ({ ...box, x: box.x + this.frame.x, y: box.y + this.frame.y }));
    this.top = View.of(this.area, masks, { x: scrollX, y: scrollY });
  }

  isFarFrom(rect: DOMRect): boolean {
    return this.area !== EVERYWHERE && !isNear(rect, this.area);
  }

  /** Whether an element cuts its content off in this picture. */
  isCutBy(element: Element, { overflowX, display }: CSSStyleDeclaration): boolean {
    const isPage = element === document.documentElement || element === document.body;
    return (
      overflowX !== "visible" &&
      !isPage &&
      !/^(inline|contents)$/.test(display) &&
      !this.unfolded.includes(element) &&
      !(element instanceof SVGElement)
    );
  }

  noteDrawing(rect: DOMRect, view: View): void {
    const { frame } = this;
    if (!view.ofText(rect) || Math.min(rect.width, rect.height) < SMALLEST_DRAWING) return;
    this.drawings.push({
      x: (rect.x - frame.x) / frame.width,
      y: (rect.y - frame.y) / frame.height,
      width: rect.width / frame.width,
      height: rect.height / frame.height,
    });
  }
}

function cutTo(box: Box, page: Box): Box {
  const [x, y] = [Math.max(box.x, page.x), Math.max(box.y, page.y)];
  return { x, y, width: box.x + box.width - x, height: Math.min(box.y + box.height, page.y + page.height) - y };
}
