import type { Piece } from "@teasr/take";
import { lineageOf } from "../clock/scrolling.ts";
import type { Box } from "../protocol.ts";

const PICTURES = "img, canvas, video, iframe, embed, object, svg, input, textarea, select, button";

/**
 * Finds text that something is drawn over. A plain cover shows in the picture as a blank, but one with a pattern or with
 * text of its own does not, so only the page can tell.
 */
export class Overlaps {
  private readonly covers: { element: Element; rect: DOMRect; isPseudo: boolean }[] = [];
  private readonly runs: { run: Piece; owner: Element }[] = [];

  /** `frame` is the picture's box in the window. */
  constructor(private readonly frame: Box) {}

  noteBox(element: Element, computed: CSSStyleDeclaration, rect: DOMRect, pseudos: string): void {
    const isPainted =
      alphaOf(computed.backgroundColor) > 0.7 ||
      computed.backgroundImage !== "none" ||
      computed.backdropFilter !== "none" ||
      element.matches(PICTURES);
    if (isPainted) this.covers.push({ element, rect, isPseudo: false });
    const isLaidOver = (name: string): boolean => {
      const own = getComputedStyle(element, name);
      const isBusy = own.backgroundImage !== "none" || own.backdropFilter !== "none" || own.content !== '""';
      const isLarge = Number.parseFloat(own.width) > rect.width / 2 && Number.parseFloat(own.height) > 8;
      return (
        /absolute|fixed/.test(own.position) &&
        own.content !== "none" &&
        !own.zIndex.startsWith("-") &&
        isBusy &&
        isLarge
      );
    };
    if (pseudos && ["::before", "::after"].some(isLaidOver)) this.covers.push({ element, rect, isPseudo: true });
    // Behind a modal dialog, the whole window may be blurred.
    if (pseudos.includes("::backdrop") && getComputedStyle(element, "::backdrop").backdropFilter !== "none")
      this.covers.push({ element, rect: new DOMRect(0, 0, innerWidth, innerHeight), isPseudo: false });
  }

  noteRuns(runs: Piece[], owner: Element): void {
    for (const run of runs) if (run.boxes && !run.isUnread) this.runs.push({ run, owner });
  }

  /** To be called once all has been noted. */
  mark(): void {
    const { frame } = this;
    for (const { run, owner } of this.runs) {
      const { boxes = [] } = run;
      for (let at = 0; at < boxes.length && !run.isUnread; at += 4) {
        const [x = 0, y = 0, width = 0, height = 0] = boxes.slice(at, at + 4);
        const line = new DOMRect(x + frame.x, y + frame.y + height / 4, width, height / 2);
        if (this.covers.some((cover) => isOver(cover, line, owner))) run.isUnread = true;
      }
    }
  }
}

/** Whether the text's own style keeps it from being read, whatever lies behind it. */
export function isInkless(computed: CSSStyleDeclaration, isShape: boolean): boolean {
  const ink = isShape ? computed.fill : computed.getPropertyValue("-webkit-text-fill-color");
  const isFaint = ink === "none" || alphaOf(ink) < 0.25;
  return (isFaint && computed.backgroundClip !== "text") || Number.parseFloat(computed.fontSize) < 6;
}

/** Whether a box keeps all that is in it from being read. */
export function isVeiled({ filter, opacity, maskImage, mixBlendMode }: CSSStyleDeclaration): boolean {
  return /blur|url|opacity/.test(filter) || Number(opacity) < 0.25 || maskImage !== "none" || mixBlendMode !== "normal";
}

function isOver({ element, rect, isPseudo }: Overlaps["covers"][number], line: DOMRect, owner: Element): boolean {
  const [left, right] = [Math.max(rect.left, line.left), Math.min(rect.right, line.right)];
  const [top, bottom] = [Math.max(rect.top, line.top), Math.min(rect.bottom, line.bottom)];
  if (right - left < 3 || bottom - top < 2) return false;
  const lineage = lineageOf(owner);
  if (lineage.includes(element)) return isPseudo;
  const hits = (owner.getRootNode() as Document).elementsFromPoint((left + right) / 2, (top + bottom) / 2);
  const [first] = hits;
  if (!first || !(first === owner || first.contains(owner))) return true;
  // What takes no clicks is never hit, and may lie on top. Under a dialog, the whole page takes none.
  const takesNone = (one: Element): boolean => getComputedStyle(one).pointerEvents === "none";
  return takesNone(element) && !takesNone(document.body) && getComputedStyle(element).position !== "static";
}

function alphaOf(color: string): number {
  return Number(/(?:^rgba\(.*,|\/) *([\d.]+)\)$/.exec(color)?.[1] ?? 1);
}
