import { type Bitmap, type Frame, type Rect, type Size, wholeOf } from "@teasr/encoder/frame";
import { indexAt, type TransitionStyle } from "./cues.ts";
import { type CueTrack, Effects } from "./effects.ts";
import { blendBetween } from "./filters.ts";
import { copyOf, Lens } from "./lens.ts";
import type { Labels } from "./look.ts";
import type { Sprite } from "./overlays/overlay.ts";
import { SpriteLayer } from "./sprites.ts";
import { layoutFor, Stage, type StageOptions } from "./stage.ts";

const UNIT = { width: 1, height: 1 };

/** A picture of the bare surface. */
export interface SurfacePicture extends Pick<Frame, "bitmap" | "changed"> {
  labels: Labels;
}

/** All that decides one frame, beside its surface. It takes no pixels to work out. */
export interface FramePose {
  time: number;
  duration: number;
  /** In shares of the surface, from 0 to 1. */
  view: Rect;
  isCameraMoving: boolean;
  blend: { index: number; style: TransitionStyle; progress: number } | undefined;
  /** The transition that leaves from this frame. */
  leaves: number | undefined;
  sprites: Sprite[];
}

/** Returns a function that cuts the time for which one picture shows into frames, and gives the pose of each. */
export function planFilm(
  options: StageOptions & CueTrack,
): (size: Size, labels: Labels, from: number, to: number) => Generator<FramePose> {
  const { graphics, look, scale, largest } = options;
  const whole = { width: largest.width / scale, height: largest.height / scale };
  const effects = new Effects(graphics, look, options, whole);
  const { transitions, camera } = effects;
  return function* (size, labels, from, to) {
    const layout = layoutFor(options, size);
    for (const { time, duration } of effects.slices(from, to)) {
      const view = stretched(camera.viewAt(time), whole, UNIT);
      const [index, coming] = [indexAt(transitions, time), indexAt(transitions, time + duration)];
      const { at = 0, until = 0, style = "fade" } = transitions[index] ?? {};
      yield {
        time,
        duration,
        view,
        isCameraMoving: camera.isMovingAt(time),
        blend: time < until - 1e-6 ? { index, style, progress: (time - at) / (until - at) } : undefined,
        leaves: coming > index ? coming : undefined,
        sprites: effects.spritesAt(time, layout, stretched(view, UNIT, layout.surface), labels),
      };
    }
  };
}

/** Draws a film's frames in order, each over the one before. */
export class Compositor {
  readonly size: Size;
  private readonly stage: Stage;
  private readonly lens: Lens;
  private readonly layer: SpriteLayer;
  private departure: { index: number; bitmap: Bitmap } | undefined;
  private wasBlending = false;

  constructor(options: StageOptions) {
    [this.stage, this.lens, this.layer] = [
      new Stage(options),
      new Lens(),
      new SpriteLayer(options.graphics, options.scale),
    ];
    this.size = this.stage.size;
  }

  /** The surface is shown at `size`, however many pixels it has. */
  async draw(
    surface: SurfacePicture,
    size: Size,
    { duration, view, isCameraMoving, blend, leaves, sprites }: FramePose,
  ): Promise<Frame> {
    const { stage, departure } = this;
    const seen = await this.lens.look(surface.bitmap, surface.changed, view, size);
    const from = blend && departure?.index === blend.index ? departure.bitmap : undefined;
    const bitmap = from && blend ? blendBetween(from, seen.bitmap, blend.style, blend.progress) : seen.bitmap;
    const area = stage.show(bitmap, from || this.wasBlending ? wholeOf(bitmap) : seen.changed, surface.labels);
    this.wasBlending = from !== undefined;
    if (leaves !== undefined) this.departure = { index: leaves, bitmap: copyOf(bitmap) };
    return { ...this.layer.show(stage.bitmap, area, sprites), duration, isCameraMoving };
  }
}

function stretched({ x, y, width, height }: Rect, from: Size, to: Size): Rect {
  const [across, down] = [
    (length: number): number => (length / from.width) * to.width,
    (length: number): number => (length / from.height) * to.height,
  ];
  return { x: across(x), y: down(y), width: across(width), height: down(height) };
}

/** The cues of a still: no pointer and no camera, but the caption that was showing. */
export function stillTrack({ caption }: Labels): CueTrack {
  return { cues: caption ? [{ kind: "caption", text: caption, at: 0, until: 0 }] : [], duration: 1, fps: 1 };
}

export function composeStill(surface: Bitmap, labels: Labels, options: Omit<StageOptions, "largest">): Bitmap {
  const { graphics, look, scale } = options;
  const stage = new Stage({ ...options, largest: surface });
  const { layout } = stage;
  const sprites = new Effects(graphics, look, stillTrack(labels), layout.surface).spritesAt(
    0,
    layout,
    wholeOf(layout.surface),
    labels,
  );
  if (sprites.length === 0 && stage.isBare && !look.margin) return surface;
  const changed = stage.show(surface, wholeOf(surface), labels);
  return new SpriteLayer(graphics, scale).show(stage.bitmap, changed, sprites).bitmap;
}
