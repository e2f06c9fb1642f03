import { expect, test } from "vitest";
import { BLUE, box, draw, filled, LETTER, RED, rect, text } from "./support.ts";

const LINE = rect(0, 10, 120, 30);
const inside = (style, more) => (word) => [box(LINE, style, [text(word, 10, 10)], more)];
const styled = (style) => (word) => [text(word, 10, 10, style)];
const under = (style) => (word) => [text(word, 10, 10), box(LINE, style, [], { layer: 1 })];
const field = (word) => [box(LINE, {}, [], { tag: "input", field: { text: word, color: RED, indent: 0 } })];

/** Text is drawn as shapes, so it is in the drawing exactly when another word would change that. */
async function holdsWord(pageWith, options?) {
  const [one, other] = await Promise.all(["QJXZ", "WKVY"].map((word) => draw(pageWith(word), options)));
  return JSON.stringify(one.drawing) !== JSON.stringify(other.drawing);
}

test("sets letters on the browser's baseline, with a stroke for each word", async () => {
  const { find, drawing } = await draw([text("HH HH", 10, 10)]);
  const { left, right, bottom } = find(RED, 128);
  expect([left, right]).toEqual([11, 69]);
  expect([28, 29]).toContain(bottom);
  expect(drawing.strokes.slice(1).map(({ box: { x } }) => x)).toEqual([10, expect.closeTo(10 + 3 * LETTER)]);
});

test("underlines text for an ancestor's decoration", async () => {
  const { find } = await draw(inside({ "text-decoration-line": "underline", "text-decoration-color": BLUE })("HHHH"));
  expect(find(BLUE)).toMatchObject({ left: 10, right: 58, count: 2 * 48 });
});

test.each([
  ["plain text", styled({})],
  ["a field's value", field],
  ["text under a translucent colour", under(filled("rgba(0, 0, 255, 0.5)"))],
  ["text under a faded box", under({ ...filled(BLUE), opacity: "0.5" })],
  ["text in an open <details>", inside({}, { tag: "details", attributes: { open: "" } })],
  ["white text on blue", (word) => [box(LINE, filled(BLUE), styled({ "-webkit-text-fill-color": "#fff" })(word))]],
])("writes %s", async (_, page) => {
  expect(await holdsWord(page)).toBe(true);
});

test.each([
  ["under an opaque box", under(filled(BLUE))],
  ["hidden", styled({ visibility: "hidden" })],
  ["transparent", styled({ "-webkit-text-fill-color": "rgba(0, 0, 0, 0)" })],
  ["the page's colour", styled({ "-webkit-text-fill-color": "#fff" })],
  ["its parent's colour", inside(filled(RED))],
  ["at opacity 0", inside({ opacity: "0" })],
  ["behind a clip path", inside({ "clip-path": "inset(50%)" })],
  ["blurred", inside({ filter: "blur(9px)" })],
  ["in a closed <details>", inside({}, { tag: "details" })],
  ["scrolled out of its box", inside({ "overflow-y": "auto" }, { bounds: rect(0, 50, 120, 20) })],
  ["in a box of one pixel", inside({ "overflow-x": "hidden", "overflow-y": "hidden" }, { bounds: rect(15, 20, 1, 1) })],
  ["outside the picture", (word) => [text(word, 10, 900)]],
])("leaves out text that is %s", async (_, page) => {
  expect(await holdsWord(page)).toBe(false);
});

test("leaves out the masked letters of a line, and the whole value of a masked field", async () => {
  const line = (word) => [text(`H ${word} H`, 10, 10)];
  const masks = [rect(10 + 2 * LETTER, 10, 4 * LETTER, 24)];
  expect([await holdsWord(line, { masks }), await holdsWord(field, { masks })]).toEqual([false, false]);
  expect((await draw(line("QJXZ"), { masks })).find(RED, 128)).toMatchObject({ left: 11, right: 105 });
});

test("draws markup in a page's text as letters", async () => {
  const { svg, find } = await draw([text('<a b="&">', 0, 10), ...field("</g><x>")]);
  expect(new Set(svg.match(/(?<=<)\w+/g))).toEqual(new Set(["svg", "defs", "g", "path", "use"]));
  expect(find(RED, 128).right).toBeGreaterThan(8 * LETTER);
});
