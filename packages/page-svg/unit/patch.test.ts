import { createBitmap, fill, meets, pixelOf, wholeOf } from "@teasr/encoder/frame";
import fc from "fast-check";
import { expect, test } from "vitest";
import { patch } from "../src/film/patch.ts";
import { BLUE, box, draw, filled, RED, rasterize, rect, SIZE, text, WHITE } from "./support.ts";

const COLUMNS = SIZE.width / 8;
const cellAt = (x, y) => Math.floor(y / 8) * COLUMNS + Math.floor(x / 8);

/** Patches a page from a screenshot of one colour, with a judge that finds just `cells` to differ. */
async function patched(children, cells, { pixel = pixelOf(BLUE), scale = 1 } = {}) {
  const { drawing, defs } = await draw(children);
  const screenshot = createBitmap({ width: SIZE.width * scale, height: SIZE.height * scale });
  fill(screenshot, wholeOf(screenshot), pixel);
  const renderer = {
    scene: { scale, density: 1 },
    spool: { bytes: () => Buffer.of() },
    decode: async () => screenshot,
  };
  const result = await patch(drawing, wholeOf(screenshot), {
    renderer,
    defs,
    judge: { differingCells: async () => cells },
  });
  return { drawing, ...result, ...(await rasterize(result.strokes, defs)) };
}

test("leaves a drawing alone where no cell differs", async () => {
  const { drawing, strokes, patched: names, share } = await patched([text("Hi", 10, 10)], []);
  expect([strokes, names, share]).toEqual([drawing.strokes, [], 0]);
});

test.each([1, 2])(
  "covers a differing cell with the screenshot at scale %i, and names the smallest element there",
  async (scale) => {
    const chart = box(rect(40, 40, 24, 24), {}, [], { tag: "canvas", attributes: { id: "chart" } });
    const result = await patched([box(rect(0, 30, 99, 50), filled(RED), [chart])], [cellAt(48, 48)], { scale });
    expect(result.find(BLUE)).toEqual({ left: 48, top: 48, right: 56, bottom: 56, count: 64 });
    expect([result.patched, result.share]).toEqual([["canvas#chart"], 64 / (SIZE.width * SIZE.height)]);
  },
);

test("joins cells that lie close into one tile, and keeps far ones apart", async () => {
  const { strokes } = await patched([], [cellAt(0, 0), cellAt(16, 0), cellAt(112, 72)]);
  expect(strokes.slice(1).map((tile) => tile.box)).toEqual([rect(0, 0, 24, 8), rect(112, 72, 8, 8)]);
});

test("covers any set of cells with tiles that do not overlap", async () => {
  const cells = fc.uniqueArray(fc.nat(COLUMNS * 10 - 1), { minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(cells, async (differing) => {
      const { strokes, hex } = await patched([], differing);
      const tiles = strokes.filter(({ markup }) => markup.startsWith("<use")).map((tile) => tile.box);
      for (const cell of differing)
        expect(hex((cell % COLUMNS) * 8 + 4, Math.floor(cell / COLUMNS) * 8 + 4)).toBe(BLUE);
      for (const tile of tiles) expect(tiles.filter((other) => meets(tile, other))).toEqual([tile]);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("drops a word that is mostly wrong, since the page may hide it, and keeps one that is slightly wrong", async () => {
  const cellsUpTo = (right) =>
    [8, 16, 24].flatMap((y) => Array.from({ length: right / 8 }, (_, x) => cellAt(8 * x, y)));
  const svgOf = async (word, right) => (await patched([text(word, 0, 8)], cellsUpTo(right))).svg;
  expect(await svgOf("QJXZ", 32)).toBe(await svgOf("WKVY", 32));
  expect(await svgOf("QJXZ", 8)).not.toBe(await svgOf("WKVY", 8));
});

test("cuts the drawing away under a tile that is transparent", async () => {
  const { rgba, hex } = await patched([], [cellAt(8, 8)], { pixel: 0 });
  expect([rgba(12, 12)[3], hex(20, 12), rgba(20, 12)[3]]).toEqual([0, WHITE, 255]);
});
