import type { Rect, Size } from "@teasr/encoder/frame";
import type { Point } from "../cues.ts";
import { inset } from "../figures.ts";
import type { Annotation } from "../look.ts";
import { clashOf, costOf, isLarge, type LabelSpace, type LabelTarget } from "./label-cost.ts";

/** Where a label stands from its target: on which side, how far along that, and how far off. */
interface BesideTarget {
  across: -1 | 0 | 1;
  down: -1 | 0 | 1;
  along: number;
  gap: number;
  /** How far out it may go: to the window's edge, into the picture's margin, or beyond the picture. */
  reach: keyof typeof REACH_COSTS;
}

/** A place in its target is in shares of the room that it has there. */
export type LabelPlacement = BesideTarget | { inside: Point };

type Direction = [BesideTarget["across"], BesideTarget["down"], along: number];
/** A placement, and how much less it is liked than the best. */
type Candidate = [place: LabelPlacement, cost: number];

export const GAP = 7;
const ARROW_GAP = 54;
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
const FARTHER = [0, 17, 34, 56, 80, 104, 128, 152, 184, 220, 270, 330];
/** A picture grows only where a label would otherwise cover a few words, or its target's name. */
const REACH_COSTS = { window: 0, margin: 25, beyond: 150 };
const [EDGE, INSIDE_EDGE] = [6, 8];

/** A label's box at a placement, moved inwards where it would cross the edge of its reach. */
export function boxAt(place: LabelPlacement, { width, height }: Size, target: Rect, space: LabelSpace): Rect {
  const reach = "inside" in place ? "window" : place.reach;
  const outer = { window: space.window, margin: space.stage, beyond: inset(space.stage, -1000) }[reach];
  // A picture that is hardly higher than the label has no room for a wide edge.
  const bounds = inset(outer, "inside" in place || outer.height < 3 * height ? 2 : EDGE);
  const startOf = (axis: "x" | "y", length: keyof Size, own: number): number => {
    const [from, spare] = [target[axis], target[length] - own];
    const within = (wanted: number): number =>
      Math.round(Math.max(bounds[axis], Math.min(bounds[axis] + bounds[length] - own, wanted)));
    if ("inside" in place) {
      const edge = Math.min(INSIDE_EDGE, spare / 2);
      return within(from + edge + (spare - 2 * edge) * place.inside[axis]);
    }
    const [side, gap] = [axis === "x" ? place.across : place.down, place.gap * (place.across && place.down ? 0.75 : 1)];
    return within(side < 0 ? from - gap - own : side > 0 ? from + target[length] + gap : from + spare * place.along);
  };
  return { x: startOf("x", "width", width), y: startOf("y", "height", height), width, height };
}

/** The last place is kept while it is clear, so that a label does not hop about as its target moves. */
export function choosePlacement(
  size: Size,
  mark: LabelTarget,
  space: LabelSpace,
  last: LabelPlacement | undefined,
): LabelPlacement {
  if (last && clashOf(boxAt(last, size, mark.target, space), "inside" in last, mark, space) === 0) return last;
  let best = { cost: Number.POSITIVE_INFINITY, place: last as LabelPlacement };
  for (const [place, own] of [...placesInside(size, mark), ...placesBeside(size, mark, space)]) {
    const cost =
      own < best.cost ? own + costOf(boxAt(place, size, mark.target, space), "inside" in place, mark, space) : own;
    if (cost < best.cost) best = { cost, place };
  }
  return best.place;
}

/** From the top left, row by row. A spotlight's label stands best on its shade, and that of a menu bar beside it. */
function placesInside(size: Size, { target, style, side }: LabelTarget): Candidate[] {
  const [isRoomy, isStrip] = [
    isLarge(target, size),
    target.width >= 4 * size.width && target.height >= size.height / 2,
  ];
  if (side ? side !== "inside" : style === "arrow" || !(isRoomy || isStrip)) return [];
  const least = style === "spotlight" || !isRoomy ? 60 : 0;
  const sharesOf = (spare: number, most: number): number[] => {
    const count = Math.max(1, Math.min(most, Math.round(spare / 6)));
    return Array.from({ length: count + 1 }, (_, index) => index / count);
  };
  const offEdge = (share: number): number => (share > 0 && share < 1 ? 4 : 0);
  return sharesOf(target.height - size.height, 80).flatMap((y) =>
    sharesOf(target.width - size.width, 12).map(
      (x): Candidate => [{ inside: { x, y } }, least + 3 * x + 14 * y + offEdge(x) + offEdge(y)],
    ),
  );
}

function placesBeside(size: Size, { target, style, side }: LabelTarget, { mayGrow }: LabelSpace): Candidate[] {
  const isArrow = style === "arrow";
  const directions = isArrow
    ? [...CORNERS, ...SIDES.toSorted((a, b) => Math.abs(a[2] - 0.5) - Math.abs(b[2] - 0.5))]
    : [...SIDES, ...CORNERS];
  // Beside a large target, a label is more easily taken for a neighbour's.
  const least = !isArrow && style !== "spotlight" && isLarge(target, size) ? 40 : 0;
  const reaches = (["window", "margin", "beyond"] as const).slice(0, mayGrow ? 3 : 2);
  return reaches.flatMap((reach) =>
    FARTHER.flatMap((farther) =>
      directions.flatMap(([across, down, along], rank): Candidate[] =>
        isOn(side, across, down)
          ? [
              [
                { across, down, along, gap: (isArrow ? ARROW_GAP : GAP) + farther, reach },
                least + 0.6 * rank + (farther && 6 + 0.24 * farther) + REACH_COSTS[reach],
              ],
            ]
          : [],
      ),
    ),
  );
}

function isOn(side: Annotation["side"], across: number, down: number): boolean {
  return (
    !side ||
    side === (across && down ? undefined : down ? (down < 0 ? "top" : "bottom") : across < 0 ? "left" : "right")
  );
}
