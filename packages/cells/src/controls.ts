import { cellsOf, DEFAULT_COLOR, Flag, type Line, type Screen, type Style } from "./screen.ts";

/** Something on one row that looks as if it could be clicked. It counts from 0. */
export interface Control {
  kind: "checkbox" | "radio" | "button" | "highlight";
  x: number;
  y: number;
  width: number;
  text: string;
  checked?: boolean;
}

// A label runs to a wide gap, a border or the next mark.
const LABEL = String.raw` ?[^\s[(│┃║|](?:[^\s[(│┃║|]| {1,3}(?![\s[(<│┃║|○◯●◉◻◼☐☑☒]|$))*`;
const PATTERNS: [Control["kind"], RegExp][] = [
  ["checkbox", new RegExp(String.raw`(?:\[[ xX*✓✔]\]|[◻◼☐☑☒])${LABEL}`, "gu")],
  ["radio", new RegExp(String.raw`(?:\([ *•●o]\)|[○◯●◉])${LABEL}`, "gu")],
  ["button", /\[ +\p{L}[^[\]]{0,24} \]|< *\p{L}[\p{L} ]{0,20}>/gu],
];
const CHECKED = /^([[(][^ ]|[◼☑☒●◉])/;
const LONGEST_HIGHLIGHT = 60;

/** A guess from the marks and colours that text interfaces commonly use. */
export function findControls({ lines }: Screen): Control[] {
  return lines.flatMap((line, y) => {
    const cells = cellsOf(line);
    const columns = cells.flatMap((cell, x) => Array<number>(cell.length).fill(x));
    const found: Control[] = [];
    const add = (control: Control): void => {
      if (!found.some(({ x, width }) => x < control.x + control.width && control.x < x + width)) found.push(control);
    };
    for (const [kind, pattern] of PATTERNS) {
      for (const { 0: text, index } of cells.join("").matchAll(pattern)) {
        const x = columns[index] as number;
        const width = (columns[index + text.length] ?? cells.length) - x;
        add({ kind, x, y, width, text, ...(kind !== "button" && { checked: CHECKED.test(text) }) });
      }
    }
    for (const { x, text, width } of highlightsOf(line)) add({ kind: "highlight", x, y, width, text });
    return found.sort((a, b) => a.x - b.x);
  });
}

/** Words whose background differs from that at their row's ends, such as a filled button or a selected entry. */
function highlightsOf({ spans }: Line): { x: number; width: number; text: string }[] {
  const groundOf = ({ fg, bg, flags }: Style): string => (flags & Flag.inverse ? `inverse ${fg}` : String(bg));
  const runs: { x: number; ground: string; cells: string[] }[] = [];
  for (const span of spans) {
    const last = runs.at(-1);
    if (last?.ground === groundOf(span)) last.cells.push(...span.cells);
    else runs.push({ x: last ? last.x + last.cells.length : 0, ground: groundOf(span), cells: [...span.cells] });
  }
  const isFilled = runs.length > 2 && runs[0]?.ground === runs.at(-1)?.ground;
  const plain = [String(DEFAULT_COLOR), isFilled && runs[0]?.ground];
  return runs.flatMap(({ x, ground, cells }) => {
    const text = cells.join("").trim();
    const isWords = /^[^\u2500-\u259f]*\p{L}[^\u2500-\u259f]*$/u.test(text) && text.length <= LONGEST_HIGHLIGHT;
    return isWords && !plain.includes(ground) ? [{ x, width: cells.length, text }] : [];
  });
}
