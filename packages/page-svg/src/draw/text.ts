import { short } from "@teasr/cells";
import type { Point } from "@teasr/compositor";
import type { Rect } from "@teasr/encoder/frame";
import type { Stroke } from "@teasr/take";
import { type Laid, lineageOf } from "../layout.ts";
import { type Color, colorOf, lengthOf, paintOf } from "./css.ts";
import type { Easel } from "./easel.ts";
import { bordersOf, elementOf, type Frame, frameOf, inFrame, paddingOf, shrunk, squared } from "./shapes.ts";
import type { Setting, Typesetter } from "./typesetter.ts";

export interface Scribe extends Easel {
  typesetter: Typesetter;
  /** Whether any of a box shows, and none of it is masked. A letter for which that is not so is left out of the file. */
  shows(box: Rect): boolean;
  /** Whether any of a line lies in the picture. */
  mayShow(box: Rect): boolean;
}

const BULLETS: Record<string, string> = { "•": "disc", "◦": "circle", "■": "square", "▪": "square" };

export function inkOf(laid: Laid): Color {
  return colorOf(laid.style(isInFigure(laid) ? "fill" : "-webkit-text-fill-color"));
}

/** One stroke for each word, and one for each line through or under them. */
export async function drawText(laid: Laid, scribe: Scribe): Promise<Stroke[]> {
  const strokes: Stroke[] = [];
  const keepsSpaces = /^(preserve|break-spaces)$/.test(laid.style("white-space-collapse"));
  for (const { text: raw, bounds } of laid.style("writing-mode") === "horizontal-tb" ? (laid.fragments ?? []) : []) {
    if (bounds.width <= 0 || !scribe.mayShow(bounds)) continue;
    const frame = frameOf(laid, bounds, 1.17 * lengthOf(laid.style("font-size")));
    const text = keepsSpaces ? raw.replace(/\n/g, "") : raw.replace(/[\t\n\r ]+/g, " ");
    const found = await scribe.typesetter.set(laid, text);
    if (!found) continue;
    const setting = fitted(found, frame.rect.width, laid);
    const at = { x: frame.rect.x, y: baselineOf(setting, frame.rect, laid) };
    const bullet = laid.tag === "::marker" && BULLETS[text.trim()] === laid.style("list-style-type");
    if (bullet) strokes.push({ markup: inFrame(frame, drawBullet(laid, frame.rect, at.y)), box: bounds });
    else strokes.push(...drawWords(setting, at, inkOf(laid), frame, scribe));
    const lines = drawLines(laid, setting, at, frame.rect.width);
    if (lines) strokes.push({ markup: inFrame(frame, lines), box: bounds });
  }
  return strokes;
}

/** What a field holds or hints at, with its caret. The browser keeps that text's layout to itself. */
export async function drawField(laid: Laid, scribe: Scribe): Promise<{ strokes: Stroke[]; clip: Rect }> {
  const [field, frame] = [await scribe.fieldOf(laid.node), frameOf(laid, laid.bounds, laid.height)];
  const content = shrunk(shrunk(squared(frame.rect), bordersOf(laid)), paddingOf(laid));
  const [strokes, clip] = [
    [] as Stroke[],
    frame.transform ? laid.bounds : { ...laid.bounds, x: content.x, width: content.width },
  ];
  const setting = field && (await scribe.typesetter.set(laid, field.text || " "));
  if (!field || !setting) return { strokes, clip };
  const share = /center/.test(laid.style("text-align")) ? 0.5 : /right|end/.test(laid.style("text-align")) ? 1 : 0;
  const { ascent, descent } = heightsOf(setting);
  const line = field.lineHeight ?? ascent + descent;
  const top =
    content.y + (laid.tag === "textarea" ? 0 : (content.height - line) / 2) + Math.floor((line - ascent - descent) / 2);
  const at = {
    x: content.x + field.indent + Math.max(0, content.width - setting.width) * share,
    y: Math.round(top + ascent),
  };
  const shows = (box: Rect): boolean => scribe.shows(box) && box.x + box.width > clip.x && box.x < clip.x + clip.width;
  strokes.push(...drawWords(setting, at, colorOf(field.color), frame, { ...scribe, shows }));
  if (field.caret) {
    const before = await scribe.typesetter.set(laid, field.caret.after);
    const caret = { x: Math.floor(at.x + (before?.width ?? 0)), y: at.y - ascent, width: 1, height: ascent + descent };
    strokes.push({
      markup: inFrame(frame, elementOf(squared(caret), paintOf(colorOf(field.caret.color)))),
      box: frame.transform ? laid.bounds : caret,
    });
  }
  return { strokes, clip };
}

