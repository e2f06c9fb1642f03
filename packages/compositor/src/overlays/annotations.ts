import { intersect, type Rect, snapOut, wholeOf } from "@teasr/encoder/frame";
import { type Cue, cuesOf, type Motion, type Point } from "../cues.ts";
import { inset } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import type { Annotation, StageLook } from "../look.ts";
import {
  drawArrow,
  drawBox,
  drawLeader,
  drawPlate,
  drawShade,
  type FigureGroup,
  localOf,
  plateOf,
  withHalo,
} from "./annotation-shapes.ts";
import type { Overlay, OverlayContext, Sprite } from "./overlay.ts";
import { boxAt, choosePlacement, type LabelPlacement, type LabelSpace, linkOf, shareOf } from "./placement.ts";

const [GAP, ARROW_GAP] = [7, 54];
/** A title bar is mostly empty, but a label looks out of place on it. */
const BAR_INK = 0.2;
const BUTTONS = 76;

/** Draws the annotations that each picture brings with it. The cues only say when they come and go. */
export function annotationOverlay(graphics: Graphics, cues: Cue[], { isDark, frame }: StageLook): Overlay {
  const timed = cuesOf(cues, "annotate");
  const placements = new Map<number, LabelPlacement>();

  function spritesAt(context: OverlayContext): Sprite[] {
    const { time, layout, labels } = context;
    const { annotations = [] } = labels;
    if (annotations.length === 0) return [];
    const progressOf = (cue: Cue | undefined): number =>
      cue && cue.until > cue.at ? 1 - (1 - Math.max(0, Math.min(1, (time - cue.at) / (cue.until - cue.at)))) ** 3 : 1;
    const arrival = ({ id }: Annotation): number => progressOf(timed.find((cue) => cue.id === id));
    const leaving = timed.find(({ id, at, until }) => id === undefined && time >= at && time < until);
    const spriteOf = (drawing: FigureGroup, opacity: number): Sprite => {
      const { bounds, figures } = localOf(isDark ? drawing : withHalo(drawing));
      const left = leaving ? 1 - progressOf(leaving) : 1;
      return { ...bounds, key: JSON.stringify(figures), opacity: opacity * left, figures: () => figures };
    };

    const around = labelSpaceOf(context, frame === "browser");
    const shown = annotations.flatMap((one) => {
      const target = targetOf(one, context);
      return target ? [{ ...one, target }] : [];
    });
    around.obstacles.push(...shown.map(({ target }) => target));
    const lights = shown.filter(({ style }) => style === "spotlight");
    const holes = lights.map(({ target }) => target);
    const marks = lights.length > 0 ? [spriteOf(drawShade(layout, holes), Math.max(...lights.map(arrival)))] : [];
    const plates: Sprite[] = [];
    // Text is sized by the picture's width alone, since a reader scrolls a tall picture and does not shrink it.
    const size = Math.round(Math.max(13, Math.min(20, 10 + layout.surface.width / 200)));
    const numbered = annotations.filter(({ style }) => style === "number").map(({ id }) => id);

    for (const one of shown) {
      const { id, style, label, target } = one;
      const [progress, isArrow] = [arrival(one), style === "arrow"];
      if (!isArrow && style !== "spotlight")
        marks.push(spriteOf(drawBox(inset(target, -10 * (1 - progress))), progress));
      if (!label && !isArrow && style !== "number") continue;
      const plate = plateOf(graphics, label, numbered.indexOf(id) + 1 || undefined, size, around.stage.width);
      const place = choosePlacement(
        plate,
        target,
        { gap: isArrow ? ARROW_GAP : GAP, isArrow },
        around,
        placements.get(id),
      );
      placements.set(id, place);
      const box = boxAt(place, plate, target, around);
      around.obstacles.push(box);
      const link = linkOf(inset(box, Math.min(4, box.width / 2)), target);
      if (isArrow) marks.push(spriteOf(drawArrow(link, 0.4 + 0.6 * progress), progress));
      else if (place.gap > GAP || (place.across && place.down))
        marks.push(spriteOf(drawLeader(one.isSnug ? underlining(link, box, target) : link), progress));
      if (label || !isArrow) plates.push(spriteOf(drawPlate(plate, box), progress));
    }
    return [...marks, ...plates];
  }

  return { motions: timed.map(({ at, until }): Motion => [at, until]), spritesAt };
}

/** Moves a horizontal leader line under the row's text, which it would otherwise strike out. */
function underlining([from, to]: [Point, Point], label: Rect, target: Rect): [Point, Point] {
  const y = Math.min(target.y + target.height - 1, label.y + label.height - 3);
  return from.y === to.y
    ? [
        { ...from, y },
        { ...to, y },
      ]
    : [from, to];
}

/** An annotation's target on the stage, slightly padded. Undefined if almost none of it is in view. */
function targetOf({ box, isSnug }: Annotation, { layout, view }: OverlayContext): Rect | undefined {
  if (!box || (shareOf(box, [view]) < 0.4 && shareOf(view, [box]) < 0.1)) return undefined;
  const { surface } = layout;
  const factor = surface.width / view.width;
  const { x, y, width, height } = intersect(box, view);
  const own = {
    x: surface.x + (x - view.x) * factor,
    y: surface.y + (y - view.y) * factor,
    width: width * factor,
    height: height * factor,
  };
  // A line of text may have others close above and below it.
  const [side, air] = isSnug ? [2, 0] : [4, height < 26 ? 2 : 5];
  const padded = { x: own.x - side, y: own.y - air, width: own.width + 2 * side, height: own.height + 2 * air };
  return intersect(snapOut(padded), inset(intersect(layout.glass, { ...layout.glass, y: surface.y - 4 }), 2));
}

function labelSpaceOf(
  { layout: { size, glass, surface }, view, labels: { ink }, floor }: OverlayContext,
  isBarFull: boolean,
): LabelSpace {
  const bar = { ...glass, height: surface.y - 8 - glass.y };
  const factor = view.width / surface.width;
  function inkIn(box: Rect): number {
    const onBar = BAR_INK * shareOf(box, [bar]);
    if (!ink) return onBar;
    const { grain, data } = ink;
    const grains = snapOut({
      x: (view.x + (box.x - surface.x) * factor) / grain.width,
      y: (view.y + (box.y - surface.y) * factor) / grain.height,
      width: (box.width * factor) / grain.width,
      height: (box.height * factor) / grain.height,
    });
    const { x, y, width, height } = intersect(grains, wholeOf(ink));
    let sum = 0;
    for (let row = y; row < y + height; row++)
      for (const one of data.subarray(row * ink.width + x, row * ink.width + x + width)) sum += one;
    return onBar + sum / Math.max(1, grains.width * grains.height);
  }
  return {
    room: glass,
    stage: wholeOf(size),
    // A window's buttons are at one end of its bar.
    obstacles: [
      { x: 0, y: size.height - floor, width: size.width, height: floor },
      ...(isBarFull ? [bar] : [bar.x, bar.x + bar.width - BUTTONS].map((x) => ({ ...bar, x, width: BUTTONS }))),
    ],
    inkIn,
  };
}
