import { type SvgAnimations, type SvgDefinitions, SvgTrack, short } from "@teasr/cells";
import { holds, inset } from "@teasr/compositor";
import { intersect, type Rect } from "@teasr/encoder/frame";
import type { Drawing, Stroke } from "@teasr/take";
import { clipped, sharedMarkupOf } from "./strokes.ts";

export interface PageState extends Pick<Drawing, "strokes" | "scrollers"> {
  /** When the change into this state starts, and when it ends. */
  from: number;
  at: number;
  /** What is fixed or sticky, even where a tile has taken its place. */
  pinned: Rect[];
}

/** A picture stays this long under the next, so that no frame falls between the two. */
export const OVERLAP_MS = 1;

/**
 * Animates the change between two states, if that is a scroll. The first slides out, and the second supplies the new
 * strip.
 * Over a fixed element the whole first state is drawn, since only whole states have been checked against a screenshot.
 */
export function animateScroll(
  before: PageState,
  after: PageState,
  defs: SvgDefinitions,
  animations: SvgAnimations,
): string | undefined {
  const [moved] = after.scrollers.flatMap(({ id, x, y, box }) => {
    const old = before.scrollers.find((one) => one.id === id);
    return old && (old.x !== x || old.y !== y) ? [{ box, dx: x - old.x, dy: y - old.y }] : [];
  });
  if (!moved || (moved.dx && moved.dy)) return undefined;
  const { box, dx, dy } = moved;
  const keyOf = ({ markup, mayStay, box: own }: Stroke): string => (mayStay ? JSON.stringify(own) : markup);
  const [old, fresh] = [new Set(before.strokes.map(keyOf)), new Set(after.strokes.map(keyOf))];
  const isGround = (own: Rect): boolean => holds(inset(own, -1), box);
  const stays = (stroke: Stroke): boolean =>
    old.has(keyOf(stroke)) &&
    fresh.has(keyOf(stroke)) &&
    (stroke.mayStay || !holds(inset(box, -1), stroke.box) || isGround(stroke.box));
  const first = after.strokes.findIndex((stroke) => !stays(stroke));
  const over = after.strokes.slice(first).filter(stays);
  const pinned = new Set(before.pinned.map((own) => JSON.stringify(own)));
  const standing = [...over.map((one) => one.box), ...after.pinned.filter((own) => pinned.has(JSON.stringify(own)))];
  const fixed = outermost(standing.filter((own) => !isGround(own)).map((own) => intersect(own, box)));

  // Neither state holds what a fixed bar covers, so the second must also supply what scrolls out from under the bar.
  const [axis, length, breadth] = dy ? (["y", "height", "width"] as const) : (["x", "width", "height"] as const);
  const [distance, isForward] = [Math.abs(dx + dy), dx + dy > 0];
  const gapOf = (own: Rect): number =>
    isForward ? box[axis] + box[length] - own[axis] - own[length] : own[axis] - box[axis];
  const bar = Math.max(0, ...fixed.map((own) => (gapOf(own) < 1 && own[breadth] > box[breadth] / 2 ? own[length] : 0)));
  if (first < 0 || distance + bar > box[length]) return undefined;
  const endOf = (size: number, isLast: boolean): Rect => ({
    ...box,
    [axis]: box[axis] + (isLast ? box[length] - size : 0),
    [length]: size,
  });

  const draw = (strokes: Stroke[]): string => sharedMarkupOf(strokes, defs);
  const moves = (one: Stroke): boolean => !stays(one) && !(one.mayStay && fixed.some((own) => holds(own, one.box)));
  const leaving = clipped([endOf(box[length] - bar, !isForward)], draw(before.strokes.filter(moves)), defs);
  const coming = clipped([endOf(distance + bar + 1, isForward)], draw(after.strokes.filter(moves)), defs);
  const way = new SvgTrack()
    .to("transform:none", 0)
    .to(`transform:translate(${short(-dx)}px,${short(-dy)}px)`, after.at, after.from);
  const both = `${leaving}<g transform="translate(${short(dx)} ${short(dy)})">${coming}</g>`;
  const layers = [
    draw(after.strokes.slice(0, first)),
    clipped([box], animations.play(way, both), defs),
    draw(over),
    fixed.length > 0 ? clipped(fixed, draw(before.strokes), defs) : "",
  ];
  const shown = new SvgTrack()
    .to("opacity:0", 0)
    .to("opacity:1", after.from)
    .to("opacity:0", after.at + OVERLAP_MS);
  return animations.play(shown, layers.join(""));
}

function outermost(boxes: Rect[]): Rect[] {
  const kept: Rect[] = [];
  for (const box of boxes.toSorted((a, b) => b.width * b.height - a.width * a.height))
    if (box.width * box.height > 0 && !kept.some((one) => holds(one, box))) kept.push(box);
  return kept;
}
