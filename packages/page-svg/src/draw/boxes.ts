import { short } from "@teasr/cells";
import { inset } from "@teasr/compositor";
import type { Rect } from "@teasr/encoder/frame";
import { type LayoutNode, SIDES } from "../layout.ts";
import { clipTo, type DrawContext } from "./context.ts";
import { type CssColor, colorOf, lengthOf, paintOf, partsOf } from "./css.ts";
import { drawBackgrounds } from "./images.ts";
import {
  bordersOf,
  elementOf,
  paddingOf,
  placeOf,
  type RoundedBox,
  ringOf,
  type Sides,
  shapeOf,
  shrunk,
  squared,
} from "./shapes.ts";

/** How Chromium outlines a control that the page has not styled. */
const CONTROL_EDGE = { hex: "#767676", alpha: 1 };

interface Shadow {
  color: CssColor;
  x: number;
  y: number;
  blur: number;
  spread: number;
  isInset: boolean;
}

/**
 * A box's shadows, background and border. With `isPageBackground`, its background is drawn with the document's instead.
 */
export async function drawBox(
  node: LayoutNode,
  outer: RoundedBox,
  context: DrawContext,
  { isPageBackground, mayEmbed }: { isPageBackground: boolean; mayEmbed: boolean },
): Promise<string> {
  const { style } = node;
  const color = colorOf(style("background-color"));
  if (style("appearance") !== "none" && /set$/.test(style("border-top-style"))) {
    const shape = { ...outer, radii: outer.radii.map((): [number, number] => [2, 2]) };
    return elementOf(shape, paintOf(color)) + ringOf(shape, shrunk(shape, 1), paintOf(CONTROL_EDGE));
  }
  const borders: Sides = sharesBorders(node) ? [0, 0, 0, 0] : bordersOf(node);
  const inner = shrunk(outer, borders);
  const clip = partsOf(style("background-clip")).at(-1) ?? "";
  const painted = { "padding-box": inner, "content-box": shrunk(inner, paddingOf(node)) }[clip] ?? outer;
  const hasBackground = !isPageBackground && clip !== "text";
  const shadows = shadowsOf(node).reverse();
  return [
    ...shadows.map((one) => (one.isInset ? "" : dropShadow(one, outer, color.alpha === 1, context))),
    hasBackground && color.alpha > 0 ? elementOf(painted, paintOf(color)) : "",
    hasBackground && style("background-image") !== "none"
      ? await drawBackgrounds(node, painted, inner, context, mayEmbed)
      : "",
    ...shadows.map((one) => (one.isInset ? innerShadow(one, inner, context) : "")),
    drawBorder(node, outer, borders, context),
  ].join("");
}

/** The borders of a table with `border-collapse`. They are drawn over the cells, centred on the cells' edges. */
export function drawSharedBorder(node: LayoutNode, rect: Rect, context: DrawContext): string {
  if (!sharesBorders(node)) return "";
  const borders = bordersOf(node);
  const reach = borders.map((width) => (node.style("display") === "table" ? 0 : -width / 2)) as Sides;
  return drawBorder(node, shapeOf(node, shrunk(squared(rect), reach)), borders, context);
}

function sharesBorders({ style }: LayoutNode): boolean {
  return style("border-collapse") === "collapse" && style("display").startsWith("table");
}

/** How far beyond its edge a box may paint. */
export function reachOf(node: LayoutNode): number {
  const { style } = node;
  const outline =
    style("outline-style") === "none" ? 0 : 2 + lengthOf(style("outline-width")) + lengthOf(style("outline-offset"));
  return Math.max(
    outline,
    ...shadowsOf(node).map(({ x, y, blur, spread, isInset }) =>
      isInset ? 0 : Math.max(Math.abs(x), Math.abs(y)) + 1.5 * blur + spread,
    ),
  );
}

export function drawOutline({ style, tag }: LayoutNode, outer: RoundedBox): string {
  const [kind, color] = [style("outline-style"), colorOf(style("outline-color"))];
  const [width, offset] = [lengthOf(style("outline-width")), lengthOf(style("outline-offset"))];
  if (kind === "solid" && width > 0)
    return ringOf(shrunk(outer, -offset - width), shrunk(outer, -offset), paintOf(color));
  if (kind !== "auto") return "";
  // The browser's focus ring is two pixels, with one of white around it. It covers the edge of a control.
  const radii = outer.radii.map(([x, y]): [number, number] => [(x || 1) + 1, (y || 1) + 1]);
  const inside = shrunk(
    { ...outer, radii },
    -offset + (["input", "textarea", "select", "button"].includes(tag) ? 2 : 1),
  );
  return (
    ringOf(shrunk(inside, -3), shrunk(inside, -1), 'fill="#fff"') + ringOf(shrunk(inside, -2), inside, paintOf(color))
  );
}

