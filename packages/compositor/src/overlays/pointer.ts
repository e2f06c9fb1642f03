import { type Cue, cuesOf, indexAt, type Motion, type Point } from "../cues.ts";
import { circle, type Figure, faded } from "../figures.ts";
import type { StageLook } from "../look.ts";
import { glide } from "../motion.ts";
import type { Overlay, OverlayContext, Sprite } from "./overlay.ts";
import { pointerFigures } from "./pointer-shapes.ts";

const RIPPLE_MS = 420;
const TRAIL_MS = 220;
const TRAIL_POINTS = 12;

export function pointerOverlay(
  cues: Cue[],
  { size, color, ripple, trail, highlight, isFinger }: NonNullable<StageLook["pointer"]>,
  lookAccent = "#6366f1",
): Overlay {
  const [moves, clicks, shapes] = [cuesOf(cues, "move"), cuesOf(cues, "click"), cuesOf(cues, "shape")];
  const accent = color ?? lookAccent;

  function pointAt(time: number): Point | undefined {
    const move = moves[Math.max(0, indexAt(moves, time))];
    return move && glide(move.from, move.to, move.until > move.at ? (time - move.at) / (move.until - move.at) : 1);
  }

  function spritesAt({ time, layout: { surface }, view }: OverlayContext): Sprite[] {
    const factor = surface.width / view.width;
    const onStage = ({ x, y }: Point): Point => ({
      x: surface.x + (x - view.x) * factor,
      y: surface.y + (y - view.y) * factor,
    });
    const isInView = ({ x, y }: Point): boolean =>
      x >= view.x && y >= view.y && x <= view.x + view.width && y <= view.y + view.height;
    const around = (key: string, point: Point, reach: number, draw: (middle: number) => Figure[]): Sprite[] => {
      const [{ x, y }, middle] = [onStage(point), Math.ceil(reach)];
      return isInView(point)
        ? [
            {
              key,
              x: x - middle,
              y: y - middle,
              width: 2 * middle,
              height: 2 * middle,
              opacity: 1,
              figures: () => draw(middle),
            },
          ]
        : [];
    };
    const point = pointAt(time);
    if (!point) return [];
    const sprites: Sprite[] = [];
    const path = trail
      ? Array.from(
          { length: TRAIL_POINTS + 1 },
          (_, step) => pointAt(time - (TRAIL_MS * step) / TRAIL_POINTS) as Point,
        ).filter(isInView)
      : [];
    if (path.some(({ x, y }) => Math.hypot(x - point.x, y - point.y) > 1))
      sprites.push(trailSprite(path.map(onStage), accent, size / 4));
    if (highlight)
      sprites.push(
        ...around("highlight", point, size * 1.3, (middle) => [
          { path: circle(middle, middle, size * 1.2), fill: faded(color ?? "#facc15", 0.3) },
        ]),
      );
    const click = clicks[indexAt(clicks, time)];
    const age = click ? Math.round(((time - click.at) / RIPPLE_MS) * 20) / 20 : 1;
    if (click && ripple && age < 1) {
      const radius = size * (0.35 + 0.95 * (1 - (1 - age) ** 3));
      const paint = {
        fill: faded(accent, 0.25 * (1 - age)),
        stroke: faded(accent, 0.9 * (1 - age)),
        strokeWidth: size / 10,
      };
      sprites.push(
        ...around(`ripple ${age}`, click.point, size * 1.5, (middle) => [
          { path: circle(middle, middle, radius), ...paint },
        ]),
      );
    }
    const shape = isFinger ? "finger" : (shapes[indexAt(shapes, time)]?.shape ?? "default");
    const scale = (size / 24) * (click && time < click.until ? 0.86 : 1);
    return [
      ...sprites,
      ...around(`pointer ${shape} ${scale}`, point, size * 1.25, (middle) =>
        pointerFigures(shape, color, { x: middle, y: middle, scale }),
      ),
    ];
  }

  const motions = [
    ...moves.map(({ at, until }): Motion => [at, until + (trail ? TRAIL_MS : 0)]),
    ...clicks.map(({ at, until }): Motion => [at, ripple ? at + RIPPLE_MS : until]),
    ...shapes.map(({ at }): Motion => [at, at]),
  ];
  return { motions: moves.length > 0 ? motions : [], spritesAt };
}

function trailSprite(points: Point[], color: string, thickness: number): Sprite {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x, y] = [Math.floor(Math.min(...xs) - thickness), Math.floor(Math.min(...ys) - thickness)];
  const size = {
    width: Math.ceil(Math.max(...xs) - x + thickness),
    height: Math.ceil(Math.max(...ys) - y + thickness),
  };
  const figures = (): Figure[] =>
    points.slice(1).map((to, step) => ({
      path: `M${(xs[step] as number) - x} ${(ys[step] as number) - y}L${to.x - x} ${to.y - y}`,
      stroke: color.slice(0, 7),
      strokeWidth: thickness * (1 - step / TRAIL_POINTS),
    }));
  return { key: `trail ${xs} ${ys}`, x, y, ...size, opacity: 0.5, figures };
}
