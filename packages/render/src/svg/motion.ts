import { type SvgAnimations, SvgTrack, short } from "@teasr/cells";
import { type CueOf, ease, type Sprite } from "@teasr/compositor";
import type { Rect, Size } from "@teasr/encoder/frame";

const TRANSITION_STEPS = 12;

/** Moves and fades each sprite as one element, however many frames it is in. */
export class SpriteTracks {
  /** From back to front. */
  private readonly all: { key: string; markup: string; track: SvgTrack; last: Sprite | undefined }[] = [];

  constructor(
    private readonly frame: number,
    private readonly draw: (sprite: Sprite) => string,
  ) {}

  add(sprites: Sprite[], time: number): void {
    const styleOf = ({ x, y }: Sprite, opacity: number): string =>
      `opacity:${short(opacity)};transform:translate(${Math.round(x)}px,${Math.round(y)}px)`;
    const shown = new Set<(typeof this.all)[number]>();
    let place = -1;
    for (const sprite of sprites) {
      const found = this.all.findIndex((one) => one.key === sprite.key && !shown.has(one));
      const track = (): SvgTrack => new SvgTrack().to(styleOf(sprite, 0), 0);
      if (found < 0)
        this.all.splice(place + 1, 0, { key: sprite.key, markup: this.draw(sprite), track: track(), last: undefined });
      place = found < 0 ? place + 1 : found;
      const own = this.all[place] as (typeof this.all)[number];
      own.track.to(styleOf(sprite, sprite.opacity), time, own.last && time - this.frame);
      own.last = sprite;
      shown.add(own);
    }
    for (const one of this.all) {
      if (!one.last || shown.has(one)) continue;
      one.track.to(styleOf(one.last, 0), time);
      one.last = undefined;
    }
  }

  render(animations: SvgAnimations): string {
    return this.all.map(({ track, markup }) => animations.play(track, markup)).join("\n");
  }
}

/** The CSS that makes a view fill the surface. */
export function cameraStyle(view: Rect, { width }: Size): string {
  const factor = width / view.width;
  if (factor === 1) return "transform:none";
  return `transform:matrix(${[factor, 0, 0, factor, -view.x * factor, -view.y * factor].map((own) => short(own, 4))})`;
}

/** `content`, with the picture before each transition giving way to it. `before` must be opaque. */
export function withTransitions(
  content: string,
  transitions: (CueOf<"transition"> & { before: string })[],
  { width, height }: Size,
  animations: SvgAnimations,
): string {
  const styleOf = (x: number, y: number, opacity: number): string =>
    `opacity:${short(opacity)};transform:translate(${short(x)}px,${short(y)}px)`;
  const [coming, blur] = [new SvgTrack().to(styleOf(0, 0, 1), 0), new SvgTrack().to("filter:none", 0)];
  const leaving = transitions.map(({ at, until, style, before }) => {
    const [across, down] = [style === "slide-left" ? width : 0, style === "slide-up" ? height : 0];
    const track = new SvgTrack().to(styleOf(0, 0, 0), 0);
    for (let step = 0; step <= TRANSITION_STEPS; step++) {
      const [progress, length] = [step / TRANSITION_STEPS, (until - at) / TRANSITION_STEPS];
      const [share, time] = [ease(progress), at + step * length];
      const from = step ? time - length : undefined;
      track.to(styleOf(-across * share, -down * share, across || down ? 1 : 1 - share), time, from);
      coming.to(styleOf(across * (1 - share), down * (1 - share), 1), time, from);
      if (style === "blur")
        blur.to(
          step % TRANSITION_STEPS
            ? `filter:blur(${short((Math.sin(Math.PI * progress) * width) / 110)}px)`
            : "filter:none",
          time,
          from,
        );
    }
    return animations.play(track.to(styleOf(-across, -down, 0), until + 1), before);
  });
  const all = (coming.stops.length > 1 ? animations.play(coming, content) : content) + leaving.join("");
  return blur.stops.length > 1 ? animations.play(blur, all) : all;
}
