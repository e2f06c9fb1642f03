import type { Outline, Piece, Reach } from "@teasr/take";
import type { Changes } from "../changes.ts";
import { lineageOf } from "../clock/scrolling.ts";
import { isTransparent } from "../colors.ts";
import type { Images } from "../images/images.ts";
import type { FramePlace, Framing } from "../protocol.ts";
import { isSelector } from "../queries.ts";
import { paintedAttributes } from "./attributes.ts";
import { PictureBounds } from "./bounds.ts";
import type { Canvases } from "./canvases.ts";
import { childrenOf, ownContent, ownText, scrollOf } from "./content.ts";
import { DeclaredStyles } from "./declared.ts";
import { type FontProbes, fontFilesOf } from "./fonts.ts";
import { isInkless, isVeiled, Overlaps } from "./overlaps.ts";
import { isCovered, placed, runsIn } from "./runs.ts";
import { pseudoStyle, StyleReader } from "./styles.ts";
import { findUnsteady, type VaryingStyles } from "./varying-styles.ts";
import type { View } from "./view.ts";

const INHERITED = ["color", "font", "line", "letter", "word", "text", "fill", "stroke"];
const NOTHING: ReadonlySet<string> = new Set();
const OUTSIDE: Piece = { style: 0, reach: 0 };

/** What an element's ancestors hand down to it. */
interface Inherited {
  view: View;
  /** The view of a child that is placed absolutely. */
  placedView: View;
  /** The families of inherited properties to leave out. */
  left: ReadonlySet<string>;
  /** The boxes of the inline elements around it, which count as a part of its text's style. */
  inlineStyle: string;
  inlineMore: string;
  /** Inside a box that keeps its text from being read. */
  isVeiled: boolean;
  isItem: boolean;
  isIgnored: boolean;
  /** Inside a blur, or behind a modal dialog. */
  isBlurred: boolean;
  hasSteadyShapes: boolean;
}

export interface Sources {
  changes: Changes;
  canvases: Canvases;
  fonts: FontProbes;
  images: Images;
  /** How far each frame in the page reached into the last picture. */
  frames: WeakMap<Element, FramePlace>;
}

/** Reads what one picture of the page shows. */
export class Outliner {
  private readonly styles = new Map([["", 0]]);
  /** Of the text that is well inside the picture. */
  private readonly families = new Set<string>();
  private readonly unsteady: Map<Element, VaryingStyles>;
  private readonly shadows: Map<Element, ShadowRoot>;
  private readonly secret: Set<Element>;
  private readonly ignored: Set<Element>;
  private readonly bounds: PictureBounds;
  private readonly inks: Framing["inks"];
  private readonly declared: DeclaredStyles;
  private readonly overlaps: Overlaps;

  /** With `subjects`, the picture is of those elements alone. */
  constructor(
    private readonly sources: Sources,
    framing: Framing,
    private readonly subjects?: Element[],
  ) {
    const { changes } = sources;
    const { secret, ignored, inks } = framing;
    this.inks = inks;
    const matching = (selectors: string[]): Set<Element> =>
      new Set(selectors.flatMap((one) => (isSelector(one) ? changes.all(one) : [])));
    [this.unsteady, this.secret, this.ignored] = [findUnsteady(changes), matching(secret), matching(ignored)];
    this.shadows = new Map(changes.roots().flatMap((root) => (root instanceof ShadowRoot ? [[root.host, root]] : [])));
    this.bounds = new PictureBounds(framing, subjects);
    [this.declared, this.overlaps] = [new DeclaredStyles(changes), new Overlaps(this.bounds.corner)];
  }

