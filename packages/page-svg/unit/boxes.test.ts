import sharp from "sharp";
import { expect, test } from "vitest";
import { BLUE, bordered, box, draw, filled, LIME, RED, rect, rounded, WHITE } from "./support.ts";

const BOX = rect(20, 20, 60, 40);
const CLIPS = { "overflow-x": "hidden", "overflow-y": "hidden" };
const solid = (left, top, right, bottom) => ({ left, top, right, bottom, count: (right - left) * (bottom - top) });
const near = (level) => expect.toSatisfy((own) => Math.abs(own - level) <= 6);

test("puts a box on whole pixels, and spreads the body's background over the page", async () => {
  const { find, hex } = await draw([box(rect(19.6, 20.4, 60, 39.9), filled(RED))], { body: filled(BLUE) });
  expect([find(RED), hex(119, 79)]).toEqual([solid(20, 20, 80, 60), BLUE]);
});

test("paints by layer, and within a layer in the document's order", async () => {
  const { hex } = await draw([
    box(rect(0, 0, 20, 20), filled(RED), [], { layer: 1 }),
    box(rect(10, 0, 30, 20), filled(LIME)),
    box(rect(30, 0, 20, 20), filled(BLUE)),
  ]);
  expect([hex(15, 5), hex(25, 5), hex(35, 5)]).toEqual([RED, LIME, BLUE]);
});

test("draws a border inside the box, and an outline around it", async () => {
  const outline = { "outline-style": "solid", "outline-width": "2px", "outline-offset": "3px", "outline-color": LIME };
  const { find, hex } = await draw([box(BOX, { ...filled(RED), ...bordered(5, BLUE), ...outline })]);
  expect(find(RED)).toEqual(solid(25, 25, 75, 55));
  expect(find(BLUE)).toMatchObject({ left: 20, right: 80, count: 60 * 40 - 50 * 30 });
  expect([14, 15, 16, 17].map((x) => hex(x, 40))).toEqual([WHITE, LIME, LIME, WHITE]);
});

test("joins borders of different colours at mitres", async () => {
  const { hex } = await draw([box(BOX, bordered(10, RED, LIME, BLUE, "#000"))]);
  expect([hex(27, 22), hex(22, 27), hex(77, 40), hex(50, 57), hex(50, 40)]).toEqual([
    RED,
    "#000000",
    LIME,
    BLUE,
    WHITE,
  ]);
});

test.each([
  ["10px", 60 * 40 - (4 - Math.PI) * 10 * 10],
  ["50%", Math.PI * 30 * 20],
  ["999px", 60 * 40 - (4 - Math.PI) * 20 * 20],
])("rounds corners by %s", async (radius, area) => {
  const { data } = await draw([box(BOX, { ...filled(RED), ...rounded(radius) })]);
  const covered = data.reduce((sum, level, at) => sum + (at % 4 === 1 ? 1 - level / 255 : 0), 0);
  expect(Math.abs(covered - area)).toBeLessThan(8);
});

test("casts a shadow outside its box only, with its offset and spread", async () => {
  const { find, hex } = await draw([box(BOX, { "box-shadow": "rgb(0, 0, 255) 10px 5px 0px 2px" })]);
  expect([find(BLUE), hex(50, 40)]).toMatchObject([{ left: 28, top: 23, right: 92, bottom: 67 }, WHITE]);
});

test("blurs a shadow as CSS does, with a deviation of half the radius", async () => {
  const { rgba } = await draw([box(BOX, { ...filled(RED), "box-shadow": "rgb(0, 0, 0) 0px 0px 10px 0px" })]);
  // The normal distribution at 0.1, 1.1 and 3.1 deviations.
  expect([80, 85, 95].map((x) => rgba(x, 40)[0])).toEqual([near(138), near(220), near(255)]);
});

test("keeps an inset shadow inside its box", async () => {
  const { find } = await draw([box(BOX, { ...filled(RED), "box-shadow": "rgb(0, 0, 255) 6px 0px 0px 0px inset" })]);
  expect(find(BLUE)).toEqual(solid(20, 20, 26, 60));
});

