/** -1 is the theme's default, 0 to 255 a palette entry, and anything larger `RGB` plus `0xrrggbb`. */
export type Color = number;
export const DEFAULT_COLOR = -1;
export const RGB = 0x1000000;

export const Flag = { bold: 1, dim: 2, italic: 4, inverse: 8, strike: 16, overline: 32 } as const;
export const UNDERLINES = ["none", "single", "double", "curly", "dotted", "dashed"] as const;

export interface Style {
  fg: Color;
  bg: Color;
  flags: number;
  /** An index into `UNDERLINES`. */
  underline: number;
  underlineColor: Color;
}

export interface CellSpan extends Style {
  /** One for each column. The second column of a wide character is `""`. */
  cells: string[];
}

export interface Line {
  /** From the first column, without the plain blanks at the end. */
  spans: CellSpan[];
  /** Whether it continues the line above. */
  wrapped: boolean;
  /** The pieces of pictures that lie over its cells. */
  strips?: ImageStrip[];
}

/** Some cells of one row of a picture. */
export interface ImageStrip {
  /** The picture's key in `Screen.images`. */
  image: string;
  x: number;
  columns: number;
  /** Where in the picture it starts, in cells. */
  column: number;
  row: number;
}

/** A picture that a program has sent. Lengths are in pixels at scale 1. */
export interface CellImage {
  /** An image file, or with `raw` its pixels. */
  bytes: Uint8Array;
  raw?: { width: number; height: number; channels: 3 | 4 };
  /** The part that shows, in its own pixels. */
  part?: { left: number; top: number; width: number; height: number };
  width: number;
  height: number;
}

/** The colours that a program has set in place of the theme's, as `#rrggbb`. Numbers are palette entries. */
export type Colors = Partial<Record<"foreground" | "background" | "cursor" | number, string>>;

export type CursorShape = "block" | "bar" | "underline";

/** What a terminal shows, as plain data. */
export interface Screen {
  cols: number;
  lines: Line[];
  cursor?: { x: number; y: number; shape: CursorShape };
  title?: string;
  colors?: Colors;
  images?: Record<string, CellImage>;
}

export const PLAIN: Style = {
  fg: DEFAULT_COLOR,
  bg: DEFAULT_COLOR,
  flags: 0,
  underline: 0,
  underlineColor: DEFAULT_COLOR,
};
export const BLANK_LINE: Line = { spans: [], wrapped: false };

export function cellsOf(line: Line): string[] {
  return line.spans.flatMap((span) => span.cells);
}

/** Each row's text, without trailing blanks or trailing empty rows. */
export function screenText({ lines }: Screen): string {
  return lines
    .map((line) => cellsOf(line).join("").trimEnd())
    .join("\n")
    .trimEnd();
}

/** Where `text` first stands on a row, from 0, and how many columns it takes. */
export function findText({ lines }: Screen, text: string): { x: number; y: number; width: number } | undefined {
  for (const [y, line] of lines.entries()) {
    const cells = cellsOf(line);
    const start = cells.join("").indexOf(text);
    if (start < 0) continue;
    const columns = cells.flatMap((cell, x) => Array<number>(cell.length).fill(x));
    const x = columns[start] as number;
    return { x, y, width: (columns[start + text.length] ?? cells.length) - x };
  }
  return undefined;
}

/** The line with the cell at `x` in a span of its own, restyled. */
export function restyleCell(line: Line, x: number, restyle: (style: Style) => Style): Line {
  const missing = Math.max(0, x + 1 - cellsOf(line).length);
  let start = 0;
  const spans = [...line.spans, { ...PLAIN, cells: Array<string>(missing).fill(" ") }].flatMap((span) => {
    const at = x - start;
    start += span.cells.length;
    if (at < 0 || at >= span.cells.length) return [span];
    const end = at + (span.cells[at + 1] === "" ? 2 : 1);
    return [
      { ...span, cells: span.cells.slice(0, at) },
      { ...restyle(span), cells: span.cells.slice(at, end) },
      { ...span, cells: span.cells.slice(end) },
    ];
  });
  return { ...line, spans: spans.filter((span) => span.cells.length > 0) };
}

export function isBlank({ spans, strips }: Line): boolean {
  return spans.length === 0 && !strips;
}

/** Whether a blank in this style cannot be seen. */
export function leavesNoMark({ bg, flags, underline }: Style): boolean {
  return bg === DEFAULT_COLOR && !underline && !(flags & (Flag.inverse | Flag.strike | Flag.overline));
}

/** Trims the line in place. */
export function withoutTrailingBlanks(line: Line): Line {
  const { spans } = line;
  for (let last = spans.at(-1); last && leavesNoMark(last); last = spans.at(-1)) {
    last.cells.length = last.cells.findLastIndex((text) => text !== " ") + 1;
    if (last.cells.length > 0) break;
    spans.pop();
  }
  return line;
}
