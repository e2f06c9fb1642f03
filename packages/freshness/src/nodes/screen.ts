import { createHash } from "node:crypto";
import { type CellSpan, cellsOf, Flag, type Line, leavesNoMark, PLAIN, type Screen, type Style } from "@teasr/cells";
import type { Spool, Stored } from "@teasr/take";
import type { LineParser, ParsedLine, StyledRun } from "./line.ts";
import { type ContentNode, digestOf, joined, leafOf, type PictureContent } from "./node.ts";
import { findVarying } from "./varying.ts";

const CARET_GLYPH = /(?<![█▉▊▋▌▍▎▏▐▮_|])[█▉▊▋▌▍▎▏▐▮_|]$/;

interface ParsedParagraph extends ParsedLine {
  carets: ContentNode[];
  /** The styles of its symbols. */
  styles: number[];
}

/** Reads a terminal's pictures. `showsTitle` says that the look has a title bar. */
export class ScreenReader {
  private readonly images = new Map<string, string>();
  private readonly texts = new WeakMap<Line, string>();
  private readonly rows = new WeakMap<Line, ParsedParagraph & { lines: LineParser }>();

  constructor(
    private readonly spool: Pick<Spool, "screen">,
    private readonly showsTitle: boolean,
  ) {}

  /**
   * All that can be seen, as text to digest. It leaves out whether a line wraps, which is invisible and differs by
   * shell.
   */
  exact(picture: Stored): string {
    const screen = this.spool.screen(picture);
    const lines = screen.lines.map((line) => {
      if (!this.texts.has(line)) this.texts.set(line, JSON.stringify([line.spans, this.stripsOf(line, screen)]));
      return this.texts.get(line);
    });
    const rest = JSON.stringify([screen.cursor, screen.colors, this.labelsOf(picture, screen)]);
    return `[${screen.cols},[${lines.join()}],${rest.slice(1)}`;
  }

  content(picture: Stored, lines: LineParser): PictureContent {
    const screen = this.spool.screen(picture);
    const [parts, rows, carets] = [[] as ContentNode[], [] as number[], [] as ContentNode[]];
    let ignored = 0;
    const styles = new Set<number>();
    const count = (own: ParsedLine): ContentNode | undefined => {
      if (own.ignored) ignored = digestOf(ignored, own.ignored);
      return own.node;
    };
    paragraphsOf(screen, lines).forEach((own, row) => {
      const paragraph = this.paragraph(own, screen, lines);
      const node = count(paragraph);
      carets.push(...paragraph.carets);
      for (const style of paragraph.styles) styles.add(style);
      if (!node) return;
      parts.push(node);
      rows.push(row);
    });
    const labels = this.labelsOf(picture, screen).flatMap(
      (text) => count(lines.of([{ text, style: 0, reach: 2 }])) ?? [],
    );
    const whole = { ...joined("group", parts, digestOf(rows.join())), rows };
    const setting = leafOf("word", digestOf(screen.cols, JSON.stringify(screen.colors ?? {})));
    // A reach of 1 excuses a node that only the new run has. So only the old run's tints must show in the other.
    const tints = [...styles].map((style) => leafOf("tint", digestOf("tint", style), 1));
    return { trees: [setting, ...(parts.length > 0 ? [whole] : []), ...labels, ...carets, ...tints], ignored };
  }

  private paragraph(own: Line[], screen: Screen, lines: LineParser): ParsedParagraph {
    const only = own.length === 1 ? own[0] : undefined;
    const known = only && this.rows.get(only);
    if (known?.lines === lines) return known;
    const [strips, carets] = [own.flatMap((line) => this.stripsOf(line, screen)), [] as ContentNode[]];
    const spans = own.flatMap((line) => line.spans);
    const { node: text, ignored } = lines.of(runsOf(spans, carets));
    const node =
      strips.length > 0 ? joined("group", [leafOf("symbol", digestOf(...strips)), ...(text ? [text] : [])]) : text;
    const styles = (node?.tokens ?? []).flatMap(({ kind, style }) => (kind === "symbol" ? [style] : []));
    const paragraph = { node, ignored, carets, styles, lines };
    if (only) this.rows.set(only, paragraph);
    return paragraph;
  }

  private labelsOf({ labels }: Stored, screen: Screen): string[] {
    return [labels.caption ?? "", (this.showsTitle && (labels.title ?? screen.title)) || ""];
  }

  private stripsOf({ strips = [] }: Line, { images }: Screen): string[] {
    return strips.map(({ image: key, ...place }) => {
      const image = images?.[key];
      if (image && !this.images.has(key)) this.images.set(key, createHash("sha1").update(image.bytes).digest("hex"));
      return JSON.stringify([this.images.get(key), image?.width, image?.height, image?.part, place]);
    });
  }
}

/** Each row stands alone, but those of a wrapped line are joined if varying text in it may move the wrap. */
function paragraphsOf({ lines }: Screen, { patterns, more }: LineParser): Line[][] {
  const all: Line[][] = [];
  for (const line of lines) {
    if (line.wrapped && all.length > 0) all.at(-1)?.push(line);
    else all.push([line]);
  }
  const varies = (own: Line[]): boolean => findVarying(own.flatMap(cellsOf).join(""), patterns, more).length > 0;
  return all.flatMap((own) => (own.length === 1 || varies(own) ? [own] : own.map((line) => [line])));
}

/** A cursor that the program draws itself may blink, so it is taken out of the line, and added to `carets`. */
function runsOf(spans: CellSpan[], carets: ContentNode[]): StyledRun[] {
  const runs: StyledRun[] = [];
  spans.forEach((span, index) => {
    const [before, after] = [spans[index - 1], spans[index + 1]];
    const isCaret =
      span.cells.length === 1 && !leavesNoMark(span) && ![before, after].map(groundOf).includes(groundOf(span));
    const text = span.cells.join("");
    const neighbour = text === " " || !after?.cells[0]?.trim() ? (before ?? after) : after;
    const style = isCaret ? (neighbour ?? PLAIN) : span;
    if (isCaret) carets.push(leafOf("caret", digestOf("caret", styleOf(span))));
    const last = runs.at(-1);
    if (last?.style === styleOf(style)) last.text += text;
    else runs.push({ text, style: styleOf(style), reach: 2, ground: groundOf(style) });
  });
  const last = runs.at(-1);
  const glyph = last && CARET_GLYPH.exec(runs.map(({ text }) => text).join(""))?.[0];
  if (last && glyph) {
    carets.push(leafOf("caret", digestOf("caret", glyph, last.style)));
    last.text = last.text.slice(0, -1);
  }
  return runs;
}

/** A digest of what a blank shows of a style, or 0 if it shows nothing. */
function groundOf(style: Style | undefined): number {
  if (!style || leavesNoMark(style)) return 0;
  const hasInk = style.underline || style.flags & (Flag.inverse | Flag.strike | Flag.overline);
  return hasInk ? styleOf(style) : digestOf(style.bg);
}

function styleOf({ fg, bg, flags, underline, underlineColor }: Style): number {
  return digestOf(fg, bg, flags, underline, underlineColor);
}
