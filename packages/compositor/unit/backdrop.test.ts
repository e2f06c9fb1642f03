import * as canvas from "@napi-rs/canvas";
import { expect, test } from "vitest";
import { drawBackdrop } from "../src/backdrop.ts";
import { Graphics } from "../src/graphics.ts";

const [graphics, size] = [new Graphics(canvas, () => []), { width: 4, height: 4 }];
const colorOf = (figure) => [...drawBackdrop(graphics, size, 1, [figure]).data.subarray(0, 3)];
const square = (fill) => ({ path: "M0 0H4V4H0Z", fill });

test("draws a backdrop once for stills that share it", () => {
  const [first, second] = [0, 1].map(() => drawBackdrop(graphics, size, 1, [square("red")]));
  expect(second).toBe(first);
});

test("draws it again for another colour, or another image of the same size", () => {
  const pictured = (fillStyle) => {
    const image = canvas.createCanvas(4, 4);
    Object.assign(image.getContext("2d"), { fillStyle }).fillRect(0, 0, 4, 4);
    return { box: { x: 0, y: 0, ...size }, artwork: { image } };
  };
  const [red, blue] = [
    [255, 0, 0],
    [0, 0, 255],
  ];
  expect([square("red"), square("blue"), pictured("red"), pictured("blue")].map(colorOf)).toEqual([
    red,
    blue,
    red,
    blue,
  ]);
});