  read(): Outline {
    const { subjects = [document.documentElement], bounds } = this;
    const outer = lineageOf(subjects[0] as Element).slice(1);
    const grounds = outer.map((one) => getComputedStyle(one).backgroundColor).filter((color) => !isTransparent(color));
    // Fingerprints of version 2 left out every colour whose last channel is 0.
    const behind = grounds.filter((color) => !color.endsWith(" 0)"));
    const pieces = subjects.flatMap((subject) => this.visitSubject(subject));
    this.overlaps.mark();
    if (behind.length < grounds.length)
      pieces.push({ style: 0, reach: 2, more: this.intern(grounds.join()), isNew: true });
    for (const file of fontFilesOf(this.families, this.declared.fontFaces))
      pieces.push({ style: 0, reach: 2, more: this.intern(file), isNew: true });
    const root: Piece = { style: this.intern(behind.join()), reach: 2, pieces };
    const styles = [...this.styles.keys()].map((style) => this.sources.images.withOriginals(style));
    return {
      root,
      styles,
      drawings: bounds.drawings,
      fonts: this.sources.fonts.take(this.inks),
      height: this.bounds.corner.height,
      closedSheets: this.declared.closedSheets,
    };
  }

  private visitSubject(subject: Element): Piece[] {
    const { bounds } = this;
    const outer = lineageOf(subject).slice(1);
    const start: Inherited = {
      view: bounds.top,
      placedView: bounds.top,
      left: NOTHING,
      inlineStyle: "",
      inlineMore: "",
      isVeiled: outer.some((one) => isVeiled(getComputedStyle(one))),
      isItem: false,
      isIgnored: outer.some((one) => this.ignored.has(one)),
      isBlurred: false,
      hasSteadyShapes: true,
    };
    return outer.some((one) => this.secret.has(one)) ? [] : this.visit(subject, start);
  }

