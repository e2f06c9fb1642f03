import type { Changes } from "../changes.ts";
import { isInView } from "../clock/loading.ts";
import type { Round } from "../protocol.ts";
import { hasScripts } from "../real.ts";
import { OWN_IMAGE } from "../urls.ts";
import { type AnimatedImage, bytesOf } from "./animated-image.ts";
import { openBitmap } from "./bitmap.ts";
import { openDrawing } from "./drawing.ts";

interface Playing {
  /** Undefined where the page's content security policy rules out a stand-in. It then plays in real time. */
  movie: AnimatedImage | undefined;
  startedAt: number;
  /** Its image is kept, so that a style that names it finds it loaded. */
  shown?: { key: string; url: string; image: HTMLImageElement };
}

/** Where an element shows a moving image: as an `<img>`, or in a property of its style. */
interface Use {
  element: Element;
  pseudo: string | null;
  property: "content" | "backgroundImage";
  value: string;
  url: string;
  override?: { animation: Animation; url: string };
}

/**
 * Animated images, on the page's clock. Each is covered by a still of the right frame, through a finished animation of
 * its element's style, which leaves the document as it is.
 */
export class Images {
  isMoving = false;
  isFinishing = false;
  isLive = false;
  private readonly playing = new Map<string, Playing>();
  private uses: Use[] = [];
  private foundAt = -1;

  constructor(private readonly changes: Changes) {}

  async add(url: string, type: string, base64: string, now: number): Promise<void> {
    if (this.playing.has(url) || !hasScripts) return;
    const bytes = bytesOf(base64);
    try {
      const movie =
        type === "image/svg+xml" ? openDrawing(new TextDecoder().decode(bytes)) : await openBitmap(bytes, type);
      if (movie) this.playing.set(url, { movie, startedAt: now });
    } catch {
      this.playing.set(url, { movie: undefined, startedAt: now });
    }
    this.changes.note();
  }

  /** False if none shows. A round that takes no time also turns those that are out of view, since a still may follow. */
  async step(now: number, order: Round): Promise<boolean> {
    if (this.playing.size === 0) return false;
    if (this.foundAt !== this.changes.count) this.findUses();
    this.isMoving = this.isFinishing = this.isLive = false;
    for (const [url, playing] of this.playing) {
      const uses = this.uses.filter((use) => use.url === url);
      const [isSeen, { movie, startedAt }] = [uses.some(({ element }) => isInView(element)), playing];
      this.isLive ||= isSeen && !movie;
      if (!movie || uses.length === 0) continue;
      this.isMoving ||= isSeen && now - startedAt <= movie.length;
      this.isFinishing ||= Number.isFinite(movie.length) && now - startedAt <= movie.length;
      const before = playing.shown;
      if ((order.isSeen && (isSeen || order.ms === 0)) || !before)
        await this.turn(playing, movie.frameAt(now - startedAt));
      for (const use of uses) this.cover(use, playing);
      if (before && before !== playing.shown) URL.revokeObjectURL(before.url.replace(OWN_IMAGE, ""));
    }
    return this.uses.length > 0;
  }

  /** `css` with the address of each moving image in place of its stand-in's. */
  withOriginals(css: string): string {
    if (!css.includes(OWN_IMAGE)) return css;
    return [...this.playing].reduce(
      (own, [url, { shown }]) => (shown ? own.replaceAll(shown.url, () => url) : own),
      css,
    );
  }

  private async turn(playing: Playing, { key, draw }: ReturnType<AnimatedImage["frameAt"]>): Promise<void> {
    if (playing.shown?.key === key) return;
    const image = new Image();
    try {
      image.src = URL.createObjectURL(await draw()) + OWN_IMAGE;
      await new Promise((onload, onerror) => Object.assign(image, { onload, onerror }));
      playing.shown = { key, url: image.src, image };
    } catch {
      playing.movie = playing.shown = undefined;
    }
    this.changes.touched = true;
  }

  private cover(use: Use, { shown, movie }: Playing): void {
    const { element, pseudo, property, override } = use;
    if (override?.url === shown?.url) return;
    override?.animation.cancel();
    // An `<img>` takes new content only once it has been styled with none.
    if (!getComputedStyle(element).display || !shown) return;
    const density =
      element instanceof HTMLImageElement && !use.value && movie?.width ? movie.width / element.naturalWidth : 1;
    const still = density === 1 ? `url("${shown.url}")` : `image-set(url("${shown.url}") ${density}x)`;
    const value = use.value ? use.value.replace(cssUrl(use.url), () => still) : still;
    const animation = element.animate({ [property]: [value, value] }, { fill: "forwards", pseudoElement: pseudo });
    use.override = { animation, url: shown.url };
  }

  private findUses(): void {
    for (const { override } of this.uses) override?.animation.cancel();
    this.foundAt = this.changes.count;
    const urls = [...this.playing.keys()];
    this.uses = this.changes.all("*").flatMap((element) => {
      const uses: Use[] = [];
      if (element instanceof HTMLImageElement && this.playing.has(element.currentSrc) && element.naturalWidth > 0)
        uses.push({ element, pseudo: null, property: "content", value: "", url: element.currentSrc });
      for (const pseudo of [null, "::before", "::after"]) {
        const style = getComputedStyle(element, pseudo);
        for (const property of pseudo && style.content === "none" ? [] : (["content", "backgroundImage"] as const)) {
          const value = style[property];
          const url = value.includes("url(") ? urls.find((one) => value.includes(cssUrl(one))) : undefined;
          if (url) uses.push({ element, pseudo, property, value, url });
        }
      }
      return uses;
    });
  }
}

function cssUrl(url: string): string {
  return `url("${url.replace(/["\\]/g, "\\$&")}")`;
}
