import { intersect, type Rect, type Size } from "@teasr/encoder/frame";
import type { Point } from "../cues.ts";
import { inset } from "../figures.ts";

/** Where a label stands from its target: on which side, how far along that, and how far off. */
export interface LabelPlacement {
  across: -1 | 0 | 1;
  down: -1 | 0 | 1;
  along: number;
  gap: number;
  /** Whether it may stand in the picture's margin, outside the window. */
  isOutside: boolean;
}

export interface LabelSpace {
  /** The window's content, and the whole picture. */
  room: Rect;
  stage: Rect;
  /** Targets, and labels that have their places. */
  obstacles: Rect[];
  /** How much of a box has something on it, from 0 to 1. */
  inkIn(box: Rect): number;
}

type Direction = [LabelPlacement["across"], LabelPlacement["down"], along: number];

// Each list has the best first.
const SIDES: Direction[] = [
  [0, -1, 0],
  [0, 1, 0],
  [1, 0, 0.5],
  [-1, 0, 0.5],
  [0, -1, 1],
  [0, 1, 1],
  [0, -1, 0.5],
  [0, 1, 0.5],
  [1, 0, 0],
  [-1, 0, 0],
  [1, 0, 1],
  [-1, 0, 1],
];
const CORNERS: Direction[] = [
  [1, 1, 0],
  [-1, 1, 0],
  [1, -1, 0],
  [-1, -1, 0],
];
const EDGE = 6;

/** A label's box at a placement, moved inwards where it would cross the picture's edge. */
export function boxAt(place: LabelPlacement, size: Size, target: Rect, { room, stage }: LabelSpace): Rect {
  const bounds = inset(place.isOutside ? stage : room, EDGE);
  const gap = place.across && place.down ? place.gap * 0.75 : place.gap;
  const start = (side: number, from: number, length: number, own: number, least: number, all: number): number => {
    const wanted = side < 0 ? from - gap - own : side > 0 ? from + length + gap : from + (length - own) * place.along;
    return Math.round(Math.max(least, Math.min(least + all - own, wanted)));
  };
  return {
    x: start(place.across, target.x, target.width, size.width, bounds.x, bounds.width),
    y: start(place.down, target.y, target.height, size.height, bounds.y, bounds.height),
    width: size.width,
    height: size.height,
  };
}

/** The last place is kept while it is clear, so that a label does not hop about as its target moves. */
export function choosePlacement(
  size: Size,
  target: Rect,
  { gap, isArrow }: { gap: number; isArrow: boolean },
  around: LabelSpace,
  last: LabelPlacement | undefined,
): LabelPlacement {
  const clashOf = (box: Rect): number =>
    shareOf(inset(box, -2), around.obstacles) + shareOf(box, [inset(target, isArrow ? -gap / 2 : 0)]);
  if (last && clashOf(boxAt(last, size, target, around)) === 0) return last;
  const directions = isArrow
    ? [...CORNERS, ...SIDES.toSorted((a, b) => Math.abs(a[2] - 0.5) - Math.abs(b[2] - 0.5))]
    : [...SIDES, ...CORNERS];
  let best = { cost: Number.POSITIVE_INFINITY, place: last as LabelPlacement };
  for (const isOutside of [false, true]) {
    for (const [tier, farther] of [0, 34, 80, 150].entries()) {
      for (const [rank, [across, down, along]] of directions.entries()) {
        const place = { across, down, along, gap: gap + farther, isOutside };
        const box = boxAt(place, size, target, around);
        const [clash, way] = [clashOf(box), spotsBetween(...linkOf(box, target))];
        const crossing = way.reduce(
          (sum, spot) => sum + 25 * shareOf(spot, around.obstacles) + 20 * around.inkIn(spot),
          0,
        );
        const covering = 250 * around.inkIn(inset(box, -3));
        // A label beside another target might be read as belonging to that one.
        const crowding =
          60 *
          shareOf(
            inset(box, -20),
            around.obstacles.filter((other) => other !== target),
          );
        const cost =
          (clash && 500 + 1000 * clash) +
          covering +
          crowding +
          crossing +
          0.6 * rank +
          12 * tier +
          (isOutside ? 25 : 0);
        if (cost < best.cost) best = { cost, place };
      }
    }
  }
  return best.place;
}

/** The ends of a line between two boxes: the middle of what they have side by side, or else their nearest sides. */
export function linkOf(from: Rect, to: Rect): [Point, Point] {
  const ends = (a: number, aLength: number, b: number, bLength: number): [number, number] => {
    const [low, high] = [Math.max(a, b), Math.min(a + aLength, b + bLength)];
    return low <= high ? [(low + high) / 2, (low + high) / 2] : a < b ? [high, low] : [low, high];
  };
  const [across, down] = [ends(from.x, from.width, to.x, to.width), ends(from.y, from.height, to.y, to.height)];
  // A corner would point between the target and its neighbour.
  const inwards = down[0] === down[1] ? 0 : Math.sign(across[1] - across[0]) * Math.min(to.width * 0.4, 30);
  return [
    { x: across[0], y: down[0] },
    { x: across[1] + inwards, y: down[1] },
  ];
}

/** Small boxes along a line, short of its ends. */
function spotsBetween(from: Point, to: Point): Rect[] {
  const count = Math.floor(Math.hypot(to.x - from.x, to.y - from.y) / 12);
  return Array.from({ length: Math.max(0, count - 1) }, (_, index) => {
    const share = (index + 1) / count;
    return { x: from.x + (to.x - from.x) * share - 3, y: from.y + (to.y - from.y) * share - 3, width: 6, height: 6 };
  });
}

/** How much of a box the others cover. */
export function shareOf(box: Rect, others: Rect[]): number {
  const areaOf = ({ width, height }: Size): number => width * height;
  return others.reduce((sum, other) => sum + areaOf(intersect(box, other)), 0) / Math.max(1, areaOf(box));
}
