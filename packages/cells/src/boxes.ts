import type { Rect } from "@teasr/encoder/frame";
import type { Screen } from "./screen.ts";
import { cellsOf } from "./screen.ts";

/** A rectangle of line-drawing characters. It counts from 0, and includes its border. */
export interface TextBox extends Rect {
  /** What is written into its top edge. */
  title: string;
  text: string;
}

const [TOP_LEFT, TOP_RIGHT, LOW_LEFT, LOW_RIGHT] = [/[┌╭╔┏╒╓+]/, /[┐╮╗┓╕╖+]/, /[└╰╚┗╘╙+]/, /[┘╯╝┛╛╜+]/];
const SIDE = /[│║┃|├┤╠╣┣┫╟╢╞╡]/;
const RULE = /[\u2500-\u257f]|^-$/;

export function findBoxes({ lines }: Screen): TextBox[] {
  const rows = lines.map(cellsOf);
  const is = (pattern: RegExp, x: number, y: number): boolean => pattern.test(rows[y]?.[x] ?? "");
  const boxes: TextBox[] = [];
  rows.forEach((cells, y) => {
    for (let x = 0; x < cells.length; x++) {
      if (!is(TOP_LEFT, x, y)) continue;
      const right = cells.findIndex((cell, at) => at > x + 1 && TOP_RIGHT.test(cell));
      let bottom = y + 1;
      while (is(SIDE, x, bottom)) bottom++;
      if (right < 0 || bottom === y + 1 || !is(LOW_LEFT, x, bottom) || !is(LOW_RIGHT, right, bottom)) continue;
      const inside = (row: string[] | undefined): string[] => row?.slice(x + 1, right) ?? [];
      const title = inside(cells)
        .map((cell) => (RULE.test(cell) ? " " : cell))
        .join("")
        .trim();
      const text = rows
        .slice(y + 1, bottom)
        .map((row) => inside(row).join("").trim())
        .join("\n")
        .trim();
      boxes.push({ x, y, width: right - x + 1, height: bottom - y + 1, title, text });
    }
  });
  return boxes;
}
