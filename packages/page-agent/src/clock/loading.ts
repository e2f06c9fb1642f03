import type { Changes } from "../changes.ts";
import type { Wait } from "../protocol.ts";
import { realNow } from "../real.ts";
import type { Videos } from "./videos.ts";

// A lazy image that a carousel cuts off never starts.
const LAZY_MS = 250;

/** What the browser is still loading, as the page sees it. That covers the moments before and after the network's part. */
export class Loading {
  private readonly noticed = new WeakMap<HTMLImageElement, { source: string; at: number }>();

  constructor(
    private readonly changes: Changes,
    private readonly videos: Videos,
  ) {}

  waits(): Wait[] {
    const states: [unknown, string, Wait["kind"]][] = [
      [document.readyState === "loading", "the rest of the page's HTML", "asset"],
      [document.readyState === "interactive", "the page's load event", "minor"],
      [document.fonts.status === "loading", "the page's fonts", "minor"],
      [visibleImages(this.changes).filter((image) => this.isAboutToShow(image)).length, "the page's images", "minor"],
      [this.videos.isLoading(), "the start of a video", "asset"],
    ];
    return states.flatMap(([holds, name, kind]) => (holds ? [{ name, key: name, kind }] : []));
  }

  private isAboutToShow(image: HTMLImageElement): boolean {
    if (image.complete) return false;
    const source = image.src + image.srcset;
    if (this.noticed.get(image)?.source !== source) this.noticed.set(image, { source, at: realNow() });
    return realNow() - (this.noticed.get(image)?.at ?? 0) < LAZY_MS;
  }
}

export function visibleImages(changes: Changes): HTMLImageElement[] {
  return changes.all<HTMLImageElement>("img").filter(isInView);
}

export function isInView(element: Element): boolean {
  const { top, bottom, left, right } = element.getBoundingClientRect();
  return bottom >= 0 && top < innerHeight && right >= 0 && left < innerWidth && element.checkVisibility();
}
