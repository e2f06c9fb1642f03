import { expect, test } from "vitest";
import { areAlike, colorGridOf } from "../src/color-grid.ts";
import { differOnlyByNoise } from "../src/noise.ts";

const [WHITE, BLACK] = [
  [255, 255, 255],
  [0, 0, 0],
];

/** A picture whose columns have the colours that `colorAt` gives. */
function columns(colorAt, width = 120) {
  const pixels = Array.from({ length: width * 80 }, (_, at) => [...colorAt(at % width), 255]);
  return { width, height: 80, data: Uint8Array.from(pixels.flat()) };
}

test("an edge that is a shade apart is noise, and a moved edge, another flat colour or another size is not", () => {
  const edge = (at, level, ground = WHITE) => columns((x) => (x < at ? BLACK : x > at ? ground : Array(3).fill(level)));
  expect(differOnlyByNoise(edge(50, 128), edge(50, 150))).toBe(true);
  expect(differOnlyByNoise(edge(50, 128), edge(51, 128))).toBe(false);
  expect(differOnlyByNoise(edge(50, 128), edge(50, 128, [252, 255, 255]))).toBe(false);
  expect(
    differOnlyByNoise(
      columns(() => WHITE),
      columns(() => WHITE, 121),
    ),
  ).toBe(false);
});

test("a chart is alike when its bar has moved by a pixel, and not when that is longer or of another colour", () => {
  const bar = (end, color = [200, 60, 60]) =>
    colorGridOf(
      columns((x) => (x < end ? color : WHITE)),
      { x: 0, y: 0, width: 1, height: 1 },
    );
  expect(areAlike(bar(50), bar(51))).toBe(true);
  expect(areAlike(bar(50), bar(60))).toBe(false);
  expect(areAlike(bar(50), bar(50, [60, 60, 200]))).toBe(false);
});
