import { Flag, type Line, restyleCell, type Screen } from "../screen.ts";
import { inkOf, type TerminalTheme, trueColor } from "../themes.ts";
import type { CellShape } from "./path.ts";
import { type Metrics, strikeShape, thinCursorShape, underlineShape } from "./rules.ts";
import { shapeOf } from "./shapes.ts";

interface CellRun {
  /** The first column, and how many it takes. */
  x: number;
  columns: number;
  color: string;
}

export interface Glyph extends CellRun {
  text: string;
  bold: boolean;
  italic: boolean;
  /** Several characters, one to a column, which the font may join. */
  isJoined?: boolean;
}

export const LONGEST_LIGATURE = 12;
// Fonts for code join only punctuation.
const JOINING = /^[!#-&(-/:-@[-_{-~]$/;

/** What to draw for one row, back to front. Pixels and SVG are both made from this, so they agree. */
export interface RowMarks {
  backgrounds: CellRun[];
  glyphs: Glyph[];
  /** Each repeats in every one of its columns. */
  shapes: (CellRun & { shape: CellShape })[];
}

export function marksOf(
  source: Line,
  cursor: Screen["cursor"],
  theme: TerminalTheme,
  metrics: Metrics,
  hasLigatures = false,
): RowMarks {
  const inBlock = { fg: trueColor(theme.background), bg: trueColor(theme.cursor) };
  const line =
    cursor?.shape === "block"
      ? restyleCell(source, cursor.x, (style) => ({
          ...style,
          ...inBlock,
          flags: style.flags & ~(Flag.inverse | Flag.dim),
        }))
      : source;
  const marks: RowMarks = { backgrounds: [], glyphs: [], shapes: [] };
  let x = 0;
  for (const span of line.spans) {
    const { cells, flags } = span;
    const [bold, italic] = [Boolean(flags & Flag.bold), Boolean(flags & Flag.italic)];
    const ink = inkOf(span, theme);
    const whole = { x, columns: cells.length };
    if (ink.bg !== theme.background) marks.backgrounds.push({ ...whole, color: ink.bg });
    cells.forEach((text, index) => {
      if (text === " " || text === "") return;
      const last = marks.shapes.at(-1);
      if (last && text === cells[index - 1] && last.x + last.columns === x + index) {
        last.columns++;
        return;
      }
      const columns = cells[index + 1] === "" ? 2 : 1;
      const shape = shapeOf(text, metrics);
      const before = marks.glyphs.at(-1);
      const joins = hasLigatures && JOINING.test(text) && JOINING.test(cells[index - 1] ?? "");
      if (shape) marks.shapes.push({ x: x + index, columns, color: ink.fg, shape });
      else if (joins && before && before.columns < LONGEST_LIGATURE)
        Object.assign(before, { text: before.text + text, columns: before.columns + 1, isJoined: true });
      else marks.glyphs.push({ x: x + index, columns, color: ink.fg, text, bold, italic });
    });
    const [underline, strike] = [underlineShape(span, metrics), strikeShape(span, metrics)];
    if (underline) marks.shapes.push({ ...whole, color: ink.underline, shape: underline });
    if (strike) marks.shapes.push({ ...whole, color: ink.fg, shape: strike });
    x += cells.length;
  }
  if (cursor && cursor.shape !== "block") {
    marks.shapes.push({ x: cursor.x, columns: 1, color: theme.cursor, shape: thinCursorShape(cursor.shape, metrics) });
  }
  return marks;
}
