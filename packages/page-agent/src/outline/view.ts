import type { Reach } from "@teasr/take";
import type { Box } from "../protocol.ts";

// In another font, text takes about this share more or less room.
const DRIFT = 0.25;
const NEAR_COVER = 60;

interface Edges {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const EVERYWHERE: Box = { x: -1e7, y: -1e7, width: 2e7, height: 2e7 };

/** The part of the page that shows through the boxes around an element. Places are in the window's pixels. */
export class View {
  private constructor(
    private readonly shown: Edges,
    /** What would show in any font. */
    private readonly inner: Edges,
    private readonly covers: Edges[],
  ) {}

  /** `covers` are boxes that a mask hides. */
  static of(area: Box, covers: Box[], scroll = { x: 0, y: 0 }): View {
    const [shown, scrolled] = [edgesOf(area), { x: scroll.x, y: area === EVERYWHERE ? 0 : scroll.y + area.y }];
    return new View(shown, area === EVERYWHERE ? shown : innerOf(shown, scrolled, false), covers.map(edgesOf));
  }

  get isClosed(): boolean {
    const { left, top, right, bottom } = this.shown;
    return right - left <= 1 || bottom - top <= 1;
  }

  /** The same for a box that stays put, whatever flows above it. */
  fixed(): View {
    return new View(this.shown, this.shown, this.covers);
  }

  /** The view of what lies in an element that cuts its content off. */
  through(element: Element, rect: DOMRect, wraps: boolean): View {
    const inner = innerOf(rect, { x: element.scrollLeft, y: element.scrollTop }, !wraps);
    return new View(common(this.shown, rect), common(this.inner, inner), this.covers);
  }

  /** A box counts if any of it shows. */
  ofBox(rect: Edges): Reach {
    if (!meets(rect, this.shown) || this.covers.some((cover) => holds(cover, rect))) return 0;
    return meets(rect, this.inner) && !this.isNearCover(rect) ? 2 : 1;
  }

  /** Text counts only if all of it shows. Undefined if a part may. */
  ofText(rect: Edges): Reach | undefined {
    if (!meets(rect, this.shown)) return 0;
    // A font's own box is taller than a tight line.
    const slack = Math.min(8, (rect.bottom - rect.top) / 4);
    const core = { left: rect.left + 2, right: rect.right - 2, top: rect.top + slack, bottom: rect.bottom - slack };
    if (!holds(this.shown, core) || this.isMasked(rect)) return undefined;
    return holds(this.inner, core) && !this.isNearCover(rect) ? 2 : 1;
  }

  isMasked(rect: Edges): boolean {
    return this.covers.some((cover) => meets(cover, rect));
  }

  private isNearCover({ left, top, right, bottom }: Edges): boolean {
    const around = {
      left: left - NEAR_COVER,
      top: top - NEAR_COVER,
      right: right + NEAR_COVER,
      bottom: bottom + NEAR_COVER,
    };
    return this.covers.some((cover) => meets(cover, around));
  }
}

/** Whether other fonts could bring a box into the area. */
export function isNear(rect: Edges, area: Box): boolean {
  const margin = area.height / 2 + Math.min(3000, DRIFT * 2 * Math.abs(scrollY));
  return meets(
    rect,
    edgesOf({
      x: area.x - area.width / 2,
      y: area.y - margin,
      width: 2 * area.width,
      height: area.height + 2 * margin,
    }),
  );
}

/** The further a place is from the start of the content, the further it may drift. */
function innerOf(
  { left, top, right, bottom }: Edges,
  scroll: { x: number; y: number },
  driftsSideways: boolean,
): Edges {
  const [across, down] = [DRIFT * Math.abs(scroll.x), DRIFT * Math.abs(scroll.y)];
  return {
    left: left + across,
    top: top + down,
    right: right - across - (driftsSideways ? DRIFT * (right - left) : 0),
    bottom: bottom - down - DRIFT * (bottom - top),
  };
}

function edgesOf({ x, y, width, height }: Box): Edges {
  return { left: x, top: y, right: x + width, bottom: y + height };
}

function common(a: Edges, b: Edges): Edges {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

function meets(a: Edges, b: Edges): boolean {
  return (
    a.left <= b.right &&
    a.right >= b.left &&
    a.top <= b.bottom &&
    a.bottom >= b.top &&
    b.top < b.bottom &&
    b.left < b.right
  );
}

function holds(outer: Edges, inner: Edges): boolean {
  return (
    inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom
  );
}
