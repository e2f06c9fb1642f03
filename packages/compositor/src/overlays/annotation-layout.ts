import { intersect, type Rect, type Size, snapOut, union, wholeOf } from "@teasr/encoder/frame";
import type { Point } from "../cues.ts";
import { inset } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import { layOut } from "../layout.ts";
import { type Annotation, type Labels, NO_ROOM, type Sides, type StageLook } from "../look.ts";
import { type AnnotationPlate, plateOf } from "./annotation-shapes.ts";
import { distanceOf, LARGE_AREA, type LabelSpace, type LabelTarget, leaderOf, shareOf } from "./label-cost.ts";
import type { OverlayContext } from "./overlay.ts";
import { boxAt, choosePlacement, GAP, type LabelPlacement } from "./placement.ts";

/** A title bar is mostly empty, but a label looks out of place on it. */
const BAR_INK = 0.2;
const BUTTONS = 76;
const NARROWEST_WRAP = 260;
/** The space between a mark and the edge of a picture that has grown for it. */
const AIR = 8;
/** In a picture that is narrower or lower than this, an outline along the edge would cover much of its target. */
const TIGHT = 90;

export interface PlacedAnnotation extends LabelTarget {
  plate?: AnnotationPlate & { box: Rect };
  /** The ends of its arrow, or of the line to a label that stands apart. */
  link?: [Point, Point];
}

/** Places the annotations that show. `placements` keeps each label's place from one frame to the next. */
export function placeAnnotations(
  graphics: Graphics,
  look: StageLook,
  context: OverlayContext,
  placements: Map<number, LabelPlacement>,
  mayGrow = false,
): PlacedAnnotation[] {
  const { annotations = [] } = context.labels;
  const inner = inset(innerOf(context), 2);
  const shown = outlinesOf(context).map((one) => ({ ...one, target: intersect(one.target, inner) }));
  const space = { ...labelSpaceOf(context, look), targets: shown.map(({ target }) => target), mayGrow };
  // Text is sized by the picture's width alone, since a reader scrolls a tall picture and does not shrink it.
  const size = Math.round(Math.max(13, Math.min(20, 10 + context.layout.surface.width / 200)));
  const numbered = annotations.filter(({ style }) => style === "number").map(({ id }) => id);
  const room = look.isExact ? space.stage.width : Math.max(NARROWEST_WRAP, context.layout.surface.width);
  // Labels keep their places. Of new ones, that of a small target has fewer to choose from, and so goes first.
  const rankOf = ({ id, target }: LabelTarget): number =>
    placements.has(id) ? 0 : target.width * target.height < LARGE_AREA ? 1 : 2;
  const order = shown.toSorted((a, b) => rankOf(a) - rankOf(b));
  const placed = order.map((one): PlacedAnnotation => {
    const { id, style, label, target } = one;
    if (!label && style !== "arrow" && style !== "number") return one;
    const plate = plateOf(graphics, label, numbered.indexOf(id) + 1 || undefined, size, room);
    const place = choosePlacement(plate, one, space, placements.get(id));
    placements.set(id, place);
    const box = boxAt(place, plate, target, space);
    // One at a corner has no side in common with its target.
    const isBeside = [
      { ...box, x: target.x },
      { ...box, y: target.y },
    ].some((moved) => shareOf(moved, [target]) > 0);
    const isApart = distanceOf(box, target) > GAP + 2 || !isBeside;
    const link = style === "arrow" || isApart ? leaderOf(box, one, space) : undefined;
    space.obstacles.push(box);
    return { ...one, link, plate: { ...plate, box } };
  });
  return shown.map((one) => placed[order.indexOf(one)] as PlacedAnnotation);
}

/** What must be added around a surface for its annotations to be read, given what the look has already added. */
export function roomFor(graphics: Graphics, look: StageLook, size: Size, labels: Labels): Sides | undefined {
  let { room } = look;
  // With more room the targets' outlines grow, and labels may move.
  for (let round = 0; round < 3 && !look.isExact; round++) {
    const own = { ...look, room };
    const layout = layOut(own, size, size);
    const context = { time: 0, layout, view: wholeOf(size), labels, floor: 0 };
    const [inner, stage] = [innerOf(context), wholeOf(layout.size)];
    const placed = placeAnnotations(graphics, own, context, new Map(), true);
    const plates = placed.flatMap(({ plate }) => (plate && shareOf(plate.box, [stage]) < 1 ? [plate.box] : []));
    const isTight = Math.min(size.width, size.height) < TIGHT;
    const outlines = outlinesOf(context)
      .map(({ target }) => target)
      .filter((box) => (isTight || plates.length > 0) && shareOf(box, [inset(inner, 2)]) < 1);
    if (plates.length + outlines.length === 0) break;
    const needed = [...plates, ...outlines].map((box) => inset(box, -AIR)).reduce(union, inner);
    const more = (had: number, length: number): number => had + Math.ceil(length);
    const { top, right, bottom, left } = room ?? NO_ROOM;
    room = {
      top: more(top, inner.y - needed.y),
      left: more(left, inner.x - needed.x),
      right: more(right, needed.x + needed.width - inner.x - inner.width),
      bottom: more(bottom, needed.y + needed.height - inner.y - inner.height),
    };
  }
  return room;
}

