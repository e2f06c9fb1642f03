import { createBitmap, fill, pixelOf, wholeOf } from "@teasr/encoder/frame";
import { expect, test } from "vitest";
import { picture } from "../../../tests/support/decode.ts";
import { blendBetween } from "../src/filters.ts";

const [RED, BLUE] = ["#ff0000", "#0000ff"];
const [from, to] = [RED, BLUE].map((color) => {
  const bitmap = createBitmap({ width: 180, height: 40 });
  fill(bitmap, wholeOf(bitmap), pixelOf(color));
  return bitmap;
});
const blended = (style, progress, first = from) => picture(blendBetween(first, to, style, progress).data, 180, 40);

test.each(["fade", "slide-left", "slide-up", "blur"])("%s starts at one picture and ends at the other", (style) => {
  expect([blended(style, 0).find(RED).count, blended(style, 1).find(BLUE).count]).toEqual([7200, 7200]);
});

test("a slide brings the new picture from the right or from below", () => {
  expect(blended("slide-left", 0.5).find(BLUE)).toEqual({ left: 90, top: 0, right: 180, bottom: 40, count: 3600 });
  expect(blended("slide-up", 0.5).find(BLUE)).toEqual({ left: 0, top: 20, right: 180, bottom: 40, count: 3600 });
});

test("a fade and a blur both mix colours, and only the blur softens edges", () => {
  const half = { ...from, data: from.data.slice() };
  fill(half, { x: 90, y: 0, width: 90, height: 40 }, pixelOf(BLUE));
  const [fade, blur] = ["fade", "blur"].map((style) => blended(style, 0.5, half));
  expect([fade.hex(9, 9), blur.hex(9, 9), fade.hex(90, 9)]).toEqual(["#800080", "#800080", BLUE]);
  expect(blur.rgba(90, 9)[0]).toBeGreaterThan(30);
});

test("a fade from transparent pixels takes no colour from them", () => {
  expect(blended("fade", 0.5, createBitmap(to)).rgba(9, 9)).toEqual([0, 0, 255, 128]);
});
