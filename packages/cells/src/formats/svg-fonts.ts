/// <reference path="./subset-font.d.ts" />
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { bundledFaces, faceFor } from "../fonts/bundled.ts";
import { OutlineFont, runsByFont } from "../fonts/outline-font.ts";
import type { Typeface } from "../fonts/typeface.ts";
import { idFor, type SvgDefinitions } from "./svg-definitions.ts";

interface OutlinedText {
  text: string;
  families: string[];
  size: number;
  bold?: boolean;
  italic?: boolean;
  /** How far apart its letters stand, if they are on a grid. */
  pitch?: number;
  isJoined?: boolean;
}

/** Collects the characters that an SVG sets in each font, to embed just those. */
export class SvgFonts {
  private readonly used = new Map<string, Set<string>>();
  /** The fonts whose ligatures must be embedded too. */
  private readonly joined = new Set<string>();

  /** Text that is to be drawn as shapes, by the id that stands for it. */
  private readonly lines = new Map<string, OutlinedText>();

  /** With `defs`, text is drawn as shapes wherever its fonts' files are known. */
  constructor(
    private readonly typeface: Typeface,
    private readonly defs?: SvgDefinitions,
  ) {}

  /** Returns the id that its shape will have, with the origin on the baseline. */
  outline(line: OutlinedText): string | undefined {
    const isKnown = (family: string): boolean => !family.includes("emoji") && this.filesOf(family).length > 0;
    const isCovered = [...line.text].every((one) => one === " " || faceFor(one, ["label", "mono"]));
    if (!this.defs || !isCovered || !line.families.every(isKnown)) return undefined;
    const id = idFor(JSON.stringify(line));
    this.lines.set(id, line);
    return id;
  }

  /** Defines the shapes that `outline` has promised. */
  async draw(): Promise<void> {
    const { defs, lines } = this;
    for (const [id, line] of lines) defs?.all.set(id, `<g id="${id}">${await this.shapesOf(line, defs)}</g>`);
  }

  /** Returns the value for `font-family`. */
  use(families: string[], text: string, generic: string, isJoined = false): string {
    for (const family of isJoined ? families : []) this.joined.add(family);
    for (const family of families) this.used.set(family, (this.used.get(family) ?? new Set([" "])).add(text));
    return [...families.map((family) => `'${family.replace(/[^\p{L}\p{N} -]/gu, "")}'`), generic].join(",");
  }

  async css(): Promise<string> {
    const { default: subset } = await import("subset-font");
    const rules: string[] = [];
    for (const [family, texts] of this.used) {
      // Viewers have emoji of their own, and few can show this font's kind of colour.
      if (family.includes("emoji")) continue;
      const files = this.filesOf(family);
      for (const file of files) {
        const font = await subset(await readFile(file), [...texts].join(""), {
          targetFormat: "woff2",
          noLayoutClosure: !this.joined.has(family),
        });
        const weight = isBold(file) && (files.length > 1 || bundledFaces().has(family.replace("teasr-", "")));
        const style = isItalic(file) ? "font-style:italic;" : "";
        const source = `src:url(data:font/woff2;base64,${font.toString("base64")})`;
        rules.push(`@font-face{font-family:'${family}';${weight ? "font-weight:700;" : ""}${style}${source}}`);
      }
    }
    return rules.join("");
  }

  private filesOf(family: string): string[] {
    const bundled = bundledFaces().get(family.replace("teasr-", ""));
    return bundled ? [bundled.path] : (this.typeface.userFonts.find((font) => font.family === family)?.files ?? []);
  }

  private async shapesOf(
    { text, families, size, bold, italic, pitch, isJoined }: OutlinedText,
    defs: SvgDefinitions,
  ): Promise<string> {
    const fit = (file: string): number =>
      Number(isBold(file) === Boolean(bold)) + Number(isItalic(file) === Boolean(italic));
    const files = families.map((family) => this.filesOf(family).toSorted((a, b) => fit(b) - fit(a))[0] as string);
    const fonts = (await Promise.all(files.map((file) => OutlineFont.at(file)))).flatMap((font) => font ?? []);
    const features: Record<string, boolean> = pitch && !isJoined ? { liga: false, calt: false, kern: false } : {};
    let left = 0;
    const uses = runsByFont(text, fonts).map(({ font, text: own }) => {
      const glyphs = (font?.shape(own, features) ?? []).map((glyph) => {
        const x = left;
        left += pitch && glyph.advance ? pitch : glyph.advance * size;
        return { ...glyph, x };
      });
      const id = font?.define(defs, glyphs, size);
      return id ? `<use href="#${id}"/>` : "";
    });
    return uses.join("");
  }
}

function isBold(file: string): boolean {
  return /bold|700/i.test(basename(file));
}

function isItalic(file: string): boolean {
  return /italic/i.test(basename(file));
}
