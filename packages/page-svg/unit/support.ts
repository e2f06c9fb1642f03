import { createRequire } from "node:module";
import { SvgDefinitions } from "@teasr/cells";
import { still } from "../../../tests/support/decode.ts";
import { PageDrawer } from "../src/draw/draw.ts";
import { markupOf } from "../src/film/strokes.ts";
import { CORNERS, SIDES } from "../src/layout.ts";

export const [WHITE, RED, LIME, BLUE] = ["#ffffff", "#ff0000", "#00ff00", "#0000ff"];
export const SIZE = { width: 120, height: 80 };
export const rect = (x, y, width, height) => ({ x, y, width, height });

const FONT = createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuSansMono.ttf");
/** The width of each letter of that font at 20 pixels. */
export const LETTER = (20 * 1233) / 2048;

/** Computed styles of an element that has no rules. Those left out read as "". */
const INITIAL = {
  display: "block",
  visibility: "visible",
  position: "static",
  transform: "none",
  appearance: "none",
  "overflow-x": "visible",
  "overflow-y": "visible",
  "background-image": "none",
  "background-clip": "border-box",
  "background-size": "auto",
  "background-repeat": "repeat",
  "background-position": "0% 0%",
  "box-shadow": "none",
  "outline-style": "none",
  "object-fit": "fill",
  "object-position": "50% 50%",
  "writing-mode": "horizontal-tb",
  "font-size": "20px",
  "font-weight": "400",
  "font-style": "normal",
  "-webkit-text-fill-color": RED,
};

export const box = (bounds, style = {}, children = [], more = {}) => ({ tag: "div", bounds, style, children, ...more });

/** One line of red text. */
export function text(words, x, y, style = {}) {
  const bounds = rect(x, y, words.length * LETTER, 24);
  return box(bounds, style, [], { tag: "#text", fragments: [{ text: words, bounds }] });
}

export const filled = (color) => ({ "background-color": color });
export const rounded = (radius) => Object.fromEntries(CORNERS.map((corner) => [`border-${corner}-radius`, radius]));
export const bordered = (width, ...colors) =>
  Object.fromEntries(
    SIDES.flatMap((side, index) => [
      [`border-${side}-width`, `${width}px`],
      [`border-${side}-style`, "solid"],
      [`border-${side}-color`, colors[index % colors.length]],
    ]),
  );

/** Draws `children` as the content of a white page. A node may bring the `field` or the `figure` that the page would report. */
export async function draw(children, { masks = [], body = {}, resources = {} } = {}) {
  const nodes = [];
  function add({ style, children: inner, attributes = {}, ...own }, parent) {
    const node = {
      nodeId: nodes.length,
      parent,
      matrix: [1, 0, 0, 1],
      height: own.bounds.height,
      layer: parent?.layer ?? 0,
      style: (name) => style[name] ?? INITIAL[name] ?? "",
      attribute: (name) => attributes[name],
      ...own,
    };
    nodes.push(node);
    for (const child of inner) add(child, node);
  }
  const whole = rect(0, 0, SIZE.width, SIZE.height);
  const html = box(whole, {}, [box(rect(8, 8, 100, 30), body, children, { tag: "body" })], { tag: "html" });
  add(box(whole, {}, [html], { tag: "#document" }));
  const page = {
    fontsOf: async () => [{ postScriptName: "DejaVuSansMono", isWebFont: false, path: FONT }],
    fieldOf: async (id) => nodes[id].field,
    figureOf: async (id) => nodes[id].figure,
    resources: { webFaces: async () => [], ...resources },
  };
  const ground = { light: WHITE, dark: "#121212", prefersDark: false };
  const drawing = await new PageDrawer(nodes, { ...SIZE, masks, ground }, page).draw();
  const defs = new SvgDefinitions();
  for (const [id, markup] of drawing.definitions) defs.all.set(id, markup);
  return { drawing, defs, ...(await rasterize(drawing.strokes, defs)) };
}

/** The SVG of some strokes, and its pixels as librsvg draws them. */
export async function rasterize(strokes, defs) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${SIZE.width}" height="${SIZE.height}">${defs.before(markupOf(strokes))}</svg>`;
  return { svg, ...(await still(Buffer.from(svg))) };
}
