import type { SKRSContext2D } from "@napi-rs/canvas";
import type { Metrics } from "../draw/rules.ts";
import { type BundledFace, faceFor, isEmoji } from "./bundled.ts";
import { FontRegistry } from "./registry.ts";
import { type FontChoice, findUserFonts, type UserFont } from "./user-fonts.ts";

const LABEL_ROLES = ["label", "symbols"];

export interface StyledText {
  text: string;
  bold: boolean;
  italic: boolean;
  isJoined?: boolean;
}

export interface FontSelection {
  /** To be tried in this order. */
  families: string[];
  /** The bundled face that has the text, if one does. */
  face?: BundledFace;
  isColor: boolean;
}

/** A scene's fonts: which one draws each character, and the cell that they stand in. */
export class Typeface {
  /** The width of a character at the font's size, before a cell rounds it. */
  readonly advance: number;
  private readonly context: SKRSContext2D;
  private readonly ascent: number;
  private readonly missing = new Set<string>();

  static async load(choice: FontChoice, fetched: string, warn: (message: string) => void): Promise<Typeface> {
    const registry = await FontRegistry.load();
    return new Typeface(choice, registry, findUserFonts(choice, registry, fetched, warn));
  }

  private constructor(
    readonly choice: FontChoice,
    readonly registry: FontRegistry,
    readonly userFonts: UserFont[],
  ) {
    this.context = registry.canvas.createCanvas(48, 48).getContext("2d");
    const letter = { text: "M", bold: false, italic: false };
    this.context.font = cssFont(letter, 1000, this.selectFonts(letter).families);
    const { width, actualBoundingBoxAscent } = this.context.measureText("M");
    this.advance = (width * choice.size) / 1000;
    this.ascent = (actualBoundingBoxAscent * choice.size) / 1000;
  }

  /** A cell is a whole number of pixels at scale 1, so that a scene keeps its shape at every scale. */
  metrics(scale: number): Metrics {
    const { size, lineHeight, letterSpacing } = this.choice;
    const scaled = (length: number): number => Math.max(1, Math.round(Math.round(length) * scale));
    const height = scaled(size * lineHeight);
    return {
      width: scaled(this.advance + letterSpacing),
      height,
      stroke: Math.max(1, Math.round((size * scale) / 14)),
      baseline: Math.round((height + this.ascent * scale * 0.94) / 2),
      fontSize: size * scale,
    };
  }

  selectFonts({ text, bold, italic, isJoined }: StyledText): FontSelection {
    const role = `${isJoined ? "joined" : "mono"}${bold ? "-bold" : ""}${italic ? "-italic" : ""}`;
    return this.choose(
      text,
      [role],
      this.userFonts.map(({ family }) => family),
    );
  }

  /** The families for a title or a caption, in any script. A monospaced one is the last resort. */
  labelFamilies(text: string): string[] {
    const clusters = Array.from(new Intl.Segmenter().segment(` ${text}`), ({ segment }) => segment);
    const families = new Set(clusters.flatMap((cluster) => this.choose(cluster, LABEL_ROLES, []).families));
    const rankOf = (family: string): number => (family === "teasr-label" ? 0 : family.endsWith("-mono") ? 2 : 1);
    return [...families].sort((a, b) => rankOf(a) - rankOf(b));
  }

  /** The characters met so far that no font has. */
  missingCharacters(): string[] {
    return [...this.missing];
  }

  private choose(text: string, roles: string[], own: string[]): FontSelection {
    const face = faceFor(text, roles);
    if (face) {
      this.registry.register(face);
      const isColor = face.family.includes("emoji");
      return { families: isColor && isEmoji(text) ? [face.family] : [...own, face.family], face, isColor };
    }
    // With the machine's fonts loaded, the library falls back to them by itself.
    this.registry.systemFamilies();
    const families = [...own, ...this.choose("M", roles, []).families];
    if (this.inkOf(text, families).equals(this.inkOf("\u{10fffd}", families))) this.missing.add(text);
    return { families, isColor: false };
  }

  private inkOf(text: string, families: string[]): Buffer {
    const { context } = this;
    context.clearRect(0, 0, 48, 48);
    context.font = cssFont({ bold: false, italic: false }, 24, families);
    context.fillText(text, 8, 32);
    return Buffer.from(context.getImageData(0, 0, 48, 48).data);
  }
}

export function cssFont({ bold, italic }: Omit<StyledText, "text">, size: number, families: string[]): string {
  return `${italic ? "italic " : ""}${bold ? "bold " : ""}${size}px ${families.map((family) => `"${family}"`).join(", ")}`;
}
