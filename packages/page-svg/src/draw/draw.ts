import { SvgDefinitions } from "@teasr/cells";
import { holds, inset } from "@teasr/compositor";
import { intersect, isEmpty, meets, type Rect, type Size, wholeOf } from "@teasr/encoder/frame";
import type { Drawing, Stroke } from "@teasr/take";
import { type LayoutNode, lineageOf } from "../layout.ts";
import type { DrawnPage } from "../page.ts";
import { drawBox, drawOutline, drawSharedBorder, reachOf } from "./boxes.ts";
import { clipTo, type DrawContext } from "./context.ts";
import { colorOf, paintOf } from "./css.ts";
import { drawFigure } from "./figures.ts";
import { drawBackgrounds, drawImage } from "./images.ts";
import { type InheritedEffects, inheritedEffectsOf } from "./inherited.ts";
import {
  bordersOf,
  elementOf,
  inSpace,
  isUpright,
  localSpaceOf,
  paddingOf,
  type RoundedBox,
  shapeOf,
  shrunk,
  squared,
} from "./shapes.ts";
import { drawField, drawText, inkOf, type TextContext } from "./text.ts";
import { Typesetter } from "./typesetter.ts";

const PHASES = ["box", "content", "outline"] as const;
const FIELDS = ["input", "textarea", "select"];

export interface DrawArea extends Size {
  /** Redacted areas. No text or image that touches one is written. */
  masks: Rect[];
  /** The colour behind the page, for a light and a dark `color-scheme`. Undefined for a transparent picture. */
  ground: { light: string; dark: string; prefersDark: boolean } | undefined;
}

/** Draws a page from front to back, so that what is covered can be left out. */
export class PageDrawer {
  private readonly context: DrawContext;
  private readonly typesetter: Typesetter;
  private readonly inherited: Map<LayoutNode, InheritedEffects>;
  private readonly shown: LayoutNode[];
  /** For each document, the `<html>` or `<body>` whose background CSS spreads over all of it. */
  private readonly backgroundOwners = new Map<LayoutNode, LayoutNode>();
  private readonly covers: Rect[] = [];

  constructor(
    private readonly all: LayoutNode[],
    private readonly area: DrawArea,
    page: DrawnPage,
  ) {
    this.context = { ...page, defs: new SvgDefinitions() };
    this.typesetter = new Typesetter(this.context);
    this.inherited = inheritedEffectsOf(all, wholeOf(area));
    for (const node of all) {
      const document = node.tag === "html" ? node.parent : node.tag === "body" ? node.parent?.parent : undefined;
      if (document && !this.backgroundOwners.has(document) && hasBackground(node))
        this.backgroundOwners.set(document, node);
    }
    this.shown = all.filter((node) => {
      const { room } = this.inherited.get(node) as InheritedEffects;
      const isSeen =
        node.style("visibility") === "visible" && meets(inset(node.bounds, node.fragments ? 0 : -reachOf(node)), room);
      return node.tag === "#document" || (isSeen && Math.min(room.width, room.height) > 1);
    });
  }

