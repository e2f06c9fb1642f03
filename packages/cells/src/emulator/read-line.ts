import type { IBufferLine } from "@xterm/headless";
import {
  type CellSpan,
  DEFAULT_COLOR,
  Flag,
  type ImageStrip,
  type Line,
  RGB,
  type Style,
  withoutTrailingBlanks,
} from "../screen.ts";
import { type ImageCellRef, markOf, packedCells, type StyledCell } from "./internals.ts";

/** Reads rows, and reads again only those that have changed. */
export class LineReader {
  private readonly known: { cells: Buffer; extras: string; line: Line; cols: number }[] = [];

  constructor(private readonly boldIsBright: boolean) {}

  read(source: IBufferLine, y: number, cols: number, cell: StyledCell): Line {
    const [{ cells, extras }, known] = [packedCells(source), this.known[y]];
    const isAlike = known?.cols === cols && known.line.wrapped === source.isWrapped && known.extras === extras;
    if (isAlike && cells.equals(known.cells)) return known.line;
    const line = readLine(source, cols, cell, this.boldIsBright);
    this.known[y] = { cells: Buffer.from(cells), extras, line, cols };
    return line;
  }
}

function readLine(source: IBufferLine, cols: number, cell: StyledCell, boldIsBright: boolean): Line {
  const spans: CellSpan[] = [];
  const strips: ImageStrip[] = [];
  let span: CellSpan | undefined;
  let [fg, bg] = [-1, -1];
  for (let x = 0; x < cols; x++) {
    source.getCell(x, cell);
    const mark = markOf(cell);
    if (mark) {
      extend(strips, x, mark);
      Object.assign(cell, { fg: 0, bg: 0 });
    }
    if (span && cell.getWidth() === 0 && span.cells.at(-1) !== "" && cell.getChars() === "") {
      span.cells.push("");
      continue;
    }
    if (!span || cell.fg !== fg || cell.bg !== bg || cell.hasExtendedAttrs()) {
      ({ fg, bg } = cell);
      const style = styleOf(cell);
      if (boldIsBright && style.flags & Flag.bold && style.fg >= 0 && style.fg < 8) style.fg += 8;
      if (!span || !sameStyle(span, style)) {
        span = { ...style, cells: [] };
        spans.push(span);
      }
    }
    span.cells.push(cell.isInvisible() ? " " : cell.getChars() || " ");
  }
  return withoutTrailingBlanks({ spans, wrapped: source.isWrapped, ...(strips.length > 0 && { strips }) });
}

function extend(strips: ImageStrip[], x: number, { id, column, row }: ImageCellRef): void {
  const last = strips.at(-1);
  const goesOn =
    last?.image === String(id) &&
    last.row === row &&
    last.x + last.columns === x &&
    last.column + last.columns === column;
  if (goesOn) last.columns++;
  else strips.push({ image: String(id), x, columns: 1, column, row });
}

function styleOf(cell: StyledCell): Style {
  const colorOf = (isDefault: boolean, isRgb: boolean, value: number): number =>
    isDefault ? DEFAULT_COLOR : isRgb ? RGB + value : value;
  // xterm marks a hyperlink with a dashed underline of its own, which the program did not ask for.
  const isLink = cell.hasExtendedAttrs() && cell.extended.urlId;
  const underline = isLink ? Number((cell.fg & OWN_UNDERLINE) > 0) : cell.isUnderline() && cell.getUnderlineStyle();
  const hasUnderlineColor = underline && cell.hasExtendedAttrs() && cell.extended.underlineColor & COLOR_MODE;
  return {
    fg: colorOf(cell.isFgDefault(), cell.isFgRGB(), cell.getFgColor()),
    bg: colorOf(cell.isBgDefault(), cell.isBgRGB(), cell.getBgColor()),
    flags:
      (cell.isBold() && Flag.bold) |
      (cell.isDim() && Flag.dim) |
      (cell.isItalic() && Flag.italic) |
      (cell.isInverse() && Flag.inverse) |
      (cell.isStrikethrough() && Flag.strike) |
      (cell.isOverline() && Flag.overline),
    underline,
    underlineColor: colorOf(!hasUnderlineColor, cell.isUnderlineColorRGB(), cell.getUnderlineColor()),
  };
}

const OWN_UNDERLINE = 0x10000000;
const COLOR_MODE = 0x3000000;

function sameStyle(a: Style, b: Style): boolean {
  return (
    a.fg === b.fg &&
    a.bg === b.bg &&
    a.flags === b.flags &&
    a.underline === b.underline &&
    a.underlineColor === b.underlineColor
  );
}
