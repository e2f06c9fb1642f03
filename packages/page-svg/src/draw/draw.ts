import { SvgDefinitions } from "@teasr/cells";
import { holds, inset } from "@teasr/compositor";
import { intersect, isEmpty, meets, type Rect, type Size, wholeOf } from "@teasr/encoder/frame";
import type { Drawing, Stroke } from "@teasr/take";
import { type Laid, lineageOf } from "../layout.ts";
import type { DrawnPage } from "../page.ts";
import { drawBox, drawOutline, drawSharedBorder, reachOf } from "./boxes.ts";
import { colorOf, paintOf } from "./css.ts";
import { clipTo, type Easel } from "./easel.ts";
import { drawFigure } from "./figures.ts";
import { drawBackgrounds, drawImage } from "./images.ts";
import {
  bordersOf,
  elementOf,
  frameOf,
  inFrame,
  isUpright,
  paddingOf,
  type Shape,
  shapeOf,
  shrunk,
  squared,
} from "./shapes.ts";
import { type Surroundings, surroundingsOf } from "./surroundings.ts";
import { drawField, drawText, inkOf, type Scribe } from "./text.ts";
import { Typesetter } from "./typesetter.ts";

const PHASES = ["box", "content", "outline"] as const;
const FIELDS = ["input", "textarea", "select"];

export interface Canvas extends Size {
  /** What must not be in the file. */
  masks: Rect[];
  /** What shows where the page paints nothing, in a light scheme and in a dark one. */
  ground: { light: string; dark: string; prefersDark: boolean } | undefined;
}

/** Draws a page from front to back, so that what is covered can be left out. */
export class Draughtsman {
  private readonly easel: Easel;
  private readonly typesetter: Typesetter;
  private readonly surroundings: Map<Laid, Surroundings>;
  private readonly shown: Laid[];
  /** The boxes whose background has become that of their whole document. */
  private readonly grounds = new Map<Laid, Laid>();
  private readonly covers: Rect[] = [];

  constructor(
    private readonly all: Laid[],
    private readonly canvas: Canvas,
    page: DrawnPage,
  ) {
    this.easel = { ...page, defs: new SvgDefinitions() };
    this.typesetter = new Typesetter(this.easel);
    this.surroundings = surroundingsOf(all, wholeOf(canvas));
    for (const laid of all) {
      const document = laid.tag === "html" ? laid.parent : laid.tag === "body" ? laid.parent?.parent : undefined;
      if (document && !this.grounds.has(document) && hasBackground(laid)) this.grounds.set(document, laid);
    }
    this.shown = all.filter((laid) => {
      const { room } = this.surroundings.get(laid) as Surroundings;
      const isSeen =
        laid.style("visibility") === "visible" && meets(inset(laid.bounds, laid.fragments ? 0 : -reachOf(laid)), room);
      return laid.tag === "#document" || (isSeen && Math.min(room.width, room.height) > 1);
    });
  }

