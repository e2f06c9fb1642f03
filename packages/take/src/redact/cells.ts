import type { ImageStrip, Line, Screen } from "@teasr/cells";
import { BLANK_LINE, cellsOf } from "@teasr/cells";
import type { Redact } from "@teasr/config";
import type { Secrets } from "./secrets.ts";

/** The cells to hide, by their number counted row by row, each with the text that it holds. */
export type HiddenCells = Map<number, string>;

const FILLS = { block: "█", blur: "▒", pixelate: "▚" };
const knownCells = new WeakMap<Line, string[]>();

export function findHidden(screen: Screen, secrets: Secrets): HiddenCells {
  const hidden: HiddenCells = new Map();
  if (!secrets.isActive) return hidden;
  const rows = screen.lines.map(cellsOf);
  const wrapped = screen.lines.map((line) => line.wrapped);
  // A program that wraps lines itself leaves no sign of it but a full row.
  const full = wrapped.map((isWrapped, y) => isWrapped || rows[y - 1]?.length === screen.cols);
  for (const continues of full.join() === wrapped.join() ? [wrapped] : [wrapped, full]) {
    const places: number[] = [];
    let text = "";
    rows.forEach((cells, y) => {
      if (y > 0 && !continues[y]) text += "\n";
      places.length = text.length;
      for (let x = 0; x < (continues[y + 1] ? screen.cols : cells.length); x++) {
        text += cells[x] ?? " ";
        while (places.length < text.length) places.push(y * screen.cols + x);
      }
    });
    const tips = tipsOf(screen).map((tip) => places.lastIndexOf(tip - 1) + 1);
    for (const [start, end] of [...secrets.rangesIn(text, tips), [0, wrapped[0] ? secrets.tailIn(text) : 0]]) {
      // A line break has no place, and leaves a hole that is passed over.
      places.slice(start, end).forEach((place) => void hidden.set(place, cellAt(screen, place)));
    }
  }
  return hidden;
}

/**
 * Hides a secret's first letters as they are typed: the cells before the cursor that the next or previous picture hides
 * too.
 */
export function inheritHidden(screen: Screen, hidden: HiddenCells, neighbour: HiddenCells): void {
  if (neighbour.size === 0) return;
  for (const tip of tipsOf(screen)) {
    // Between the two pictures the screen may have scrolled by a row.
    for (const shift of [0, -screen.cols, screen.cols]) {
      for (let place = tip - 1; place >= 0 && neighbour.get(place + shift) === cellAt(screen, place); place--)
        hidden.set(place, cellAt(screen, place));
    }
  }
}

/** `regions` are in cells, and become blocks, so that they hold in text formats too. */
export function withHidden(
  screen: Screen,
  hidden: HiddenCells,
  secrets: Secrets,
  regions: Redact["regions"] = [],
): Screen {
  const regionAt = (x: number, y: number): Redact["regions"][number] | undefined =>
    regions.find((box) => x + 1 > box.x && x < box.x + box.width && y + 1 > box.y && y < box.y + box.height);
  const lines = screen.lines.map((line, y) => {
    let x = 0;
    let isWideHidden = false;
    const spans = line.spans.map((span) => ({
      ...span,
      cells: span.cells.map((cell) => {
        const at = x++;
        const region = regionAt(at, y);
        isWideHidden = cell === "" ? isWideHidden : region !== undefined || hidden.has(y * screen.cols + at);
        return isWideHidden ? (region ? FILLS[region.style] : secrets.rules.mask) : cell;
      }),
    }));
    return {
      ...line,
      spans,
      ...(line.strips && { strips: line.strips.flatMap((strip) => partsOf(strip, (at) => !regionAt(at, y))) }),
    };
  });
  return { ...screen, lines, title: screen.title && secrets.mask(screen.title) };
}

/** The parts of a picture's strip whose cells `show`. */
function partsOf(strip: ImageStrip, shows: (x: number) => boolean): ImageStrip[] {
  const parts: ImageStrip[] = [];
  for (let at = 0; at < strip.columns; at++) {
    const [x, last] = [strip.x + at, parts.at(-1)];
    if (!shows(x)) continue;
    if (last && last.x + last.columns === x) last.columns++;
    else parts.push({ ...strip, x, column: strip.column + at, columns: 1 });
  }
  return parts;
}

export function maskScreen(screen: Screen, secrets: Secrets): Screen {
  return withHidden(screen, findHidden(screen, secrets), secrets);
}

/** The cells at which text may be growing: the cursor's, and the one after the last that holds anything. */
function tipsOf({ cols, lines, cursor }: Screen): number[] {
  const last = lines.findLastIndex(({ spans }) => spans.length > 0);
  return [
    ...(cursor ? [cursor.y * cols + cursor.x] : []),
    ...(last < 0 ? [] : [last * cols + cellsOf(lines[last] as Line).length]),
  ];
}

function cellAt({ cols, lines }: Screen, place: number): string {
  const line = lines[Math.floor(place / cols)] ?? BLANK_LINE;
  if (!knownCells.has(line)) knownCells.set(line, cellsOf(line));
  return knownCells.get(line)?.[place % cols] ?? " ";
}
