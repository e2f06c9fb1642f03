import { cellsOf, isBlank, type Line, type Screen } from "@teasr/cells";
import { type Bitmap, difference, type Rect, type Size, scaleRect } from "@teasr/encoder/frame";
import { GRAIN } from "./thumbnails.ts";

const LEAST_DIFFERENCE = 6;
/** Differences up to this many thumbnail pixels apart belong to one region. */
const REACH = 3;

/** A part in which two pictures differ, in pixels at scale 1. */
export interface ChangedRegion {
  box: Rect;
  /** Whether only its edge differs, as when a field loses its focus ring. */
  isHollow: boolean;
}

/** Where two thumbnails differ. A blinking caret is left out. */
export function regionsBetween(a: Bitmap, b: Bitmap): ChangedRegion[] {
  const { width, height } = b;
  if (a.width !== width || a.height !== height)
    return [{ box: scaleRect({ x: 0, y: 0, width, height }, GRAIN), isHollow: false }];
  const left = new Uint8Array(width * height);
  const [old, fresh] = [a.data, b.data];
  const changed = difference(a, b);
  for (let at = changed.y * width * 4; at < (changed.y + changed.height) * width * 4; at++)
    if (Math.abs((old[at] as number) - (fresh[at] as number)) >= LEAST_DIFFERENCE) left[at >> 2] = 1;
  const regions: ChangedRegion[] = [];
  for (let start = left.indexOf(1); start >= 0; start = left.indexOf(1, start)) {
    const grains = flood(left, b, start);
    const [columns, rows] = [grains.map((at) => at % width), grains.map((at) => Math.floor(at / width))];
    const [[x, right], [y, bottom]] = [endsOf(columns), endsOf(rows)];
    const box = { x, y, width: right - x + 1, height: bottom - y + 1 };
    const inner = columns.filter((column, index) => {
      const row = rows[index] as number;
      return Math.min(column - x, right - column, row - y, bottom - row) >= REACH;
    });
    const isHollow = Math.min(box.width, box.height) > 2 * REACH && inner.length <= box.height;
    const isCaret = box.width <= 2 && box.height <= 10;
    if (!isCaret) regions.push({ box: scaleRect(box, GRAIN), isHollow });
  }
  return regions;
}

function endsOf(values: number[]): [least: number, most: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Flood fill: clears the pixels of `left` that are connected to `start`, and returns them. */
function flood(left: Uint8Array, { width, height }: Size, start: number): number[] {
  const found = [start];
  left[start] = 0;
  for (const at of found) {
    const [x, y] = [at % width, Math.floor(at / width)];
    for (let row = Math.max(0, y - REACH); row <= Math.min(height - 1, y + REACH); row++) {
      for (let own = row * width + Math.max(0, x - REACH); own <= row * width + Math.min(width - 1, x + REACH); own++) {
        if (left[own]) found.push(own);
        left[own] = 0;
      }
    }
  }
  return found;
}

/**
 * The rows of `b` that are new, each with all of its text. Rows that have only scrolled are not, but for the last of
 * them, which is the command that the new ones answer.
 */
export function rowsBetween(a: Screen, b: Screen, cell: Size): ChangedRegion[] {
  const keysOf = ({ lines }: Screen): string[] => lines.map((line) => (isBlank(line) ? "" : JSON.stringify(line)));
  const [old, fresh] = [keysOf(a), keysOf(b)];
  const kept = old.map((_, shift) => fresh.filter((key, y) => key && key === old[y + shift]).length);
  const shift = kept.indexOf(Math.max(...kept));
  const isNew = (y: number): boolean => Boolean(fresh[y]) && fresh[y] !== old[y + shift];
  const first = fresh.findIndex((_, y) => isNew(y));
  const widthOf = (line: Line): number =>
    Math.max(cellsOf(line).length, ...(line.strips ?? []).map(({ x, columns }) => x + columns));
  return b.lines.flatMap((line, y) => {
    const box = { x: 0, y: y * cell.height, width: (widthOf(line) + 1) * cell.width, height: cell.height };
    return isNew(y) || (shift > 0 && y === first - 1) ? [{ box, isHollow: false }] : [];
  });
}
