import type { SvgDefinitions } from "@teasr/cells";
import { holds, inset } from "@teasr/compositor";
import type { Scene } from "@teasr/config";
import { dataUrlOf } from "@teasr/encoder";
import {
  type Bitmap,
  crop,
  intersect,
  isOpaque,
  meets,
  type Rect,
  type Size,
  scaleRect,
  snapOut,
  union,
  wholeOf,
} from "@teasr/encoder/frame";
import type { Drawing, Spool, Stored, Stroke } from "@teasr/take";
import type { Judge } from "../page.ts";
import { markupOf, pathOf } from "./strokes.ts";

const CELL = 8;

/** Access to the take's screenshots. */
export interface Screenshots {
  scene: Pick<Scene, "scale" | "density" | "timing">;
  spool: Spool;
  signal: AbortSignal;
  decode(picture: Stored): Promise<Bitmap>;
}

/** A drawing that has been checked against its screenshot. */
export interface PatchedDrawing {
  strokes: Stroke[];
  /** The elements that tiles lie on, and how much of the picture they cover. */
  patched: string[];
  share: number;
}

/** Covers each part in which a drawing differs from its screenshot with a tile cut from the screenshot. */
export async function patch(
  { strokes, elements }: Drawing,
  picture: Stored,
  { renderer, defs, judge }: { renderer: Screenshots; defs: SvgDefinitions; judge: Judge },
): Promise<PatchedDrawing> {
  const density = renderer.scene.scale * renderer.scene.density;
  const size = {
    width: Math.max(1, Math.round(picture.width / density)),
    height: Math.max(1, Math.round(picture.height / density)),
  };
  const { width, height } = size;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${picture.width}" height="${picture.height}" viewBox="0 0 ${width} ${height}" preserveAspectRatio="none">${defs.before(markupOf(strokes))}</svg>`;
  const png = renderer.spool.bytes(picture).toString("base64");
  const cells = await judge.differingCells({
    svg,
    png,
    crop: picture.crop ?? wholeOf(picture),
    width,
    height,
    cell: CELL,
  });
  if (cells.length === 0) return { strokes, patched: [], share: 0 };

  const [truth, first] = [await renderer.decode(picture), boxesOf(cells, size)];
  // A word that is mostly wrong may be one that the page hides, so it is covered whole, and can then be left out.
  const doubtful = strokes.filter(({ box }) => coveredShare(box, first) > 0.5).flatMap(({ box }) => cellsOf(box, size));
  const boxes = boxesOf(
    [...new Set([...cells, ...doubtful])].sort((a, b) => a - b),
    size,
  );
  const tiles: Stroke[] = [];
  const holes: string[] = [];
  for (const box of boxes) {
    const pixels = crop(truth, intersect(snapOut(scaleRect(box, density)), wholeOf(truth)));
    const id = defs.define(
      "image",
      `width="${box.width}" height="${box.height}" preserveAspectRatio="none" href="${await dataUrlOf(pixels)}"/>`,
    );
    const mayStay = strokes.some((stroke) => stroke.mayStay && holds(inset(stroke.box, -CELL), box));
    tiles.push({ markup: `<use href="#${id}" x="${box.x}" y="${box.y}"/>`, box, mayStay });
    if (!isOpaque(pixels)) holes.push(pathOf(box));
  }
  // What the tiles hide is not in the file, since it may be hidden in the page too.
  const kept = strokes.filter(({ box }) => coveredShare(box, boxes) < 1 - 1e-6);
  const outside =
    holes.length > 0 &&
    defs.define("clipPath", `><path d="M0 0h${width}v${height}H0z${holes.join("")}" clip-rule="evenodd"/></clipPath>`);
  const names = boxes.map((box) => {
    const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2, width: 0, height: 0 };
    return elements
      .filter((one) => holds(inset(one.box, -CELL / 2), middle))
      .sort((a, b) => areaOf(a.box) - areaOf(b.box))[0]?.name;
  });
  return {
    strokes: [
      ...(outside ? [{ markup: `<g clip-path="url(#${outside})">${markupOf(kept)}</g>`, box: wholeOf(size) }] : kept),
      ...tiles,
    ],
    patched: names.map((name) => name ?? "the page"),
    share: boxes.reduce((sum, box) => sum + areaOf(box), 0) / areaOf(size),
  };
}

/** Boxes that do not overlap, and hold all of the cells. Each tile has a cost, so those that lie close are joined. */
function boxesOf(cells: number[], size: Size): Rect[] {
  const columns = Math.ceil(size.width / CELL);
  const boxes: (Rect & { count: number })[] = [];
  for (const cell of cells) {
    let own = { x: (cell % columns) * CELL, y: Math.floor(cell / columns) * CELL, width: CELL, height: CELL, count: 1 };
    const joins = (other: typeof own): boolean => {
      const { width, height } = union(own, other);
      const isDense = width * height <= CELL * CELL * (2 * (own.count + other.count) + 8);
      return meets(own, other) || (isDense && meets(inset(own, -2 * CELL), other));
    };
    for (let index = boxes.findLastIndex(joins); index >= 0; index = boxes.findLastIndex(joins)) {
      const [other] = boxes.splice(index, 1) as [typeof own];
      own = { ...union(own, other), count: own.count + other.count };
    }
    boxes.push(own);
  }
  return boxes.map((box) => intersect(box, wholeOf(size)));
}

function coveredShare(box: Rect, tiles: Rect[]): number {
  return tiles.reduce((sum, tile) => sum + areaOf(intersect(tile, box)), 0) / (areaOf(box) || 1);
}

function cellsOf(box: Rect, size: Size): number[] {
  const { x, y, width, height } = snapOut(scaleRect(intersect(box, wholeOf(size)), 1 / CELL));
  const columns = Math.ceil(size.width / CELL);
  return Array.from({ length: width * height }, (_, at) => (y + Math.floor(at / width)) * columns + x + (at % width));
}

function areaOf({ width, height }: Size): number {
  return width * height;
}
