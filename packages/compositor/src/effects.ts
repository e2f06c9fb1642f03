import type { Rect, Size } from "@teasr/encoder/frame";
import { Camera } from "./camera.ts";
import { type Cue, type CueOf, cuesOf, indexAt, type Motion } from "./cues.ts";
import type { Graphics } from "./graphics.ts";
import type { Layout } from "./layout.ts";
import type { Labels, StageLook } from "./look.ts";
import { annotationOverlay } from "./overlays/annotations.ts";
import { captionOverlay } from "./overlays/captions.ts";
import { keysOverlay } from "./overlays/keys.ts";
import type { Overlay, Sprite } from "./overlays/overlay.ts";
import { pointerOverlay } from "./overlays/pointer.ts";
import { watermarkOverlay } from "./overlays/watermark.ts";

export interface CueTrack {
  cues: Cue[];
  duration: number;
  fps: number;
}

/** All that a film's cues add to its pictures, as a function of time. */
export class Effects {
  readonly camera: Camera;
  readonly transitions: CueOf<"transition">[];
  private readonly overlays: Overlay[];
  private readonly annotations: Overlay;
  private readonly always: Overlay[];
  private readonly cards: CueOf<"card">[];
  private readonly motions: { at: number; until: number }[] = [];
  private readonly interval: number;

  /** `size` is the surface's, at scale 1. */
  constructor(graphics: Graphics, look: StageLook, { cues, duration, fps }: CueTrack, size: Size) {
    this.interval = 1000 / fps;
    this.camera = new Camera(cues, size, look.zoom, duration);
    [this.transitions, this.cards] = [cuesOf(cues, "transition"), cuesOf(cues, "card")];
    this.always = look.watermark ? [watermarkOverlay(graphics, look, look.watermark)] : [];
    this.annotations = annotationOverlay(graphics, cues, look);
    this.overlays = [
      ...(look.captions === false ? [] : [captionOverlay(graphics, cues)]),
      ...(look.keys === "off" ? [] : [keysOverlay(graphics, cues, look.keys === "all")]),
      ...(look.pointer ? [pointerOverlay(cues, look.pointer, look.accent)] : []),
    ];
    const blends = this.transitions.map(({ at, until }): Motion => [at, until]);
    for (const [at, until] of [
      ...this.camera.motions,
      ...blends,
      ...[this.annotations, ...this.overlays].flatMap(({ motions }) => motions),
    ].sort((a, b) => a[0] - b[0])) {
      const last = this.motions.at(-1);
      if (last && at <= last.until) last.until = Math.max(last.until, until);
      else this.motions.push({ at, until });
    }
  }

  /** When the last effect comes to rest. */
  get end(): number {
    return this.motions.at(-1)?.until ?? 0;
  }

  spritesAt(time: number, layout: Layout, view: Rect, labels: Labels): Sprite[] {
    const context = { time, layout, view, labels, floor: 0 };
    const isCard = this.cards.some(({ at, until }) => time >= at - 1e-6 && time < until - 1e-6);
    const above = [...this.always, ...(isCard ? [] : this.overlays)].flatMap((overlay) => overlay.spritesAt(context));
    // Annotations are placed last, to avoid a caption, but drawn first, so that a spotlight dims only the surface.
    return [...(isCard ? [] : this.annotations.spritesAt(context)), ...above];
  }

  /** Cuts the time that one picture shows into frames: many while an effect moves, and one while none does. */
  *slices(from: number, to: number): Generator<{ time: number; duration: number }> {
    const { motions, interval } = this;
    for (let time = from; time < to; ) {
      const index = indexAt(motions, time);
      const isMoving = time < (motions[index]?.until ?? 0) - 1e-6;
      const wanted = Math.max(time + interval, isMoving ? 0 : (motions[index + 1]?.at ?? to));
      const end = wanted > to - interval / 2 ? to : wanted;
      yield { time, duration: end - time };
      time = end;
    }
  }
}
