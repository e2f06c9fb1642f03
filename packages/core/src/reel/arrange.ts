import type { ReelScene } from "@teasr/config";
import { type Rect, type Size, scaleRect, wholeOf } from "@teasr/encoder/frame";
import type { Film } from "@teasr/render";

const GAP = 24;

/** A part's finished film, and where it stands in the reel. */
export interface PlacedPart {
  film: Film;
  place: Rect;
  /** The area of the film that shows, without any margin that it shares with a neighbour. */
  kept: Rect;
  start: number;
  duration: number;
}

export function arrange(
  { layout, viewport, scale, isTogether }: ReelScene,
  films: { film: Film; duration: number; scale: number; margin: number }[],
): { size: Size; placed: PlacedPart[] } {
  const sizes = films.map(({ film, scale: own }) => scaleRect(wholeOf(film.size), scale / own));
  // Parts that play together stand one margin apart, and not two.
  const shared = isTogether ? Math.min(...films.map(({ margin }) => margin)) : 0;
  const gap = (shared >= GAP ? -shared : GAP) * scale;
  const lengthOf = (side: keyof Size, isAlong: boolean): number =>
    isAlong ? sizes.reduce((sum, size) => sum + size[side] + gap, -gap) : Math.max(...sizes.map((size) => size[side]));
  const [isRow, isColumn] = [layout === "row", layout === "column"];
  const needed = { width: lengthOf("width", isRow), height: lengthOf("height", isColumn) };
  const room = viewport.chosen ? scaleRect(wholeOf(viewport), scale) : needed;
  const shrinkFor = ({ width, height }: Size): number => Math.min(1, room.width / width, room.height / height);
  const edgeOf = (side: keyof Size): number => (room[side] - needed[side] * shrinkFor(needed)) / 2;
  let [left, top, start] = [edgeOf("width"), edgeOf("height"), 0];
  const placed = films.map(({ film, duration }, index): PlacedPart => {
    const own = sizes[index] as Rect;
    const shrink = shrinkFor(layout === "sequence" ? own : needed);
    const [width, height] = [Math.max(1, Math.round(own.width * shrink)), Math.max(1, Math.round(own.height * shrink))];
    // A shadow falls downwards, so the upper window keeps more of the margin.
    const overlap = Math.round(Math.max(0, -gap) * shrink);
    const given = Math.round(overlap * (isRow ? 0.5 : 0.25));
    const [before, after] = [index > 0 ? overlap - given : 0, index < films.length - 1 ? given : 0];
    const kept = isRow
      ? { x: before, y: 0, width: width - before - after, height }
      : { x: 0, y: before, width, height: height - before - after };
    const part = {
      kept,
      film,
      duration,
      start,
      place: {
        x: Math.round(isRow ? left : (room.width - width) / 2),
        y: Math.round(isColumn ? top : (room.height - height) / 2),
        width,
        height,
      },
    };
    [left, top] = [left + width + gap * shrink, top + height + gap * shrink];
    start += layout === "sequence" ? duration : 0;
    return part;
  });
  return { size: { width: Math.round(room.width), height: Math.round(room.height) }, placed };
}