  async draw(): Promise<Drawing> {
    const drawable = this.shown.filter((laid) => this.surroundings.get(laid)?.isDrawable);
    const jobs = PHASES.flatMap((phase) => drawable.map((laid) => ({ laid, phase }))).sort(
      (a, b) => a.laid.layer - b.laid.layer,
    );
    const groups: Stroke[][] = [];
    for (const { laid, phase } of jobs.reverse()) {
      // A font or an image that cannot be read costs only a patch.
      groups.unshift(this.placed(laid, await this.strokesOf(laid, phase).catch(() => [])));
    }
    const { shown, all, canvas } = this;
    return {
      strokes: groups.flat(),
      definitions: [...this.easel.defs.all],
      elements: shown
        .filter(({ tag }) => !/^#|^::/.test(tag))
        .map((laid) => ({ name: nameOf(laid), box: laid.bounds })),
      scrollers: all.flatMap(({ node: id, scroll, bounds, parent }) =>
        scroll ? [{ id, ...scroll, box: parent ? intersect(bounds, wholeOf(canvas)) : wholeOf(canvas) }] : [],
      ),
    };
  }

  private async strokesOf(laid: Laid, phase: (typeof PHASES)[number]): Promise<Stroke[]> {
    const { easel } = this;
    if (laid.tag === "#document") return phase === "box" ? this.drawGround(laid) : [];
    if (laid.fragments)
      return phase === "content" && !this.isCamouflaged(laid) ? drawText(laid, this.scribeFor(laid)) : [];
    if (isPartOfFigure(laid)) return [];
    const box = inset(laid.bounds, -reachOf(laid));
    if (this.isCovered(box, laid)) return [];
    const frame = frameOf(laid, laid.bounds, laid.height);
    const shape = shapeOf(laid, frame.rect);
    const stroke = (markup: string): Stroke[] => (markup ? [{ markup: inFrame(frame, markup), box }] : []);
    const isMasked = this.canvas.masks.some((mask) => meets(mask, laid.bounds));
    if (phase === "outline") return stroke(drawSharedBorder(laid, frame.rect, easel) + drawOutline(laid, shape));
    if (phase === "content") return FIELDS.includes(laid.tag) && !isMasked ? this.drawField(laid) : [];
    // An inline box that wraps is in several pieces, of which the browser tells only the bounds.
    if (laid.style("display") === "inline" && this.wraps(laid)) return [];

    const isGround = [...this.grounds.values()].includes(laid);
    const own = await drawBox(laid, shape, easel, { isGround, mayEmbed: !isMasked });
    const content = shrunk(shrunk(shape, bordersOf(laid)), paddingOf(laid));
    const image = laid.tag === "img" && !isMasked ? await drawImage(laid, content, easel) : undefined;
    const figure = laid.tag === "svg" && !isMasked ? await drawFigure(laid, content, easel) : "";
    const isFilled =
      colorOf(laid.style("background-color")).alpha === 1 &&
      !isGround &&
      laid.style("background-clip") === "border-box";
    if (isFilled || image?.isOpaque) this.noteCover(laid, isFilled ? shape : content);
    return [...stroke(own), ...stroke((image?.markup ?? "") + figure)];
  }

  private async drawField(laid: Laid): Promise<Stroke[]> {
    const { strokes, clip } = await drawField(laid, this.scribeFor(laid));
    return strokes.map(({ markup, box }) => ({
      markup: holds(inset(clip, -1), box) ? markup : `<g ${clipTo(this.easel, squared(clip))}>${markup}</g>`,
      box: intersect(box, clip),
    }));
  }

  private async drawGround(document: Laid): Promise<Stroke[]> {
    const [source, { ground }] = [this.grounds.get(document), this.canvas];
    const [box, root] = [
      document.parent ? document.bounds : wholeOf(this.canvas),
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
      (await drawBackgrounds(source, squared(box), root.bounds, this.easel, this.canvas.masks.length === 0));
    return [fills.join(""), images].flatMap((markup) => (markup ? [{ markup, box }] : []));
  }

  /** Adds those of its clips that cut it, and its fading. */
  private placed(laid: Laid, strokes: Stroke[]): Stroke[] {
    const { clips, room, fade, mayStay } = this.surroundings.get(laid) as Surroundings;
    return strokes.map(({ markup, box }) => {
      const cutting = clips.filter(
        ({ shape, transform }) => transform || !holds(inset(shape, Math.max(...shape.radii.flat()) * 0.3), box),
      );
      const opening = cutting.map(({ shape, transform }) => `<g ${clipTo(this.easel, shape, undefined, transform)}>`);
      return {
        markup: opening.join("") + markup + "</g>".repeat(opening.length),
        box: intersect(box, room),
        fade,
        mayStay,
      };
    });
  }

  private scribeFor(laid: Laid): Scribe {
    const mayShow = (box: Rect): boolean => !this.isCovered(box, laid);
    const shows = (box: Rect): boolean => mayShow(box) && !this.canvas.masks.some((mask) => meets(inset(mask, 2), box));
    return { ...this.easel, typesetter: this.typesetter, mayShow, shows };
  }

  private isCovered(box: Rect, laid: Laid): boolean {
    const part = intersect(box, (this.surroundings.get(laid) as Surroundings).room);
    return isEmpty(part) || this.covers.some((cover) => holds(cover, part));
  }

  private noteCover(laid: Laid, shape: Shape): void {
    const { room, fade } = this.surroundings.get(laid) as Surroundings;
    if (!fade && isUpright(laid))
      this.covers.push(intersect(inset(shape, Math.max(...shape.radii.flat()) * 0.3), room));
  }

  /** Whether text has the very colour of what lies under it. */
  private isCamouflaged(text: Laid): boolean {
    const { hex } = inkOf(text);
    const isUnder = (laid: Laid): boolean =>
      !laid.fragments &&
      laid.layer <= text.layer &&
      (hasBackground(laid) || /^(img|svg|canvas|video)$/.test(laid.tag)) &&
      meets(laid.bounds, text.bounds);
    const ground = lineageOf(text).slice(1).find(hasBackground);
    if (colorOf(ground?.style("background-color") ?? this.canvas.ground?.light ?? "").hex !== hex) return false;
    const others = this.shown.filter((laid) => isUnder(laid) && !lineageOf(text).includes(laid));
    return (
      others.length === 0 &&
      (ground?.style("background-image") ?? "none") === "none" &&
      colorOf(ground?.style("background-color") ?? "white").alpha === 1
    );
  }

  private wraps(laid: Laid): boolean {
    if (!hasBackground(laid) && bordersOf(laid).every((width) => !width)) return false;
    const lines = this.shown
      .filter((one) => one.fragments && lineageOf(one).includes(laid))
      .flatMap(({ fragments = [] }) => fragments);
    return lines.some(({ bounds }) => bounds.y >= (lines[0]?.bounds.y ?? 0) + 0.7 * bounds.height);
  }
}

function hasBackground({ style }: Laid): boolean {
  return colorOf(style("background-color")).alpha > 0 || (style("background-image") || "none") !== "none";
}

/** An `<svg>` is copied whole, but for the HTML in it. */
function isPartOfFigure(laid: Laid): boolean {
  return (
    lineageOf(laid)
      .slice(1)
      .find(({ tag }) => tag === "svg" || tag === "foreignobject")?.tag === "svg"
  );
}

function nameOf({ tag, attribute }: Laid): string {
  const [id, kind] = [attribute("id"), attribute("class")?.trim().split(/\s/)[0]];
  return `${tag}${id ? `#${id}` : kind ? `.${kind}` : ""}`.slice(0, 60);
}