/** The window under its bar. */
function innerOf({ layout: { glass, top } }: OverlayContext): Rect {
  return intersect(glass, { ...glass, y: top - 4 });
}

/** The annotations that show, each with its outline on the stage. Those of two targets that stand close meet halfway. */
function outlinesOf(context: OverlayContext): LabelTarget[] {
  const shown = (context.labels.annotations ?? []).flatMap((one) => {
    const target = boxOnStage(one, context);
    return target ? [{ ...one, target }] : [];
  });
  return shown.map((one) => {
    const { x, y, width, height } = one.target;
    // A line of text may have others close above and below it, and a checkbox has its name right beside it.
    const [side, air] = one.isSnug ? [2, 0] : [width < 32 ? 2 : 4, height < 26 ? 2 : 5];
    const pads = { left: side, right: side, top: air, bottom: air };
    for (const { target: other } of shown) {
      const gaps = {
        left: x - other.x - other.width,
        right: other.x - x - width,
        top: y - other.y - other.height,
        bottom: other.y - y - height,
      };
      const [near, ...more] = (["left", "right", "top", "bottom"] as const).filter((own) => gaps[own] > -2);
      if (near && more.length === 0) pads[near] = Math.min(pads[near], Math.floor(gaps[near] / 2));
    }
    const { left, right, top, bottom } = pads;
    return {
      ...one,
      target: snapOut({ x: x - left, y: y - top, width: width + left + right, height: height + top + bottom }),
    };
  });
}

/** Undefined if almost none of the target is in view. */
function boxOnStage({ box }: Annotation, { layout: { surface }, view }: OverlayContext): Rect | undefined {
  if (!box || (shareOf(box, [view]) < 0.4 && shareOf(view, [box]) < 0.1)) return undefined;
  const factor = surface.width / view.width;
  const { x, y, width, height } = intersect(box, view);
  return {
    x: surface.x + (x - view.x) * factor,
    y: surface.y + (y - view.y) * factor,
    width: width * factor,
    height: height * factor,
  };
}

function labelSpaceOf(
  { layout: { size, glass, surface, top }, view, labels: { ink }, floor }: OverlayContext,
  { frame }: StageLook,
): Omit<LabelSpace, "targets" | "mayGrow"> {
  const bar = { ...glass, height: top - 8 - glass.y };
  const factor = view.width / surface.width;
  function inkIn(box: Rect): number {
    const area = box.width * box.height;
    const onBar = frame === "none" ? 0 : BAR_INK * shareOf(box, [bar]) * area;
    if (!ink) return onBar;
    const { grain, data } = ink;
    const [left, upper] = [
      (view.x + (box.x - surface.x) * factor) / grain.width,
      (view.y + (box.y - surface.y) * factor) / grain.height,
    ];
    const [right, lower] = [left + (box.width * factor) / grain.width, upper + (box.height * factor) / grain.height];
    const covered = (at: number, from: number, to: number): number => Math.min(at + 1, to) - Math.max(at, from);
    let sum = 0;
    for (let y = Math.max(0, Math.floor(upper)); y < Math.min(ink.height, lower); y++)
      for (let x = Math.max(0, Math.floor(left)); x < Math.min(ink.width, right); x++)
        if (data[y * ink.width + x]) sum += covered(x, left, right) * covered(y, upper, lower);
    return onBar + (sum * grain.width * grain.height) / factor ** 2;
  }
  // A window's buttons are at one end of its bar.
  const buttons = [bar.x, bar.x + bar.width - BUTTONS].map((x) => ({ ...bar, x, width: BUTTONS }));
  return {
    window: glass,
    stage: wholeOf(size),
    obstacles: [
      { x: 0, y: size.height - floor, width: size.width, height: floor },
      ...(frame === "browser" ? [bar] : frame === "none" ? [] : buttons),
    ],
    inkIn,
  };
}
