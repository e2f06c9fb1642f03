import { type FontSynthesis, OutlineFont, runsByFont, type ShapedGlyph } from "@teasr/cells";
import type { LayoutNode } from "../layout.ts";
import { plainFamily } from "../layout.ts";
import type { WebFace } from "../page.ts";
import type { DrawContext } from "./context.ts";
import { lengthOf, partsOf } from "./css.ts";

const NUMERIC: Record<string, string> = {
  "tabular-nums": "tnum",
  "proportional-nums": "pnum",
  "oldstyle-nums": "onum",
  "lining-nums": "lnum",
  "slashed-zero": "zero",
};

/** A line of text in glyphs. Lengths are in pixels. */
export interface ShapedLine {
  glyphs: (ShapedGlyph & { x: number; width: number; synthesis: FontSynthesis })[];
  width: number;
  size: number;
  /** The font that gives the line its height. */
  first: OutlineFont;
  /** Whether a font was found for all of it. If not, the glyphs stop where one is lacking. */
  isWhole: boolean;
}

/** Sets text in the fonts that the browser has used for it. */
export class Typesetter {
  private readonly installed = new Map<string, { fonts: OutlineFont[]; hasWebFont: boolean; asked: Set<string> }>();
  private faces: Promise<WebFace[]> | undefined;

  constructor(private readonly context: DrawContext) {}

  async set(node: LayoutNode, text: string): Promise<ShapedLine | undefined> {
    const { style } = node;
    const [size, weight, isSlanted] = [
      lengthOf(style("font-size")),
      Number(style("font-weight")),
      style("font-style") !== "normal",
    ];
    const axes = {
      wght: weight,
      wdth: lengthOf(style("font-stretch"), 100),
      ...(style("font-optical-sizing") === "auto" && { opsz: size }),
      ...settingsOf(style("font-variation-settings")),
    };
    const found = await this.fontsFor(node, text);
    const fonts = found.map(({ font }) => font.varied(axes));
    const [letters, words] = [lengthOf(style("letter-spacing"), size), lengthOf(style("word-spacing"), size)];
    const [glyphs, features] = [[] as ShapedLine["glyphs"], featuresOf(node, letters !== 0)];
    const runs = runsByFont(text, fonts);
    let left = 0;
    for (const { font, text: own } of runs) {
      const face = found[fonts.indexOf(font as OutlineFont)];
      if (!font || !face) break;
      const synthesis = {
        isBold: weight >= 600 && Math.max(...face.weights) < 600,
        isItalic: isSlanted && !face.isItalic,
      };
      for (const glyph of font.shape(own, features)) {
        const width = glyph.advance && glyph.advance * size + letters + (glyph.isSpace ? words : 0);
        glyphs.push({ ...glyph, x: left, width, synthesis });
        left += width;
      }
    }
    const first = fonts.find((font) => font.covers(" ")) ?? fonts[0];
    return first && { glyphs, width: left, size, first, isWhole: runs.every(({ font }) => font) };
  }

  private async fontsFor(node: LayoutNode, text: string): Promise<Omit<WebFace, "family">[]> {
    const { style } = node;
    const key = ["font-family", "font-weight", "font-style", "font-stretch"].map(style).join();
    const known = this.installed.get(key) ?? { fonts: [], hasWebFont: false, asked: new Set<string>() };
    this.installed.set(key, known);
    const webFaces = await this.webFacesFor(node);
    const all = (): Omit<WebFace, "family">[] => [
      ...(known.hasWebFont ? webFaces : []),
      ...known.fonts.map((font) => ({
        font,
        weights: [font.has("wght") ? 900 : font.weight],
        isItalic: font.font.italicAngle !== 0,
      })),
    ];
    const lacking = [...text].filter((one) => !known.asked.has(one) && !all().some(({ font }) => font.covers(one)));
    if (lacking.length === 0) return all();
    for (const character of lacking) known.asked.add(character);
    for (const { postScriptName, isWebFont, path } of await this.context.fontsOf(node.nodeId)) {
      known.hasWebFont ||= isWebFont;
      const font = path && (await OutlineFont.at(path, postScriptName));
      if (font && !known.fonts.includes(font)) known.fonts.push(font);
    }
    return all();
  }

  /**
   * The web fonts of each listed family, best match first. All are kept, since `unicode-range` may spread the letters
   * over several.
   */
  private async webFacesFor({ style }: LayoutNode): Promise<WebFace[]> {
    this.faces ??= this.context.resources.webFaces();
    const [faces, wanted] = [await this.faces, Number(style("font-weight"))];
    const misfit = ({ weights, isItalic }: WebFace): number => {
      const off = Math.min(Math.max(wanted, Math.min(...weights)), Math.max(...weights)) - wanted;
      // CSS looks first among the heavier for a heavy weight, and among the lighter for a light one.
      return (
        Math.abs(off) +
        (off > 0 === wanted > 500 || off === 0 ? 0 : 1000) +
        (isItalic === (style("font-style") !== "normal") ? 0 : 1e4)
      );
    };
    return partsOf(style("font-family")).flatMap((name) =>
      faces.filter(({ family }) => family === plainFamily(name)).sort((a, b) => misfit(a) - misfit(b)),
    );
  }
}

function featuresOf({ style }: LayoutNode, isSpaced: boolean): Record<string, boolean> {
  const ligatures = style("font-variant-ligatures");
  const features: Record<string, boolean> = {
    ...((isSpaced || /none|no-common/.test(ligatures)) && { liga: false, clig: false }),
    ...((isSpaced || /none|no-contextual/.test(ligatures)) && { calt: false }),
    ...(style("font-kerning") === "none" && { kern: false }),
    // fontkit would make a fraction of any two numbers with a fraction slash between them.
    frac: false,
  };
  for (const word of style("font-variant-numeric").split(" ")) if (NUMERIC[word]) features[NUMERIC[word]] = true;
  for (const [tag, value] of Object.entries(settingsOf(style("font-feature-settings")))) features[tag] = value !== 0;
  return features;
}

function settingsOf(value: string): Record<string, number> {
  return Object.fromEntries(
    Array.from(value.matchAll(/"(.{4})"(?: (-?[\d.]+))?/g), ([, tag, number]) => [tag, Number(number ?? 1)]),
  );
}
