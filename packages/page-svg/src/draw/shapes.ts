import { short } from "@teasr/cells";
import type { Rect } from "@teasr/encoder/frame";
import { CORNERS, type LayoutNode, SIDES } from "../layout.ts";
import { lengthOf, partsOf } from "./css.ts";

/** From the top, clockwise. */
export type Sides = [number, number, number, number];

/** `radii` go clockwise from the top left. */
export interface RoundedBox extends Rect {
  radii: [x: number, y: number][];
}

/** A box before its CSS transform, and the `transform` attribute that moves it to its place in the picture. */
export interface LocalSpace {
  rect: Rect;
  transform: string;
}

/** Recovers a box from its transformed bounds. Near 45° those do not tell its size, and `height` is used. */
export function localSpaceOf({ matrix }: LayoutNode, bounds: Rect, height: number): LocalSpace {
  if (isUpright({ matrix })) return { rect: bounds, transform: "" };
  const [a, b, c, d] = matrix.map(Math.abs) as Sides;
  const determinant = a * d - b * c;
  const high =
    Math.abs(determinant) > 0.2 * (a * d + b * c) ? (a * bounds.height - b * bounds.width) / determinant : height;
  const wide = a > b ? (bounds.width - c * high) / a : (bounds.height - d * high) / b;
  const [p, q, r, s] = matrix;
  const corner = [
    bounds.x + (bounds.width - p * wide - r * high) / 2,
    bounds.y + (bounds.height - q * wide - s * high) / 2,
  ];
  const numbers = [...matrix.map((own) => short(own, 5)), ...corner.map((own) => short(own))];
  return { rect: { x: 0, y: 0, width: wide, height: high }, transform: ` transform="matrix(${numbers.join(" ")})"` };
}

export function isUpright({ matrix: [a, b, c, d] }: Pick<LayoutNode, "matrix">): boolean {
  return Math.abs(a - 1) + Math.abs(b) + Math.abs(c) + Math.abs(d - 1) < 1e-4;
}

export function inSpace({ transform }: LocalSpace, markup: string): string {
  return transform && markup ? `<g${transform}>${markup}</g>` : markup;
}

/** A box's outer edge, on whole pixels as the browser paints it. */
export function shapeOf({ style }: LayoutNode, { x, y, width, height }: Rect): RoundedBox {
  const [left, top] = [Math.round(x), Math.round(y)];
  const rect = { x: left, y: top, width: Math.round(x + width) - left, height: Math.round(y + height) - top };
  const radii = CORNERS.map((corner): [number, number] => {
    const [across, down = across] = partsOf(style(`border-${corner}-radius`), " ");
    return [lengthOf(across, width), lengthOf(down, height)];
  });
  const along = (side: number, axis: 0 | 1): number =>
    (radii[side]?.[axis] ?? 0) + (radii[(side + 1) % 4]?.[axis] ?? 0);
  const fit = Math.min(
    1,
    ...[0, 2].map((side) => rect.width / (along(side, 0) || 1e-9)),
    ...[1, 3].map((side) => rect.height / (along(side, 1) || 1e-9)),
  );
  return { ...rect, radii: radii.map(([across, down]) => [across * fit, down * fit]) };
}

export function bordersOf({ style }: LayoutNode): Sides {
  return SIDES.map((side) => lengthOf(style(`border-${side}-width`))) as Sides;
}

export function paddingOf({ style }: LayoutNode): Sides {
  return SIDES.map((side) => lengthOf(style(`padding-${side}`))) as Sides;
}

/** A square corner stays square when the shape grows. */
export function shrunk({ x, y, width, height, radii }: RoundedBox, by: Sides | number): RoundedBox {
  const [top, right, bottom, left] = typeof by === "number" ? [by, by, by, by] : by;
  const less = (radius: number, amount: number): number => (radius ? Math.max(0, radius - amount) : 0);
  return {
    x: x + left,
    y: y + top,
    width: Math.max(0, width - left - right),
    height: Math.max(0, height - top - bottom),
    radii: radii.map(([across, down], corner) => [
      less(across, corner % 3 ? right : left),
      less(down, corner < 2 ? top : bottom),
    ]),
  };
}

export function squared(rect: Rect): RoundedBox {
  return { ...rect, radii: CORNERS.map(() => [0, 0]) };
}

export function pathOf({ x, y, width, height, radii }: RoundedBox): string {
  const [[ax, ay], [bx, by], [cx, cy], [dx, dy]] = radii.map((pair) => pair.map((own) => short(own))) as [
    number,
    number,
  ][] as [[number, number], [number, number], [number, number], [number, number]];
  const arc = (rx: number, ry: number, across: number, down: number): string =>
    rx || ry ? `a${rx} ${ry} 0 0 1 ${across * rx + 0} ${down * ry + 0}` : "";
  return [
    `M${short(x + ax)} ${short(y)}h${short(width - ax - bx)}${arc(bx, by, 1, 1)}v${short(height - by - cy)}${arc(cx, cy, -1, 1)}`,
    `h${short(cx + dx - width)}${arc(dx, dy, -1, -1)}v${short(dy + ay - height)}${arc(ax, ay, 1, -1)}z`,
  ].join("");
}

export function elementOf(shape: RoundedBox, attributes: string): string {
  const [first] = shape.radii.flat();
  const isEven = shape.radii.flat().every((own) => own === first);
  if (!first || !isEven) return `<path d="${pathOf(shape)}" ${attributes}/>`;
  return `<rect ${placeOf(shape)} rx="${short(first)}" ${attributes}/>`;
}

export function placeOf({ x, y, width, height }: Rect): string {
  return `x="${short(x)}" y="${short(y)}" width="${short(width)}" height="${short(height)}"`;
}

/** The area inside `outer` and outside `inner`. */
export function ringOf(outer: RoundedBox, inner: RoundedBox, attributes: string): string {
  return `<path d="${pathOf(outer)}${pathOf(inner)}" fill-rule="evenodd" ${attributes}/>`;
}
