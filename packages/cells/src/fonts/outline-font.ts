/// <reference path="./fontverter.d.ts" />
import { readFile } from "node:fs/promises";
import type { Font } from "fontkit";
import { type SvgDefinitions, short } from "../formats/svg-definitions.ts";

const COMMANDS = { moveTo: "m", lineTo: "l", quadraticCurveTo: "q", bezierCurveTo: "c", closePath: "z" };

/** A glyph in a line of text. Lengths are in ems. */
export interface ShapedGlyph {
  font: OutlineFont;
  id: number;
  advance: number;
  offset: { x: number; y: number };
  isSpace: boolean;
}

/** What a browser adds for a weight or a slant that a font lacks. */
export interface FontSynthesis {
  isBold?: boolean;
  isItalic?: boolean;
}

const files = new Map<string, Promise<OutlineFont | undefined>>();

/** A font whose text is drawn as shapes, so that a viewer needs none. */
export class OutlineFont {
  private readonly paths = new Map<number, string>();
  private readonly variations = new Map<string, OutlineFont>();

  /** Undefined if it cannot be read. `name` picks one of a collection. */
  static async of(bytes: Buffer, name?: string): Promise<OutlineFont | undefined> {
    const { create } = await import("fontkit");
    try {
      const opened = create(bytes);
      const font = "fonts" in opened ? (opened.getFont(name ?? "") ?? opened.fonts[0]) : opened;
      // fontkit cannot vary a packed font.
      if (font?.type !== "WOFF2" || Object.keys(font.variationAxes).length === 0) return font && new OutlineFont(font);
      return new OutlineFont(create(await unpackFont(bytes)) as Font);
    } catch {
      return undefined;
    }
  }

  static at(path: string, name?: string): Promise<OutlineFont | undefined> {
    const key = `${path} ${name}`;
    if (!files.has(key))
      files.set(
        key,
        readFile(path).then(
          (bytes) => OutlineFont.of(bytes, name),
          () => undefined,
        ),
      );
    return files.get(key) as Promise<OutlineFont | undefined>;
  }

  private constructor(readonly font: Font) {}

  get weight(): number {
    return this.font["OS/2"]?.usWeightClass ?? 400;
  }

  covers(character: string): boolean {
    return this.font.hasGlyphForCodePoint(character.codePointAt(0) ?? 0);
  }

  has(axis: string): boolean {
    return axis in this.font.variationAxes;
  }

  /** An instance of a variable font. Axes that the font lacks are ignored. */
  varied(wanted: Record<string, number>): OutlineFont {
    const settings = Object.fromEntries(Object.entries(wanted).filter(([axis]) => this.has(axis)));
    const key = JSON.stringify(settings);
    if (!this.variations.has(key))
      this.variations.set(key, key === "{}" ? this : new OutlineFont(this.font.getVariation(settings)));
    return this.variations.get(key) as OutlineFont;
  }

  /** The glyphs for a text, from left to right. */
  shape(text: string, features: Record<string, boolean> = {}): ShapedGlyph[] {
    const em = this.font.unitsPerEm;
    // A font of bitmaps, as emoji are, has no outlines. Its letters keep their room.
    if (!this.font.getGlyph(0)) {
      const blank = {
        font: this,
        id: 0,
        advance: this.font.hhea.advanceWidthMax / em,
        offset: { x: 0, y: 0 },
        isSpace: false,
      };
      return Array.from(new Intl.Segmenter().segment(text), () => blank);
    }
    const { glyphs, positions } = this.font.layout(text, { ...features });
    return glyphs.map(({ id, codePoints }, index) => {
      const { xAdvance = 0, xOffset = 0, yOffset = 0 } = positions[index] ?? {};
      const isSpace = codePoints[0] === 0x20 || codePoints[0] === 0xa0;
      return { font: this, id, advance: xAdvance / em, offset: { x: xOffset / em, y: yOffset / em }, isSpace };
    });
  }

  /** Defines glyphs as one shape, whose origin is on the baseline. Each `x` is in pixels. */
  define(
    defs: SvgDefinitions,
    glyphs: (ShapedGlyph & { x: number })[],
    size: number,
    { isBold, isItalic }: FontSynthesis = {},
  ): string | undefined {
    const em = this.font.unitsPerEm;
    const uses = glyphs.flatMap(({ id, x, offset }) => {
      const [path, left, up] = [this.pathOf(id), Math.round((x / size + offset.x) * em), Math.round(offset.y * em)];
      return path
        ? [
            `<use href="#${defs.define("path", `d="${path}"/>`)}"${left ? ` x="${left}"` : ""}${up ? ` y="${up}"` : ""}/>`,
          ]
        : [];
    });
    const [factor, stroke] = [short(size / em, 7), isBold ? ` stroke-width="${Math.round(em / 30)}"` : ""];
    const transform = `scale(${factor} ${-factor})${isItalic ? "skewX(14)" : ""}`;
    return uses.length > 0 ? defs.define("g", `transform="${transform}"${stroke}>${uses.join("")}</g>`) : undefined;
  }

  /** Empty for a glyph that is blank, or that has colours of its own. */
  private pathOf(id: number): string {
    const known = this.paths.get(id);
    if (known !== undefined) return known;
    const glyph = this.font.getGlyph(id);
    let [path, at, start] = ["", [0, 0], [0, 0]];
    for (const { command, args } of ["SBIX", "COLR"].includes(glyph?.type ?? "COLR") ? [] : glyph.path.commands) {
      const points = args.map(Math.round);
      path +=
        COMMANDS[command] +
        points
          .map((value, index) => value - (at[index % 2] as number))
          .join(" ")
          .replaceAll(" -", "-");
      at = command === "closePath" ? start : points.slice(-2);
      if (command === "moveTo") start = at;
    }
    this.paths.set(id, path);
    return path;
  }
}

/** Splits text into runs, each in the first font that has its letters. A combining mark stays with its letter. */
export function runsByFont(text: string, fonts: OutlineFont[]): { font: OutlineFont | undefined; text: string }[] {
  const runs: ReturnType<typeof runsByFont> = [];
  for (const character of text) {
    const last = runs.at(-1);
    const font = last && /[\p{M}\p{Cf}]/u.test(character) ? last.font : fonts.find((own) => own.covers(character));
    if (last && last.font === font) last.text += character;
    else runs.push({ font, text: character });
  }
  return runs;
}

/** A WOFF or WOFF2 file as plain TrueType or OpenType. */
export async function unpackFont(bytes: Buffer): Promise<Buffer> {
  return (await import("fontverter")).default.convert(bytes, "sfnt");
}
