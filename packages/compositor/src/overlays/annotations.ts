import { type Cue, cuesOf, type Motion } from "../cues.ts";
import { inset } from "../figures.ts";
import type { Graphics } from "../graphics.ts";
import type { Annotation, StageLook } from "../look.ts";
import { placeAnnotations } from "./annotation-layout.ts";
import {
  ACCENT,
  drawArrow,
  drawBox,
  drawLeader,
  drawPlate,
  drawShade,
  type FigureGroup,
  localOf,
  withHalo,
} from "./annotation-shapes.ts";
import type { Overlay, OverlayContext, Sprite } from "./overlay.ts";
import type { LabelPlacement } from "./placement.ts";

/** Draws the annotations that each picture brings with it. The cues only say when they come and go. */
export function annotationOverlay(graphics: Graphics, cues: Cue[], look: StageLook): Overlay {
  const timed = cuesOf(cues, "annotate");
  const placements = new Map<number, LabelPlacement>();

  function spritesAt(context: OverlayContext): Sprite[] {
    const { time, layout, labels } = context;
    if (!labels.annotations?.length) return [];
    const progressOf = (cue: Cue | undefined): number =>
      cue && cue.until > cue.at ? 1 - (1 - Math.max(0, Math.min(1, (time - cue.at) / (cue.until - cue.at)))) ** 3 : 1;
    const arrival = ({ id }: Annotation): number => progressOf(timed.find((cue) => cue.id === id));
    const leaving = timed.find(({ id, at, until }) => id === undefined && time >= at && time < until);
    const spriteOf = (drawing: FigureGroup, opacity: number): Sprite => {
      const { bounds, figures } = localOf(drawing);
      const left = leaving ? 1 - progressOf(leaving) : 1;
      return { ...bounds, key: JSON.stringify(figures), opacity: opacity * left, figures: () => figures };
    };

    const shown = placeAnnotations(graphics, look, context, placements);
    const lights = shown.filter(({ style }) => style === "spotlight");
    const holes = lights.map(({ target }) => target);
    const marks = lights.length > 0 ? [spriteOf(drawShade(layout, holes), Math.max(...lights.map(arrival)))] : [];
    const plates: Sprite[] = [];
    for (const one of shown) {
      const { style, label, target, plate, link, color = look.accent ?? ACCENT } = one;
      const progress = arrival(one);
      const add = (line: FigureGroup): number =>
        marks.push(spriteOf(withHalo(line, color, (labels.colors ?? look.colors).background), progress));
      if (link) add(style === "arrow" ? drawArrow(link, 0.4 + 0.6 * progress, color) : drawLeader(link, color));
      if (style === "box" || style === "number") add(drawBox(inset(target, -10 * (1 - progress)), color));
      if (plate && (label || style !== "arrow")) plates.push(spriteOf(drawPlate(plate, plate.box, color), progress));
    }
    return [...marks, ...plates];
  }

  return { motions: timed.map(({ at, until }): Motion => [at, until]), spritesAt };
}
