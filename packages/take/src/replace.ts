import {
  BLANK_LINE,
  cellsOf,
  type Emulator,
  isBlank,
  type Line,
  PLAIN,
  type Screen,
  type Span,
  type Style,
  withoutTrailingBlanks,
} from "@teasr/cells";
import type { Replacement } from "@teasr/config";
import { withPatternLimit } from "@teasr/system";
import { charactersOf } from "./keys.ts";

interface Cell {
  text: string;
  style: Style;
  hasCursor?: boolean;
  /** Only the cursor's place, after the end of the text. */
  isBeyond?: boolean;
}

const BORDER = /^[│┃║]$/;
const WIDE = /[\p{Emoji_Presentation}\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60]|\ufe0f/u;

export function replaceInText(text: string, rules: Replacement[]): string {
  return rules.reduce((own, { pattern, with: fresh }) => {
    return withPatternLimit(pattern, () => own.replace(new RegExp(pattern, `${pattern.flags}g`), fresh));
  }, text);
}

/**
 * The screen as if the program had printed the replacements: wrapped lines flow anew, and the rows below follow. A
 * screen that `isLaidOut`, as a full-screen program's is, keeps its rows and columns.
 */
export function replaceInScreen(screen: Screen, rules: Replacement[], isLaidOut = false): Screen {
  if (rules.length === 0) return screen;
  const { cols, cursor } = screen;
  const [lines, groups] = [[] as Line[], paragraphsOf(screen.lines, isLaidOut)];
  const texts = groups.map((rows) =>
    rows.map((row, index) => textOf(row, index < rows.length - 1 ? cols : 0)).join(""),
  );
  const all = texts.join("\n");
  const active = rules.some(({ pattern }) => withPatternLimit(pattern, () => pattern.test(all))) ? rules : [];
  let [y, moved] = [0, cursor];
  for (const [index, rows] of groups.entries()) {
    const at = cursor && cursor.y >= y && cursor.y < y + rows.length ? (cursor.y - y) * cols + cursor.x : undefined;
    const text = texts[index] as string;
    const isChanged = rows.every(({ strips }) => !strips) && replaceInText(text, active) !== text;
    const flowed = isChanged
      ? flow(
          active.reduce((own, rule) => replaceIn(own, rule, isLaidOut), cellsIn(rows, cols, at)),
          cols,
        )
      : { rows, at };
    if (cursor && flowed.at !== undefined) {
      const row = isLaidOut ? 0 : Math.floor(flowed.at / cols);
      moved = { ...cursor, x: Math.min(cols - 1, flowed.at - row * cols), y: lines.length + row };
    }
    lines.push(...(isLaidOut ? flowed.rows.slice(0, 1) : flowed.rows));
    y += rows.length;
  }
  return { ...screen, lines, cursor: moved, title: screen.title && replaceInText(screen.title, rules) };
}

/** What an emulator shows after replacing, grown to at most `mostRows`. Its scrollback fills the rows that are saved. */
export function replacedScreen(emulator: Emulator, rules: Replacement[], mostRows = 0): Screen {
  if (rules.length === 0 || emulator.isFullScreen) return replaceInScreen(emulator.screen(mostRows), rules, true);
  const { rows } = emulator.terminal;
  const most = Math.max(rows, mostRows);
  const screen = replaceInScreen(emulator.screen(emulator.buffer.cursorY === rows - 1 ? 3 * most : most), rules);
  const { cursor } = screen;
  // A hidden cursor still holds its row.
  const spare = rows - 1 - emulator.buffer.cursorY;
  const used = Math.max(rows, screen.lines.findLastIndex((line) => !isBlank(line)) + 1, screen.lines.length - spare);
  const top = Math.max(0, used - most);
  const lines = Array.from({ length: used - top }, (_, y) => screen.lines[top + y] ?? BLANK_LINE);
  return { ...screen, lines, cursor: cursor && cursor.y >= top ? { ...cursor, y: cursor.y - top } : undefined };
}

function paragraphsOf(lines: Line[], isLaidOut: boolean): Line[][] {
  const all: Line[][] = [];
  for (const line of lines) {
    if (line.wrapped && !isLaidOut && all.length > 0) all.at(-1)?.push(line);
    else all.push([line]);
  }
  return all;
}

function textOf(line: Line, width: number): string {
  const cells = cellsOf(line);
  return cells.join("") + " ".repeat(Math.max(0, width - cells.length));
}

