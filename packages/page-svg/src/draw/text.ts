import { short } from "@teasr/cells";
import type { Point } from "@teasr/compositor";
import type { Rect } from "@teasr/encoder/frame";
import type { Stroke } from "@teasr/take";
import { type LayoutNode, lineageOf } from "../layout.ts";
import type { DrawContext } from "./context.ts";
import { type CssColor, colorOf, lengthOf, paintOf } from "./css.ts";
import { bordersOf, elementOf, inSpace, type LocalSpace, localSpaceOf, paddingOf, shrunk, squared } from "./shapes.ts";
import type { ShapedLine, Typesetter } from "./typesetter.ts";

export interface TextContext extends DrawContext {
  typesetter: Typesetter;
  /** Whether a box is at least partly visible and touches no mask. Other letters are left out of the file. */
  shows(box: Rect): boolean;
  /** Whether a box is at least partly visible, masks aside. */
  mayShow(box: Rect): boolean;
}

const BULLETS: Record<string, string> = { "•": "disc", "◦": "circle", "■": "square", "▪": "square" };

export function inkOf(node: LayoutNode): CssColor {
  return colorOf(node.style(isInFigure(node) ? "fill" : "-webkit-text-fill-color"));
}

/** One stroke for each word, and one for each line through or under them. */
export async function drawText(node: LayoutNode, context: TextContext): Promise<Stroke[]> {
  const strokes: Stroke[] = [];
  const keepsSpaces = /^(preserve|break-spaces)$/.test(node.style("white-space-collapse"));
  for (const { text: raw, bounds } of node.style("writing-mode") === "horizontal-tb" ? (node.fragments ?? []) : []) {
    if (bounds.width <= 0 || !context.mayShow(bounds)) continue;
    const space = localSpaceOf(node, bounds, 1.17 * lengthOf(node.style("font-size")));
    const text = keepsSpaces ? raw.replace(/\n/g, "") : raw.replace(/[\t\n\r ]+/g, " ");
    const found = await context.typesetter.set(node, text);
    if (!found) continue;
    const shaped = fitted(found, space.rect.width, node);
    const at = { x: space.rect.x, y: baselineOf(shaped, space.rect, node) };
    const bullet = node.tag === "::marker" && BULLETS[text.trim()] === node.style("list-style-type");
    if (bullet) strokes.push({ markup: inSpace(space, drawBullet(node, space.rect, at.y)), box: bounds });
    else strokes.push(...drawWords(shaped, at, inkOf(node), space, context));
    const lines = drawLines(node, shaped, at, space.rect.width);
    if (lines) strokes.push({ markup: inSpace(space, lines), box: bounds });
  }
  return strokes;
}

/**
 * A field's value or placeholder, with its caret. The browser does not report that text's layout, so it is worked out
 * here.
 */
export async function drawField(node: LayoutNode, context: TextContext): Promise<{ strokes: Stroke[]; clip: Rect }> {
  const [field, space] = [await context.fieldOf(node.nodeId), localSpaceOf(node, node.bounds, node.height)];
  const content = shrunk(shrunk(squared(space.rect), bordersOf(node)), paddingOf(node));
  const [strokes, clip] = [
    [] as Stroke[],
    space.transform ? node.bounds : { ...node.bounds, x: content.x, width: content.width },
  ];
  const shaped = field && (await context.typesetter.set(node, field.text || " "));
  if (!field || !shaped) return { strokes, clip };
  const share = /center/.test(node.style("text-align")) ? 0.5 : /right|end/.test(node.style("text-align")) ? 1 : 0;
  const { ascent, descent } = heightsOf(shaped);
  const line = field.lineHeight ?? ascent + descent;
  const top =
    content.y + (node.tag === "textarea" ? 0 : (content.height - line) / 2) + Math.floor((line - ascent - descent) / 2);
  const at = {
    x: content.x + field.indent + Math.max(0, content.width - shaped.width) * share,
    y: Math.round(top + ascent),
  };
  const shows = (box: Rect): boolean => context.shows(box) && box.x + box.width > clip.x && box.x < clip.x + clip.width;
  strokes.push(...drawWords(shaped, at, colorOf(field.color), space, { ...context, shows }));
  if (field.caret) {
    const before = await context.typesetter.set(node, field.caret.after);
    const caret = { x: Math.floor(at.x + (before?.width ?? 0)), y: at.y - ascent, width: 1, height: ascent + descent };
    strokes.push({
      markup: inSpace(space, elementOf(squared(caret), paintOf(colorOf(field.caret.color)))),
      box: space.transform ? node.bounds : caret,
    });
  }
  return { strokes, clip };
}