  async draw(): Promise<Drawing> {
    const drawable = this.shown.filter((node) => this.inherited.get(node)?.isDrawable);
    const jobs = PHASES.flatMap((phase) => drawable.map((node) => ({ node, phase }))).sort(
      (a, b) => a.node.layer - b.node.layer,
    );
    const groups: Stroke[][] = [];
    for (const { node, phase } of jobs.reverse()) {
      // Where a font or an image cannot be read, the check against the screenshot fills the gap with pixels.
      groups.unshift(this.placed(node, await this.strokesOf(node, phase).catch(() => [])));
    }
    const { shown, all, area } = this;
    return {
      strokes: groups.flat(),
      definitions: [...this.context.defs.all],
      elements: shown
        .filter(({ tag }) => !/^#|^::/.test(tag))
        .map((node) => ({ name: nameOf(node), box: node.bounds })),
      scrollers: all.flatMap(({ nodeId: id, scroll, bounds, parent }) =>
        scroll ? [{ id, ...scroll, box: parent ? intersect(bounds, wholeOf(area)) : wholeOf(area) }] : [],
      ),
    };
  }

  private async strokesOf(node: LayoutNode, phase: (typeof PHASES)[number]): Promise<Stroke[]> {
    const { context } = this;
    if (node.tag === "#document") return phase === "box" ? this.drawPageBackground(node) : [];
    if (node.fragments)
      return phase === "content" && !this.isCamouflaged(node) ? drawText(node, this.textContextFor(node)) : [];
    if (isPartOfFigure(node)) return [];
    const box = inset(node.bounds, -reachOf(node));
    if (this.isCovered(box, node)) return [];
    const space = localSpaceOf(node, node.bounds, node.height);
    const shape = shapeOf(node, space.rect);
    const stroke = (markup: string): Stroke[] => (markup ? [{ markup: inSpace(space, markup), box }] : []);
    const isMasked = this.area.masks.some((mask) => meets(mask, node.bounds));
    if (phase === "outline") return stroke(drawSharedBorder(node, space.rect, context) + drawOutline(node, shape));
    if (phase === "content") return FIELDS.includes(node.tag) && !isMasked ? this.drawField(node) : [];
    // An inline box that wraps is in several pieces, of which the browser tells only the bounds.
    if (node.style("display") === "inline" && this.wraps(node)) return [];

    const isPageBackground = [...this.backgroundOwners.values()].includes(node);
    const own = await drawBox(node, shape, context, { isPageBackground, mayEmbed: !isMasked });
    const content = shrunk(shrunk(shape, bordersOf(node)), paddingOf(node));
    const image = node.tag === "img" && !isMasked ? await drawImage(node, content, context) : undefined;
    const figure = node.tag === "svg" && !isMasked ? await drawFigure(node, content, context) : "";
    const isFilled =
      colorOf(node.style("background-color")).alpha === 1 &&
      !isPageBackground &&
      node.style("background-clip") === "border-box";
    if (isFilled || image?.isOpaque) this.noteCover(node, isFilled ? shape : content);
    return [...stroke(own), ...stroke((image?.markup ?? "") + figure)];
  }

  private async drawField(node: LayoutNode): Promise<Stroke[]> {
    const { strokes, clip } = await drawField(node, this.textContextFor(node));
    return strokes.map(({ markup, box }) => ({
      markup: holds(inset(clip, -1), box) ? markup : `<g ${clipTo(this.context, squared(clip))}>${markup}</g>`,
      box: intersect(box, clip),
    }));
  }

  private async drawPageBackground(document: LayoutNode): Promise<Stroke[]> {
    const [source, { ground }] = [this.backgroundOwners.get(document), this.area];
    const [box, root] = [
      document.parent ? document.bounds : wholeOf(this.area),
      this.all.find(({ parent }) => parent === document),
    ];
    const schemes = root?.style("color-scheme") ?? "";
    const isDark = schemes.includes("dark") && (!schemes.includes("light") || ground?.prefersDark);
    const colors = [!document.parent && (isDark ? ground?.dark : ground?.light), source?.style("background-color")]
      .map((text) => colorOf(text || ""))
      .filter(({ alpha }) => alpha > 0);
    const fills = colors
      .slice(
        Math.max(
          0,
          colors.findLastIndex(({ alpha }) => alpha === 1),
        ),
      )
      .map((color) => elementOf(squared(box), paintOf(color)));
    const images =
      source &&
      root &&
      (await drawBackgrounds(source, squared(box), root.bounds, this.context, this.area.masks.length === 0));
    return [fills.join(""), images].flatMap((markup) => (markup ? [{ markup, box }] : []));
  }

  /** Adds a node's opacity to its strokes, and wraps each in the clips that cut into it. */
  private placed(node: LayoutNode, strokes: Stroke[]): Stroke[] {
    const { clips, room, fade, mayStay } = this.inherited.get(node) as InheritedEffects;
    return strokes.map(({ markup, box }) => {
      const cutting = clips.filter(
        ({ shape, transform }) => transform || !holds(inset(shape, Math.max(...shape.radii.flat()) * 0.3), box),
      );
      const opening = cutting.map(({ shape, transform }) => `<g ${clipTo(this.context, shape, undefined, transform)}>`);
      return {
        markup: opening.join("") + markup + "</g>".repeat(opening.length),
        box: intersect(box, room),
        fade,
        mayStay,
      };
    });
  }

  private textContextFor(node: LayoutNode): TextContext {
    const mayShow = (box: Rect): boolean => !this.isCovered(box, node);
    const shows = (box: Rect): boolean => mayShow(box) && !this.area.masks.some((mask) => meets(inset(mask, 2), box));
    return { ...this.context, typesetter: this.typesetter, mayShow, shows };
  }

  private isCovered(box: Rect, node: LayoutNode): boolean {
    const part = intersect(box, (this.inherited.get(node) as InheritedEffects).room);
    return isEmpty(part) || this.covers.some((cover) => holds(cover, part));
  }

  private noteCover(node: LayoutNode, shape: RoundedBox): void {
    const { room, fade } = this.inherited.get(node) as InheritedEffects;
    if (!fade && isUpright(node))
      this.covers.push(intersect(inset(shape, Math.max(...shape.radii.flat()) * 0.3), room));
  }

  /** Whether text has the very colour of what lies under it. */
  private isCamouflaged(text: LayoutNode): boolean {
    const { hex } = inkOf(text);
    const isUnder = (node: LayoutNode): boolean =>
      !node.fragments &&
      node.layer <= text.layer &&
      (hasBackground(node) || /^(img|svg|canvas|video)$/.test(node.tag)) &&
      meets(node.bounds, text.bounds);
    const ground = lineageOf(text).slice(1).find(hasBackground);
    if (colorOf(ground?.style("background-color") ?? this.area.ground?.light ?? "").hex !== hex) return false;
    const others = this.shown.filter((node) => isUnder(node) && !lineageOf(text).includes(node));
    return (
      others.length === 0 &&
      (ground?.style("background-image") ?? "none") === "none" &&
      colorOf(ground?.style("background-color") ?? "white").alpha === 1
    );
  }

  private wraps(node: LayoutNode): boolean {
    if (!hasBackground(node) && bordersOf(node).every((width) => !width)) return false;
    const lines = this.shown
      .filter((one) => one.fragments && lineageOf(one).includes(node))
      .flatMap(({ fragments = [] }) => fragments);
    return lines.some(({ bounds }) => bounds.y >= (lines[0]?.bounds.y ?? 0) + 0.7 * bounds.height);
  }
}

function hasBackground({ style }: LayoutNode): boolean {
  return colorOf(style("background-color")).alpha > 0 || (style("background-image") || "none") !== "none";
}

/** An `<svg>` is copied whole, but for the HTML in it. */
function isPartOfFigure(node: LayoutNode): boolean {
  return (
    lineageOf(node)
      .slice(1)
      .find(({ tag }) => tag === "svg" || tag === "foreignobject")?.tag === "svg"
  );
}

function nameOf({ tag, attribute }: LayoutNode): string {
  const [id, kind] = [attribute("id"), attribute("class")?.trim().split(/\s/)[0]];
  return `${tag}${id ? `#${id}` : kind ? `.${kind}` : ""}`.slice(0, 60);
}