function drawWords(setting: Setting, at: Point, color: Color, frame: Frame, scribe: Scribe): Stroke[] {
  const { size } = setting;
  const [a = 1, b = 0, c = 0, d = 1, e = 0, f = 0] = frame.transform.match(/-?[\d.]+(e-?\d+)?/g)?.map(Number) ?? [];
  const boxOf = (from: number, to: number): Rect => {
    const corners = [from, to].flatMap((x) => [-0.75, 0.2].map((up) => [at.x + x, at.y + up * size] as const));
    const [xs, ys] = [corners.map(([x, y]) => a * x + c * y + e), corners.map(([x, y]) => b * x + d * y + f)];
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
  };
  const words: Setting["glyphs"][] = [[]];
  for (const glyph of color.alpha > 0 ? setting.glyphs : []) {
    const isShown = !glyph.isSpace && scribe.shows(boxOf(glyph.x, glyph.x + Math.max(1, glyph.width)));
    if (!isShown || glyph.font !== words.at(-1)?.[0]?.font) words.push([]);
    if (isShown) words.at(-1)?.push(glyph);
  }
  return words.flatMap((glyphs): Stroke[] => {
    const [first, last] = [glyphs[0], glyphs.at(-1)];
    const id = first?.font.define(
      scribe.defs,
      glyphs.map((glyph) => ({ ...glyph, x: glyph.x - first.x })),
      size,
      first.faking,
    );
    if (!first || !last || !id) return [];
    const paint = paintOf(color) + (first.faking.isBold ? ` ${paintOf(color, "stroke")}` : "");
    const markup = `<use href="#${id}" x="${short(at.x + first.x)}" y="${short(at.y)}" ${paint}/>`;
    return [{ markup: inFrame(frame, markup), box: boxOf(first.x, last.x + last.width) }];
  });
}

/** The browser's width is the truth: it may have justified the line, rounded each letter, or scaled a figure. */
function fitted(setting: Setting, width: number, laid: Laid): Setting {
  const { glyphs, isWhole } = setting;
  const [ratio, spaces] = [width / setting.width, glyphs.filter(({ isSpace }) => isSpace).length];
  if (!isWhole || Math.abs(width - setting.width) < 0.1) return setting;
  if (laid.style("text-align") === "justify" && spaces > 0) {
    let seen = 0;
    const moved = glyphs.map((glyph) => {
      seen += Number(glyph.isSpace);
      return { ...glyph, x: glyph.x + (seen * (width - setting.width)) / spaces };
    });
    return { ...setting, glyphs: moved };
  }
  if (!isInFigure(laid) && Math.abs(ratio - 1) > 0.05) return setting;
  const scaled = glyphs.map((glyph) => ({ ...glyph, x: glyph.x * ratio, width: glyph.width * ratio }));
  return { ...setting, glyphs: scaled, size: isInFigure(laid) ? setting.size * ratio : setting.size };
}

function heightsOf({ first: { font }, size }: Setting): { ascent: number; descent: number } {
  const [ascent, descent] = [(font.ascent * size) / font.unitsPerEm, (-font.descent * size) / font.unitsPerEm];
  // On Linux, Chromium takes a pixel from a font's ascent where rounding would cut its descent short.
  const borrowed = Number(process.platform === "linux" && Math.round(descent) < descent);
  return { ascent: Math.round(ascent) - borrowed, descent: Math.round(descent) + borrowed };
}

function baselineOf(setting: Setting, { y, height }: Rect, laid: Laid): number {
  const isExact = isInFigure(laid);
  const { ascent, descent } = heightsOf(setting);
  const baseline =
    y + (!isExact && Math.abs(ascent + descent - height) <= 1 ? ascent : (height * ascent) / (ascent + descent));
  if (isExact) return baseline;
  // What the browser rounds is the top of the inline box around the text. It then draws on the screen's nearest pixel.
  const padded = lineageOf(laid).find(
    (one) => !one.fragments && (one.style("display") !== "inline" || paddingOf(one)[0]),
  );
  const padding = padded?.style("display") === "inline" ? paddingOf(padded)[0] : 0;
  return Math.round(baseline - padding) + Math.round(2 * padding) / 2;
}

function drawLines(laid: Laid, { first: { font }, size }: Setting, at: Point, width: number): string {
  const lines = lineageOf(laid)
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

function drawBullet(laid: Laid, { x, y }: Rect, baseline: number): string {
  const ascent = Math.round(baseline - y);
  const [width, kind, color] = [
    Math.floor((Math.floor((ascent * 2) / 3) + 1) / 2),
    laid.style("list-style-type"),
    inkOf(laid),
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

function isInFigure({ parent }: Laid): boolean {
  return parent?.tag === "text" || parent?.tag === "tspan";
}