  private visit(element: Element, around: Inherited): Piece[] {
    const rect = element.getBoundingClientRect();
    // What is far away may still hold something that is fixed to the window.
    if (this.bounds.isFarFrom(rect) && element.parentElement) {
      const isBarred = this.secret.has(element) || !element.checkVisibility({ opacityProperty: true });
      const inner = isBarred ? [] : [...(this.shadows.get(element) ?? element).children];
      const near = inner.flatMap((child) => this.visit(child, around)).filter((piece) => piece !== OUTSIDE);
      return [OUTSIDE, ...near];
    }
    const computed = getComputedStyle(element);
    const { display, position } = computed;
    if (display === "none" || computed.opacity === "0" || computed.contentVisibility === "hidden") return [];
    // It holds the marker of a display's frames.
    if (display === "contents" && element === document.head) return [];
    if (element instanceof HTMLBRElement) return [{ style: 0, reach: 2, text: "\n" }];
    const view =
      position === "fixed" ? this.bounds.top.fixed() : position === "absolute" ? around.placedView : around.view;
    // The root's background fills the window, however small its box is.
    const reach = element.parentElement && display !== "contents" ? reachOf(element, rect, view) : 2;
    if (this.secret.has(element)) return [{ style: this.intern("masked"), reach }];
    const unsteady = this.unsteady.get(element);
    const left = unsteady ? new Set([...around.left, ...unsteady.families]) : around.left;
    const reader = new StyleReader(element, computed, left);
    const isSeen = computed.visibility === "visible" && !view.isClosed;
    const isShape = element instanceof SVGElement;
    const hasSteadyShapes =
      around.hasSteadyShapes && !(element instanceof SVGSVGElement && element.querySelector("text, foreignObject"));
    const boxStyle = !isSeen
      ? ""
      : (isShape && element.ownerSVGElement ? reader.paint() : reader.box(display, around.isItem)) +
        (isShape ? reader.shape() : "");
    const style = isSeen ? boxStyle + (unsteady?.standIn ?? "") + ownContent(element, hasSteadyShapes) : "";
    const above = this.subjects?.includes(element) ? lineageOf(element).slice(1) : undefined;
    const size = isShape && element.ownerSVGElement && hasSteadyShapes ? reader.shapeSize() : "";
    const more = isSeen
      ? this.declared.of(element, left, above) +
        paintedAttributes(element, hasSteadyShapes) +
        size +
        (!isShape && hasLineWithoutText(element, display) ? reader.strut() : "") +
        scrollOf(element, computed)
      : "";
    const isFlowing =
      display === "contents" || (display === "inline" && !isShape && Boolean(!style || element.textContent?.trim()));
    const inside = this.bounds.isCutBy(element, computed)
      ? view.through(element, rect, computed.textWrapMode !== "nowrap" && computed.overflowX === "hidden")
      : view;
    const own: Inherited = {
      view: inside,
      placedView: position !== "static" || computed.transform !== "none" ? inside : around.placedView,
      left: left === around.left ? left : new Set(INHERITED.filter((family) => left.has(family))),
      inlineStyle: isFlowing ? around.inlineStyle + style : "",
      inlineMore: isFlowing ? around.inlineMore + more : "",
      isVeiled: around.isVeiled || isVeiled(computed),
      isItem: display === "contents" ? around.isItem : /flex|grid/.test(display),
      isIgnored: around.isIgnored || this.ignored.has(element),
      isBlurred: around.isBlurred || style.includes(";filter:blur") || style.startsWith("filter:blur"),
      hasSteadyShapes,
    };
    const pieces = this.inside(element, reader, own, isSeen ? reach : undefined, rect);
    const canvas = element instanceof HTMLCanvasElement && isSeen ? this.sources.canvases.describe(element) : undefined;
    const added = { more: this.intern(more + (canvas?.more ?? "")) };
    if (isFlowing || (!style && pieces.length === 0)) {
      // An inline box counts as a part of its text's style, and so needs a piece of its own if it holds only other boxes.
      const isWrapper =
        display === "inline" &&
        isSeen &&
        pieces.some(({ text }) => text === undefined) &&
        !pieces.some(({ text }) => text?.trim());
      const isPlaced = canvas || element instanceof HTMLIFrameElement || (more && !isFlowing) || isWrapper;
      if (!isPlaced || own.isIgnored) return pieces;
      if (canvas?.isRough) this.bounds.noteDrawing(rect, view);
      if (element instanceof HTMLIFrameElement) this.noteFrame(element, isSeen ? reach : 0, rect, true);
      const all =
        more +
        (isWrapper ? style + reader.strut() : "") +
        (canvas ? canvas.style + canvas.more + canvas.texts.join("\n") : "");
      return [...pieces, { style: 0, reach, more: this.intern(all), isNew: true }];
    }
    // What a canvas has drawn, it may since have painted over.
    for (const text of canvas?.texts ?? [])
      pieces.push({ style: 0, reach, text: `${text}\n`, isIgnored: own.isIgnored, isUnread: true });
    if (canvas?.families) this.sources.fonts.note(canvas.families, canvas.texts.join(""));
    const isRough =
      canvas?.isRough || element instanceof HTMLVideoElement || hasSteadyShapes !== around.hasSteadyShapes;
    if (!own.isIgnored && isRough) this.bounds.noteDrawing(rect, view);
    if (own.isIgnored && element.matches("canvas, video, iframe"))
      return [{ style: 0, reach, isIgnored: true, isOpaque: true }];
    if (element instanceof HTMLIFrameElement) this.noteFrame(element, isSeen ? reach : 0, rect, false);
    return [
      {
        style: this.intern(style + (canvas?.style ?? "")),
        reach,
        pieces,
        ...(own.isIgnored && { isIgnored: true }),
        ...added,
      },
    ];
  }

  private noteFrame(frame: HTMLIFrameElement, reach: Reach, rect: DOMRect, isNew: boolean): void {
    const [x = 0, y = 0] = placed(rect, this.bounds.corner);
    this.sources.frames.set(frame, { reach, isNew, x: x + frame.clientLeft, y: y + frame.clientTop });
  }

