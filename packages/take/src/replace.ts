import {
  BLANK_LINE,
  type CellSpan,
  cellsOf,
  type Emulator,
  isBlank,
  type Line,
  PLAIN,
  type Screen,
  type Style,
  withoutTrailingBlanks,
} from "@teasr/cells";
import type { Replacement } from "@teasr/config";
import { withPatternLimit } from "@teasr/system";
import { charactersOf } from "./keys.ts";

interface ReflowCell {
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
  const changed = groups.map(
    (rows, index) =>
      rows.every(({ strips }) => !strips) && replaceInText(texts[index] as string, active) !== texts[index],
  );
  const stops = isLaidOut
    ? "all"
    : stopsIn(changed.includes(true) ? groups.filter((_, index) => !changed[index]).flat() : []);
  let [y, moved] = [0, cursor];
  for (const [index, rows] of groups.entries()) {
    const at = cursor && cursor.y >= y && cursor.y < y + rows.length ? (cursor.y - y) * cols + cursor.x : undefined;
    const flowed = changed[index]
      ? flow(
          active.reduce((own, rule) => replaceIn(own, rule, stops), cellsIn(rows, cols, at)),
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

function cellsIn(rows: Line[], cols: number, cursor: number | undefined): ReflowCell[] {
  const all: ReflowCell[] = [];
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

function withCursor(cell: ReflowCell = { text: "", style: PLAIN, isBeyond: true }): ReflowCell {
  return { ...cell, hasCursor: true };
}

function isSecondHalf(cell: ReflowCell | undefined): boolean {
  return cell?.text === "" && !cell.isBeyond;
}

function replaceIn(
  cells: ReflowCell[],
  { pattern, with: template }: Replacement,
  stops: Set<number> | "all",
): ReflowCell[] {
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
    const { style } = cells[from] as ReflowCell;
    const added = charactersOf(fresh).flatMap((one): ReflowCell[] =>
      (WIDE.test(one) ? [one, ""] : [one]).map((own) => ({ text: own, style })),
    );
    const hadCursor = result.splice(from, to - from, ...added).some(({ hasCursor }) => hasCursor);
    if (hadCursor) result[from] = withCursor(result[from]);
    keepColumns(result, from + added.length, to - from - added.length, stops);
  }
  return result;
}

/** The columns at which a table's cells start, in lines that are not replaced. */
function stopsIn(rows: Line[]): Set<number> {
  return new Set(rows.map(cellsOf).flatMap((cells) => cells.flatMap((_, x) => (startsColumn(cells, x) ? [x] : []))));
}

function startsColumn(cells: string[], x: number): boolean {
  return (
    cells[x] !== " " &&
    ((cells[x - 1] === " " && (cells[x - 2] === " " || cells[x] === "|")) || BORDER.test(cells[x] ?? ""))
  );
}

/**
 * Keeps in its place what lines up with other rows: a box's border, a table's next column, or in a laid-out screen all
 * after the next gap. `saved` columns are given back there, or if it is negative taken from the blanks that follow.
 */
function keepColumns(cells: ReflowCell[], from: number, saved: number, stops: Set<number> | "all"): void {
  const texts = cells.map(({ text }) => text);
  const isStop = (x: number): boolean =>
    BORDER.test(texts[x] ?? "") || (startsColumn(texts, x) && (stops === "all" || stops.has(x + saved)));
  const found = texts.findIndex((_, x) => x >= from && isStop(x));
  if (found < 0 && stops !== "all") return;
  const at = found < 0 ? cells.length : found;
  const style = cells[at - 1]?.style ?? PLAIN;
  if (saved > 0) cells.splice(at, 0, ...Array.from({ length: saved }, () => ({ text: " ", style })));
  for (let [x, owed] = [from, -saved]; owed > 0 && x < cells.length; ) {
    if (cells[x]?.text === " " && cells[x + 1]?.text === " " && !cells[x]?.hasCursor) owed -= cells.splice(x, 1).length;
    else x++;
  }
}

function flow(cells: ReflowCell[], cols: number): { rows: Line[]; at: number | undefined } {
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
    else spans.push({ ...style, cells: [text] } satisfies CellSpan);
    x++;
  });
  return { rows: rows.map(withoutTrailingBlanks), at };
}