function drawWords(shaped: ShapedLine, at: Point, color: CssColor, space: LocalSpace, context: TextContext): Stroke[] {
  const { size } = shaped;
  const [a = 1, b = 0, c = 0, d = 1, e = 0, f = 0] = space.transform.match(/-?[\d.]+(e-?\d+)?/g)?.map(Number) ?? [];
  const boxOf = (from: number, to: number): Rect => {
    const corners = [from, to].flatMap((x) => [-0.75, 0.2].map((up) => [at.x + x, at.y + up * size] as const));
    const [xs, ys] = [corners.map(([x, y]) => a * x + c * y + e), corners.map(([x, y]) => b * x + d * y + f)];
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
  };
  const words: ShapedLine["glyphs"][] = [[]];
  for (const glyph of color.alpha > 0 ? shaped.glyphs : []) {
    const isShown = !glyph.isSpace && context.shows(boxOf(glyph.x, glyph.x + Math.max(1, glyph.width)));
    if (!isShown || glyph.font !== words.at(-1)?.[0]?.font) words.push([]);
    if (isShown) words.at(-1)?.push(glyph);
  }
  return words.flatMap((glyphs): Stroke[] => {
    const [first, last] = [glyphs[0], glyphs.at(-1)];
    const id = first?.font.define(
      context.defs,
      glyphs.map((glyph) => ({ ...glyph, x: glyph.x - first.x })),
      size,
      first.synthesis,
    );
    if (!first || !last || !id) return [];
    const paint = paintOf(color) + (first.synthesis.isBold ? ` ${paintOf(color, "stroke")}` : "");
    const markup = `<use href="#${id}" x="${short(at.x + first.x)}" y="${short(at.y)}" ${paint}/>`;
    return [{ markup: inSpace(space, markup), box: boxOf(first.x, last.x + last.width) }];
  });
}

/**
 * Stretches a line to the width that the browser gave it, which may have justified it, rounded each letter, or scaled
 * an `<svg>`.
 */
function fitted(shaped: ShapedLine, width: number, node: LayoutNode): ShapedLine {
  const { glyphs, isWhole } = shaped;
  const [ratio, spaces] = [width / shaped.width, glyphs.filter(({ isSpace }) => isSpace).length];
  if (!isWhole || Math.abs(width - shaped.width) < 0.1) return shaped;
  if (node.style("text-align") === "justify" && spaces > 0) {
    let seen = 0;
    const moved = glyphs.map((glyph) => {
      seen += Number(glyph.isSpace);
      return { ...glyph, x: glyph.x + (seen * (width - shaped.width)) / spaces };
    });
    return { ...shaped, glyphs: moved };
  }
  if (!isInFigure(node) && Math.abs(ratio - 1) > 0.05) return shaped;
  const scaled = glyphs.map((glyph) => ({ ...glyph, x: glyph.x * ratio, width: glyph.width * ratio }));
  return { ...shaped, glyphs: scaled, size: isInFigure(node) ? shaped.size * ratio : shaped.size };
}

function heightsOf({ first: { font }, size }: ShapedLine): { ascent: number; descent: number } {
  const [ascent, descent] = [(font.ascent * size) / font.unitsPerEm, (-font.descent * size) / font.unitsPerEm];
  // On Linux, Chromium takes a pixel from a font's ascent where rounding would cut its descent short.
  const borrowed = Number(process.platform === "linux" && Math.round(descent) < descent);
  return { ascent: Math.round(ascent) - borrowed, descent: Math.round(descent) + borrowed };
}

function baselineOf(shaped: ShapedLine, { y, height }: Rect, node: LayoutNode): number {
  const isExact = isInFigure(node);
  const { ascent, descent } = heightsOf(shaped);
  const baseline =
    y + (!isExact && Math.abs(ascent + descent - height) <= 1 ? ascent : (height * ascent) / (ascent + descent));
  if (isExact) return baseline;
  // What the browser rounds is the top of the inline box around the text. It then draws on the screen's nearest pixel.
  const padded = lineageOf(node).find(
    (one) => !one.fragments && (one.style("display") !== "inline" || paddingOf(one)[0]),
  );
  const padding = padded?.style("display") === "inline" ? paddingOf(padded)[0] : 0;
  return Math.round(baseline - padding) + Math.round(2 * padding) / 2;
}

function drawLines(node: LayoutNode, { first: { font }, size }: ShapedLine, at: Point, width: number): string {
  const lines = lineageOf(node)
    .slice(1)
    .flatMap(({ style }) => {
      const [kinds, own] = [style("text-decoration-line"), style("text-decoration-thickness")];
      if (!/under|through/.test(kinds)) return [];
      const height = Math.max(1, Math.floor(/\d/.test(own) ? lengthOf(own, size) : size / 10));
      const offset = style("text-underline-offset");
      const gap = /\d/.test(offset) ? Math.round(lengthOf(offset, size)) : Math.max(1, Math.ceil(size / 20));
      const y = kinds.includes("under")
        ? at.y + gap
        : Math.round(at.y - (size * font.ascent) / font.unitsPerEm / 3 - height / 2);
      return [elementOf(squared({ x: at.x, y, width, height }), paintOf(colorOf(style("text-decoration-color"))))];
    });
  return lines.join("");
}

function drawBullet(node: LayoutNode, { x, y }: Rect, baseline: number): string {
  const ascent = Math.round(baseline - y);
  const [width, kind, color] = [
    Math.floor((Math.floor((ascent * 2) / 3) + 1) / 2),
    node.style("list-style-type"),
    inkOf(node),
  ];
  const box = {
    x: Math.round(x + 1),
    y: Math.round(y) + Math.floor((3 * (ascent - Math.floor((ascent * 2) / 3))) / 2),
    width,
    height: width,
  };
  const shape =
    kind === "square"
      ? squared(box)
      : { ...box, radii: squared(box).radii.map((): [number, number] => [width / 2, width / 2]) };
  return elementOf(shape, kind === "circle" ? `fill="none" ${paintOf(color, "stroke")}` : paintOf(color));
}

function isInFigure({ parent }: LayoutNode): boolean {
  return parent?.tag === "text" || parent?.tag === "tspan";
}
