import { intersect, isEmpty, type Rect, type Size } from "@teasr/encoder/frame";
import type { Point } from "../cues.ts";
import { holds, inset } from "../figures.ts";
import type { Annotation } from "../look.ts";

export interface LabelSpace {
  /** The window's content, and the whole picture. */
  window: Rect;
  stage: Rect;
  mayGrow: boolean;
  targets: Rect[];
  /** The frame's controls, a caption, and labels that have their places. */
  obstacles: Rect[];
  /** How many square pixels of a box have something on them. */
  inkIn(box: Rect): number;
}

/** An annotation, with its target's box on the stage. */
export type LabelTarget = Annotation & { target: Rect };

/** A control's name stands this far to its side at most, or just above it. */
const NAME_REACH = { across: 170, up: 24 };
const ARROW_LENGTH = 27;
export const LARGE_AREA = 25_000;

/** Whether a target is a region or a bar, with room for its label and much else. */
export function isLarge(target: Rect, label: Size): boolean {
  const [across, down] = [target.width / label.width, target.height / label.height];
  const isBar = across >= 6 && down >= 1.7;
  return areaOf(target) >= LARGE_AREA && (isBar || (target.width >= label.width + 16 && down >= 4));
}

/** How much of a label lies where none may. */
export function clashOf(box: Rect, isInside: boolean, mark: LabelTarget, space: LabelSpace): number {
  const { target, style } = mark;
  const controls = space.targets.filter((other) => other !== target && !isLarge(other, box));
  const own = isInside ? 0 : shareOf(box, [inset(target, style === "arrow" ? -ARROW_LENGTH : 0)]);
  const isCut = box.width > space.stage.width || box.height > space.stage.height;
  return shareOf(inset(box, -2), [...space.obstacles, ...controls]) + own + Number(isCut && !space.mayGrow);
}

/** How bad a place is for a label. A hundred is about one word covered. */
export function costOf(box: Rect, isInside: boolean, mark: LabelTarget, space: LabelSpace): number {
  const { target } = mark;
  const [clash, padded] = [clashOf(box, isInside, mark, space), inset(box, -2)];
  const { across, up } = NAME_REACH;
  const names = isLarge(target, box)
    ? [{ ...target, y: target.y - up, width: across, height: 3 * up }]
    : [
        { ...target, x: target.x - across, width: target.width + 2 * across },
        { ...target, y: target.y - up, width: Math.max(target.width, across / 2), height: up },
      ];
  const onName = names.map((name) => intersect(padded, name)).filter((part) => !isEmpty(part));
  const covering =
    7 * Math.sqrt(space.inkIn(padded)) + 9 * Math.sqrt(onName.reduce((sum, part) => sum + space.inkIn(part), 0));
  const own = distanceOf(box, target);
  const confusion = othersOf(target, space).reduce((sum, other) => {
    const lead = distanceOf(box, other) - own;
    if (lead < 0) return sum + (isLarge(other, box) ? 250 : 400);
    return sum + (isLarge(other, box) ? 0 : 30 * Math.max(0, 1 - lead / 20));
  }, 0);
  const crossing = isInside
    ? 0
    : crossingOf(leaderOf(box, mark, space), target, space) * (mark.style === "arrow" ? 2 : 1);
  return (clash && 600 + 1000 * clash) + covering + confusion + crossing;
}

/** The ends of the line from a label to its target. A level one runs under or over the row's text where it would strike that out. */
export function leaderOf(box: Rect, { target, style }: LabelTarget, space: LabelSpace): [Point, Point] {
  const [from, to] = linkOf(inset(box, Math.min(4, box.width / 2)), target);
  if (from.y !== to.y || style === "arrow") return [from, to];
  const inkAt = (y: number): number =>
    space.inkIn({
      x: Math.min(from.x, to.x) + 4,
      y: y - 1,
      width: Math.max(1, Math.abs(to.x - from.x) - 8),
      height: 2,
    });
  const [under, over] = [
    Math.min(target.y + target.height - 1, box.y + box.height - 3),
    Math.max(target.y + 1, box.y + 3),
  ];
  const y = [from.y, under, over].reduce((best, own) => (inkAt(own) < inkAt(best) ? own : best));
  return [
    { ...from, y },
    { ...to, y },
  ];
}

/** How much of a box the others cover. */
export function shareOf(box: Rect, others: Rect[]): number {
  return others.reduce((sum, other) => sum + areaOf(intersect(box, other)), 0) / Math.max(1, areaOf(box));
}

export function distanceOf(a: Rect, b: Rect): number {
  const gap = (from: number, length: number, other: number, otherLength: number): number =>
    Math.max(0, from - other - otherLength, other - from - length);
  return Math.hypot(gap(a.x, a.width, b.x, b.width), gap(a.y, a.height, b.y, b.height));
}

/** A target around this one is no rival: every place near it lies in that too. */
function othersOf(target: Rect, { targets }: LabelSpace): Rect[] {
  return targets.filter((other) => !holds(inset(other, -4), target));
}

function crossingOf([from, to]: [Point, Point], target: Rect, space: LabelSpace): number {
  const count = Math.floor(Math.hypot(to.x - from.x, to.y - from.y) / 4);
  const blocks = [...space.obstacles, ...othersOf(target, space)];
  let [onBlocks, onInk] = [0, 0];
  for (let index = 2; index < count - 1; index++) {
    const [x, y] = [from.x + ((to.x - from.x) * index) / count, from.y + ((to.y - from.y) * index) / count];
    const spot = { x: x - 2, y: y - 1, width: 4, height: 2 };
    [onBlocks, onInk] = [onBlocks + shareOf(spot, blocks), onInk + space.inkIn(spot) / areaOf(spot)];
  }
  return 9 * onBlocks + 22 * Math.sqrt(onInk);
}

/** The middle of what two boxes have side by side, or else their nearest sides. */
function linkOf(from: Rect, to: Rect): [Point, Point] {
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

function areaOf({ width, height }: Size): number {
  return width * height;
}