function drawBorder({ style }: LayoutNode, outer: RoundedBox, widths: Sides, context: DrawContext): string {
  const inner = shrunk(outer, widths);
  const paints = SIDES.map((side, index) => {
    const color = colorOf(style(`border-${side}-color`));
    return widths[index] && color.alpha > 0 && style(`border-${side}-style`) === "solid" ? paintOf(color) : "";
  });
  const shown = new Set(paints.filter((_, index) => widths[index]));
  if (shown.size <= 1) return [...shown].map((paint) => paint && ringOf(outer, inner, paint)).join("");
  const cornersOf = ({ x, y, width, height }: RoundedBox): string[] =>
    [
      [x, y],
      [x + width, y],
      [x + width, y + height],
      [x, y + height],
    ].map((point) => point.map((own) => short(own)).join(" "));
  // Sides of different colours are wedges that meet at the mitres, deep enough for any round corner, clipped to the
  // border.
  const depth = Math.min(outer.width / (widths[1] + widths[3] || 1e-9), outer.height / (widths[0] + widths[2] || 1e-9));
  const [far, near] = [cornersOf(outer), cornersOf(shrunk(outer, widths.map((width) => width * depth) as Sides))];
  const sides = paints.map(
    (paint, side) =>
      paint && `<path d="M${[far[side], far[(side + 1) % 4], near[(side + 1) % 4], near[side]].join(" ")}z" ${paint}/>`,
  );
  return `<g ${clipTo(context, outer, inner)}>${sides.join("")}</g>`;
}

function shadowsOf({ style }: LayoutNode): Shadow[] {
  const value = style("box-shadow");
  return (value === "none" ? [] : partsOf(value))
    .map((part) => {
      const [color = "", ...words] = partsOf(part, " ");
      const [x = 0, y = 0, blur = 0, spread = 0] = words.map((word) => lengthOf(word));
      return { color: colorOf(color), x, y, blur, spread, isInset: words.includes("inset") };
    })
    .filter(({ color }) => color.alpha > 0);
}

/** The shadow is defined at the origin, so that boxes of one size share the definition. */
function dropShadow(shadow: Shadow, box: RoundedBox, isCovered: boolean, context: DrawContext): string {
  const own = { ...box, x: 0, y: 0 };
  const shape = shrunk({ ...own, x: shadow.x, y: shadow.y }, -shadow.spread);
  const markup = elementOf(shape, paintOf(shadow.color) + blurOf(shadow, shape, context));
  const clip = isCovered
    ? ""
    : clipTo(
        context,
        squared(inset(shape, -2 * shadow.blur - Math.abs(shadow.x) - Math.abs(shadow.y) - Math.abs(shadow.spread) - 1)),
        own,
      );
  return `<use href="#${context.defs.define("g", `${clip}>${markup}</g>`)}" x="${box.x}" y="${box.y}"/>`;
}

function innerShadow(shadow: Shadow, box: RoundedBox, context: DrawContext): string {
  const hole = shrunk({ ...box, x: box.x + shadow.x, y: box.y + shadow.y }, shadow.spread);
  const around = squared(
    inset(box, -2 * shadow.blur - Math.abs(shadow.x) - Math.abs(shadow.y) - Math.abs(shadow.spread) - 1),
  );
  return `<g ${clipTo(context, box)}>${ringOf(around, hole, paintOf(shadow.color) + blurOf(shadow, around, context))}</g>`;
}

function blurOf({ blur }: Shadow, shape: RoundedBox, { defs }: DrawContext): string {
  if (!blur) return "";
  const region = `filterUnits="userSpaceOnUse" color-interpolation-filters="sRGB" ${placeOf(inset(shape, -1.5 * blur))}`;
  return ` filter="url(#${defs.define("filter", `${region}><feGaussianBlur stdDeviation="${short(blur / 2)}"/></filter>`)})"`;
}