test.each([
  ["linear-gradient(rgb(255, 0, 0) 50%, rgb(0, 0, 255) 50%)", solid(20, 20, 80, 40)],
  ["linear-gradient(to left, rgb(255, 0, 0) 15px, rgb(0, 0, 255) 15px)", solid(65, 20, 80, 60)],
  ["linear-gradient(90deg, rgb(255, 0, 0) 0% 25%, rgb(0, 0, 255) 25%)", solid(20, 20, 35, 60)],
  [
    "radial-gradient(10px at 25% 50%, rgb(255, 0, 0) 100%, rgb(0, 0, 255) 100%)",
    { left: 25, top: 30, right: 45, bottom: 50 },
  ],
])("places %s", async (image, red) => {
  expect((await draw([box(BOX, { "background-image": image })])).find(RED, 100)).toMatchObject(red);
});

test("fades a gradient to transparent without turning grey", async () => {
  const { rgba } = await draw([box(BOX, { "background-image": "linear-gradient(rgb(255, 0, 0), rgba(0, 0, 0, 0))" })]);
  expect(rgba(50, 40)).toEqual([near(255), near(131), near(131), 255]);
});

test("clips overflow at the padding edge, except for a child positioned from further out", async () => {
  const children = [
    box(rect(0, 0, 120, 40), filled(RED)),
    box(rect(0, 45, 120, 5), { ...filled(LIME), position: "absolute" }),
  ];
  const style = { ...CLIPS, ...bordered(2, BLUE) };
  const loose = await draw([box(BOX, style, children)]);
  expect([loose.find(RED), loose.find(LIME)]).toEqual([solid(22, 22, 78, 40), solid(0, 45, 120, 50)]);
  const held = await draw([box(BOX, { ...style, position: "relative" }, children)]);
  expect(held.find(LIME)).toEqual(solid(22, 45, 78, 50));
});

test("clips a child to its parent's round corners", async () => {
  const { hex } = await draw([box(BOX, { ...CLIPS, ...rounded("15px") }, [box(BOX, filled(RED))])]);
  expect([hex(21, 21), hex(50, 21)]).toEqual([WHITE, RED]);
});

test("fades an element and its children as one, and multiplies nested opacities", async () => {
  const children = [
    box(rect(20, 20, 20, 20), filled(BLUE)),
    box(rect(90, 20, 20, 20), { ...filled(BLUE), opacity: "0.5" }),
  ];
  const { rgba } = await draw([box(BOX, { ...filled(RED), opacity: "0.5" }, children)]);
  expect([rgba(30, 30), rgba(100, 30)]).toEqual([
    [near(128), near(128), 255, 255],
    [near(191), near(191), 255, 255],
  ]);
});

test("turns a transformed box about its middle", async () => {
  const matrix = [Math.SQRT1_2, Math.SQRT1_2, -Math.SQRT1_2, Math.SQRT1_2];
  const side = 50 * Math.SQRT1_2;
  const { hex } = await draw([
    box(rect(60 - side / 2, 40 - side / 2, side, side), filled(RED), [], { matrix, height: 10 }),
  ]);
  expect([hex(48, 28), hex(71, 51), hex(71, 28), hex(48, 51)]).toEqual([RED, RED, WHITE, WHITE]);
});

test("fits an image, embeds it once, and leaves it out under a mask", async () => {
  const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: LIME } })
    .png()
    .toBuffer();
  const resources = {
    sizeOf: async () => ({ width: 8, height: 8 }),
    embed: async () => ({ href: `data:image/png;base64,${png.toString("base64")}`, isOpaque: true }),
  };
  const image = (x) => box(rect(x, 20, 60, 40), { "object-fit": "contain" }, [], { tag: "img", source: "a.png" });
  const { find, svg } = await draw([image(0), image(60)], { resources });
  expect([find(LIME, 130), svg.match(/<image/g).length]).toMatchObject([
    { left: 10, right: 110, count: 2 * 40 * 40 },
    1,
  ]);
  expect((await draw([image(0)], { resources, masks: [rect(12, 22, 2, 2)] })).svg).not.toContain("<image");
});

test("copies an inline SVG's shapes, and nothing that could run or load", async () => {
  const node = (tag, attributes, ...children) => ({ tag, attributes, children });
  const figure = node(
    "svg",
    { viewBox: "0 0 6 4", onload: "go()" },
    node("script", {}),
    node("rect", { width: "3", height: "4", fill: "rgb(255, 0, 0)", onclick: "go()", "stroke-linecap": '"><script>' }),
    node("use", { href: "other.svg#a", fill: "url(other.svg#b)" }),
  );
  const { find, svg } = await draw([box(BOX, {}, [], { tag: "svg", figure })]);
  expect(find(RED)).toEqual(solid(20, 20, 50, 60));
  expect(svg).not.toMatch(/<script|go\(\)|other\.svg/);
});
