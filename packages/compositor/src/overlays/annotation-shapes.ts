import { intersect, isEmpty, type Rect, type Size, snapOut, union } from "@teasr/encoder/frame";
import { contrastOf, inkOn } from "../contrast.ts";
import type { Point } from "../cues.ts";
import { isRightToLeft } from "../direction.ts";
import { circle, type Figure, faded, inset, roundedRect } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import type { Layout } from "../layout.ts";
import { wrapped } from "../text.ts";

export const ACCENT = "#e11d48";
const SHADE = "#0b0d1499";
const [RADIUS, LINE] = [7, 1.3];

/** Figures, and the box that holds all of them. */
export interface FigureGroup {
  bounds: Rect;
  figures: Figure[];
}

export interface AnnotationPlate extends Size {
  lines: string[];
  size: number;
  number: number | undefined;
}

/** Measures the box that holds an annotation's label, its number, or both. */
export function plateOf(
  graphics: Graphics,
  label = "",
  number: number | undefined,
  size: number,
  room: number,
): AnnotationPlate {
  const badge = number === undefined ? 0 : Math.round(size * 1.7);
  const lines = label ? wrapped(graphics, label, size, Math.min(18 * size, room - badge - 2.2 * size)) : [];
  if (lines.length === 0) return { lines, size, number, width: badge || 1, height: badge || 1 };
  const width = Math.max(...lines.map((line) => graphics.widthOf(line, size))) + 1.3 * size + badge * 0.85;
  return { lines, size, number, width: Math.ceil(width), height: Math.ceil(size * (LINE * lines.length + 0.6)) };
}

export function drawPlate({ lines, size, number }: AnnotationPlate, box: Rect, fill: string): FigureGroup {
  // The number stands where the reading begins.
  const [color, way] = [inkOn(fill), isRightToLeft(lines[0] ?? "") ? -1 : 1];
  const radius = lines.length === 0 || (number !== undefined && lines.length === 1) ? box.height / 2 : RADIUS;
  const figures: Figure[] = [
    { path: roundedRect({ ...box, y: box.y + 1.5 }, radius), fill: "#00000047", blur: 2.5 },
    { path: roundedRect(box, radius), fill },
  ];
  const center = box.x + box.width / 2;
  const middle = { x: center - (lines.length ? way * (box.width / 2 - size * 0.95) : 0), y: box.y + box.height / 2 };
  if (number !== undefined && lines.length > 0)
    figures.push({ path: circle(middle.x, middle.y, size * 0.7), fill: color });
  if (number !== undefined)
    figures.push({ ...middle, text: String(number), size: size * 0.92, color: lines.length > 0 ? fill : color });
  const x = center + (number === undefined ? 0 : way * size * 0.7);
  figures.push(...lines.map((text, row) => ({ text, x, y: box.y + size * (0.3 + LINE * (row + 0.5)), size, color })));
  return { bounds: inset(box, -10), figures };
}

export function drawBox(box: Rect, color: string): FigureGroup {
  const path = roundedRect(box, Math.min(RADIUS, box.height / 5));
  return { bounds: inset(box, -4), figures: [{ path, stroke: color, strokeWidth: 2.5 }] };
}

export function drawLeader([from, to]: [Point, Point], color: string): FigureGroup {
  const path = `M${from.x} ${from.y}L${to.x} ${to.y}`;
  return { bounds: spanOf(from, to, 4), figures: [{ path, stroke: color, strokeWidth: 2 }] };
}

/** An arrow that bows a little, as one drawn by hand would. It has grown `progress` of the way. */
export function drawArrow([from, end]: [Point, Point], progress: number, color: string): FigureGroup {
  const [dx, dy] = [(end.x - from.x) * progress, (end.y - from.y) * progress];
  const to = { x: from.x + dx, y: from.y + dy };
  const bow = 0.18 * Math.sign(dx * dy);
  const bend = { x: from.x + dx / 2 + dy * bow, y: from.y + dy / 2 - dx * bow };
  const angle = Math.atan2(to.y - bend.y, to.x - bend.x);
  const behind = (length: number, turn: number): string =>
    `${to.x - length * Math.cos(angle + turn)} ${to.y - length * Math.sin(angle + turn)}`;
  const [shaft, head] = [
    `M${from.x} ${from.y}Q${bend.x} ${bend.y} ${behind(10, 0)}`,
    `M${to.x} ${to.y}L${behind(15, 0.45)}L${behind(15, -0.45)}z`,
  ];
  const figures = [
    { path: shaft, stroke: color, strokeWidth: 3.5 },
    { path: head, fill: color, stroke: color, strokeWidth: 2 },
  ];
  return { bounds: spanOf(from, to, 40), figures };
}

/** Dims the window, but for `holes`. Those that overlap become one. */
export function drawShade({ glass, radius }: Layout, holes: Rect[]): FigureGroup {
  let joined: Rect[] = [];
  for (let hole of holes) {
    const meets = (other: Rect): boolean => !isEmpty(intersect(hole, other));
    while (joined.some(meets))
      [hole, joined] = [joined.filter(meets).reduce(union, hole), joined.filter((one) => !meets(one))];
    joined.push(hole);
  }
  const path = [
    roundedRect(glass, radius),
    ...joined.map((hole) => roundedRect(hole, Math.min(RADIUS, hole.height / 5))),
  ];
  return { bounds: glass, figures: [{ path: path.join(""), fill: SHADE, hasHoles: true }] };
}

/** The figures with the corner of their bounds as the origin. */
export function localOf({ bounds, figures }: FigureGroup): FigureGroup {
  const own = snapOut(bounds);
  const moved = figures.map((figure) => {
    if ("text" in figure) return { ...figure, x: figure.x - own.x, y: figure.y - own.y };
    return { ...figure, place: { x: -own.x, y: -own.y, scale: 1 } };
  });
  return { bounds: own, figures: moved };
}

/**
 * Adds an edge to each line of `color`. On a light `ground` a pale one sets it off from coloured parts, and on any, a line
 * that is too like the ground gets one that is not.
 */
export function withHalo({ bounds, figures }: FigureGroup, color: string, ground: string): FigureGroup {
  const isFaint = contrastOf(color, ground) < 2;
  if (!isFaint && inkOn(ground) === "#ffffff") return { bounds, figures };
  const halo = isFaint ? faded(inkOn(ground), 0.4) : "#ffffffb3";
  const halos = figures.flatMap((figure) =>
    "path" in figure && figure.stroke
      ? [{ path: figure.path, stroke: halo, strokeWidth: (figure.strokeWidth ?? 1) + 2 }]
      : [],
  );
  return { bounds, figures: [...halos, ...figures] };
}

function spanOf(a: Point, b: Point, reach: number): Rect {
  return inset(union({ ...a, width: 1, height: 1 }, { ...b, width: 1, height: 1 }), -reach);
}