function cellsIn(rows: Line[], cols: number, cursor: number | undefined): Cell[] {
  const all: Cell[] = [];
  const padTo = (length: number): void => {
    while (all.length < length) all.push({ text: " ", style: PLAIN });
  };
  rows.forEach(({ spans }, y) => {
    padTo(y * cols);
    for (const { cells, ...style } of spans) for (const text of cells) all.push({ text, style });
  });
  // The cursor's cell is no part of the text, so that a pattern's `$` still matches.
  if (cursor !== undefined) padTo(cursor);
  if (cursor !== undefined) all[cursor] = withCursor(all[cursor]);
  return all;
}

function withCursor(cell: Cell = { text: "", style: PLAIN, isBeyond: true }): Cell {
  return { ...cell, hasCursor: true };
}

function isSecondHalf(cell: Cell | undefined): boolean {
  return cell?.text === "" && !cell.isBeyond;
}

function replaceIn(cells: Cell[], { pattern, with: template }: Replacement, isLaidOut: boolean): Cell[] {
  const text = cells.map((cell) => cell.text).join("");
  const columns = cells.flatMap((cell, x) => Array<number>(cell.text.length).fill(x));
  const sticky = new RegExp(pattern, `${pattern.flags}y`);
  const result = [...cells];
  const matches = withPatternLimit(pattern, () => [...text.matchAll(new RegExp(pattern, `${pattern.flags}g`))]);
  for (const { 0: found, index } of matches.filter(([own]) => own).reverse()) {
    sticky.lastIndex = index;
    const whole = text.replace(sticky, template);
    const fresh = whole.slice(index, whole.length - (text.length - index - found.length));
    const [from, last] = [columns[index] as number, columns[index + found.length - 1] as number];
    const to = last + (isSecondHalf(cells[last + 1]) ? 2 : 1);
    const { style } = cells[from] as Cell;
    const added = charactersOf(fresh).flatMap((one): Cell[] =>
      (WIDE.test(one) ? [one, ""] : [one]).map((own) => ({ text: own, style })),
    );
    const hadCursor = result.splice(from, to - from, ...added).some(({ hasCursor }) => hasCursor);
    if (hadCursor) result[from] = withCursor(result[from]);
    keepColumns(result, from + added.length, to - from - added.length, isLaidOut);
  }
  return result;
}

/** Gives the `saved` columns back before a box's border, or in a laid-out screen at the next gap. */
function keepColumns(cells: Cell[], from: number, saved: number, isLaidOut: boolean): void {
  const isGap = (x: number): boolean => cells[x]?.text === " " && cells[x + 1]?.text === " ";
  const found = cells.findIndex(({ text }, x) => x >= from && (BORDER.test(text) || (isLaidOut && isGap(x))));
  const at = found < 0 && isLaidOut ? cells.length : found;
  if (at < 0) return;
  const style = cells[isGap(at) ? at : at - 1]?.style ?? PLAIN;
  if (saved > 0) cells.splice(at, 0, ...Array.from({ length: saved }, () => ({ text: " ", style })));
  for (let [x, owed] = [isGap(at) ? at : at - 1, -saved]; owed > 0 && cells[x]?.text === " "; owed--) {
    cells.splice(x, 1);
    if (cells[x]?.text !== " ") x--;
  }
}

function flow(cells: Cell[], cols: number): { rows: Line[]; at: number | undefined } {
  const rows: Line[] = [{ ...BLANK_LINE, spans: [] }];
  let [x, at] = [0, undefined as number | undefined];
  cells.forEach(({ text, style, hasCursor, isBeyond }, index) => {
    if (text && x + (isSecondHalf(cells[index + 1]) ? 2 : 1) > cols) {
      rows.push({ spans: [], wrapped: true });
      x = 0;
    }
    if (hasCursor) at = (rows.length - 1) * cols + Math.min(x, cols - 1);
    if (isBeyond) return;
    const { spans } = rows.at(-1) as Line;
    const last = spans.at(-1);
    if (last && (Object.keys(PLAIN) as (keyof Style)[]).every((key) => last[key] === style[key])) last.cells.push(text);
    else spans.push({ ...style, cells: [text] } satisfies Span);
    x++;
  });
  return { rows: rows.map(withoutTrailingBlanks), at };
}
