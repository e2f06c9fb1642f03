import type { Screen } from "@teasr/cells";
import {
  Compositor,
  type FramePose,
  type Labels,
  planFilm,
  type StageLook,
  type SurfacePicture,
} from "@teasr/compositor";
import { type Bitmap, difference, type Frame, NO_RECT, type Size, wholeOf } from "@teasr/encoder/frame";
import { canRepaint, clipsOf, loopOrder, type Stored, type Take, trimmer } from "@teasr/take";
import type { Renderer } from "./renderer.ts";

const [DECODED_AHEAD, MOST_AHEAD] = [2, 100];

/** All that decides one frame. It takes no pixels to work out. */
export interface PlannedFrame {
  picture: Stored;
  screen: Screen | undefined;
  labels: Labels;
  pose: FramePose;
}

export interface Film {
  size: Size;
  frames: AsyncIterable<Frame>;
}

/** An edited take as frames, in the order that they play. */
export function filmOf(renderer: Renderer, take: Take, fps = renderer.scene.timing.fps): Film {
  const open = (): FrameRenderer => new FrameRenderer(renderer, renderer.largestIn(take), lookOf(renderer, take));
  const first = open();
  async function* frames(): AsyncGenerator<Frame> {
    for (const [index, stretch] of loopOrder(take.duration, renderer.scene.timing.loopOffset).entries()) {
      const trim = trimmer(stretch);
      let hasBegun = false;
      for await (const frame of (index === 0 ? first : open()).render(planFrames(renderer, take, fps))) {
        const duration = trim(frame.duration);
        if (duration <= 0 && hasBegun) break;
        if (duration <= 0) continue;
        yield { ...frame, duration, changed: hasBegun ? frame.changed : wholeOf(frame.bitmap) };
        hasBegun = true;
      }
    }
  }
  return { size: first.size, frames: frames() };
}

export function lookOf(renderer: Renderer, { shots }: Take): StageLook {
  return renderer.lookFor(shots.map(({ picture }) => picture));
}

/** Equal for frames that are drawn alike. */
export function keyOf({ picture, screen, pose }: PlannedFrame): string {
  return JSON.stringify([picture.hash, screen?.cursor, pose]);
}

/** The frames of an edited take, less those that begin before `from`. */
export function* planFrames(renderer: Renderer, take: Take, fps: number, from = 0): Generator<PlannedFrame> {
  const [{ graphics, scene }, look] = [renderer, lookOf(renderer, take)];
  const posesOf = planFilm({ ...take, graphics, look, scale: scene.scale, largest: renderer.largestIn(take), fps });
  let end = 0;
  for (const { picture, duration } of clipsOf(take)) {
    const isPast = end + duration <= from;
    const phases =
      picture.kind === "cells" && !isPast ? renderer.blinking(picture, duration) : [{ duration, screen: undefined }];
    let start = end;
    end += duration;
    for (const { screen, duration: length } of isPast ? [] : phases) {
      const labels = renderer.labelsOf(picture, screen);
      for (const pose of posesOf(renderer.shownSizeOf(picture), labels, start, start + length))
        if (pose.time >= from - 1e-6) yield { picture, screen, labels, pose };
      start += length;
    }
  }
}

/** Draws planned frames in order. A later call to `render` continues the same film. */
export class FrameRenderer {
  readonly size: Size;
  private readonly compositor: Compositor;
  private last: (Pick<PlannedFrame, "picture" | "screen"> & { bitmap: Bitmap }) | undefined;

  constructor(
    readonly renderer: Renderer,
    readonly largest: Size,
    look = renderer.look,
  ) {
    const { graphics, scene } = renderer;
    this.compositor = new Compositor({ graphics, look, scale: scene.scale, largest });
    this.size = this.compositor.size;
  }

  async *render(plans: Iterable<PlannedFrame>): AsyncGenerator<Frame> {
    const queue: { plan: PlannedFrame; decoded?: Promise<Bitmap> }[] = [];
    let [decoding, before] = [0, this.last?.picture];
    const next = async (): Promise<Frame> => {
      const { plan, decoded } = queue.shift() as (typeof queue)[number];
      if (decoded) decoding--;
      const surface = await this.surfaceOf(plan, await decoded);
      return this.compositor.draw(
        { ...surface, labels: plan.labels },
        this.renderer.shownSizeOf(plan.picture),
        plan.pose,
      );
    };
    for (const plan of plans) {
      const isKnown = plan.screen || plan.picture.hash === before?.hash || canRepaint(before, plan.picture);
      const decoded = isKnown ? undefined : this.renderer.decode(plan.picture);
      decoded?.catch(() => {});
      [decoding, before] = [decoding + (decoded ? 1 : 0), plan.picture];
      queue.push({ plan, decoded });
      while (queue.length > 0 && (plan.screen || decoding > DECODED_AHEAD || queue.length > MOST_AHEAD))
        yield await next();
    }
    while (queue.length > 0) yield await next();
  }

  private async surfaceOf(
    { picture, screen }: PlannedFrame,
    decoded: Bitmap | undefined,
  ): Promise<Omit<SurfacePicture, "labels">> {
    const { last } = this;
    const { painter } = this.renderer;
    if (last && (screen ? screen === last.screen : !decoded)) {
      const isSame = screen || picture.hash === last.picture.hash;
      this.last = { ...last, picture };
      const changed = isSame ? NO_RECT : this.renderer.spool.repaint(last.bitmap, last.picture, picture);
      return { bitmap: last.bitmap, changed };
    }
    if (screen?.images) await painter.prepare(screen);
    const painted = screen && painter.paint(screen);
    const bitmap = painted ? painted.bitmap : (decoded as Bitmap);
    this.last = { picture, screen, bitmap };
    if (painted) return { bitmap, changed: last?.bitmap === bitmap ? painted.changed : wholeOf(bitmap) };
    const isAlike = last?.bitmap.width === bitmap.width && last.bitmap.height === bitmap.height;
    return { bitmap, changed: isAlike ? difference(last.bitmap, bitmap) : wholeOf(bitmap) };
  }
}