  /** `reach` is the element's own, and left out if it draws nothing itself. */
  private inside(
    element: Element,
    reader: StyleReader,
    own: Inherited,
    reach: Reach | undefined,
    rect: DOMRect,
  ): Piece[] {
    const { computed } = reader;
    let textStyle: number | undefined;
    const mark = (runs: Piece[], isCovered: boolean): Piece[] => {
      const isUnread =
        runs.some(({ boxes }) => boxes) && (own.isVeiled || isInkless(computed, element instanceof SVGElement));
      const marked = runs.map((run) => ({
        ...run,
        ...(isCovered && { isCovered }),
        ...(own.isIgnored && { isIgnored: true }),
        ...(isUnread && { isUnread }),
        ...(own.inlineMore && run.style > 0 && { more: this.intern(own.inlineMore) }),
      }));
      this.overlaps.noteRuns(marked, element);
      return marked;
    };
    const styleFor = (text: string): number => {
      if (/\S/.test(text)) this.sources.fonts.note(computed.fontFamily, text);
      else if (!own.inlineStyle) return 0;
      textStyle ??= this.intern(own.inlineStyle + reader.text());
      return textStyle;
    };
    const pieces = childrenOf(element, this.shadows.get(element)).flatMap((child) => {
      if (child instanceof Element) return this.visit(child, own);
      if (!(child instanceof Text) || reach === undefined || own.view.isClosed) return [];
      const style = styleFor(child.data);
      if (style && computed.getPropertyValue("-webkit-text-security") !== "none") return [{ style, reach, text: "•" }];
      const runs = runsIn(child, own.view, style, computed.whiteSpaceCollapse !== "collapse", this.bounds.corner);
      if (style > 0 && runs.some((run) => run.reach === 2)) this.families.add(computed.fontFamily);
      const isHit = style > 0 && runs.some((run) => run.reach > 0) && computed.pointerEvents !== "none";
      return mark(runs, own.isBlurred || (isHit && isCovered(child, element)));
    });
    if (reach === undefined) return pieces;
    const { text, isPlaceholder } = ownText(element);
    if (text) {
      const style = isPlaceholder
        ? this.intern(getComputedStyle(element, "::placeholder").color + reader.text())
        : styleFor(text);
      const isCut = element.scrollWidth > element.clientWidth + 1 || element.scrollHeight > element.clientHeight + 4;
      const inner = { x: rect.x + 4, y: rect.y, width: rect.width - 8, height: rect.height };
      const masked = own.view.isMasked(rect) && { isMasked: true, isUnread: true };
      const run = { style, reach, text, boxes: placed(inner, this.bounds.corner), isSparse: true, ...masked };
      pieces.push(...mark([run], own.isBlurred || isCut));
    }
    const pseudos = element.matches(":modal") ? ["::before", "::after", "::backdrop"] : ["::before", "::after"];
    const drawn =
      element instanceof HTMLElement
        ? pseudos.map((name) => pseudoStyle(element, name, this.unsteady.get(element)?.families)).join("")
        : "";
    this.overlaps.noteBox(element, computed, rect, drawn);
    return drawn ? [...pieces, ...mark([{ style: this.intern(drawn), reach }], false)] : pieces;
  }

  private intern(style: string): number {
    if (!this.styles.has(style)) this.styles.set(style, this.styles.size);
    return this.styles.get(style) as number;
  }
}

/** A drawing's definitions have no box. Taken to lie outside the picture, they would keep it from being compared as a whole. */
function reachOf(element: Element, rect: DOMRect, view: View): Reach {
  const drawing = element instanceof SVGElement && rect.width + rect.height === 0 && element.ownerSVGElement;
  return drawing ? (Math.min(1, view.ofBox(drawing.getBoundingClientRect())) as Reach) : view.ofBox(rect);
}

/** A box's font also sets the line on which an icon or another inline box stands. Where it has text, that tells the font. */
function hasLineWithoutText(element: Element, display: string): boolean {
  if (/flex|grid|^inline$|contents/.test(display)) return false;
  const children = [...element.childNodes];
  return (
    !children.some((child) => child instanceof Text && child.data.trim()) &&
    children.some((child) => child instanceof Element && getComputedStyle(child).display.startsWith("inline"))
  );
}
