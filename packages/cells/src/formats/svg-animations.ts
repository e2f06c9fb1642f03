import { short } from "./svg-definitions.ts";

/** A jump is two stops this far apart, in milliseconds. */
const INSTANT = 0.2;

/** One element's keyframes. */
export class SvgTrack {
  readonly stops: { at: number; style: string }[] = [];

  /** Adds a change to `style` that runs from `from` to `at`. Without `from`, it is a jump. */
  to(style: string, at: number, from = at - INSTANT): this {
    const last = this.stops.at(-1);
    if (last?.style === style) return this;
    if (last && from > last.at) this.stops.push({ at: from, style: last.style });
    if (last && at <= last.at) last.style = style;
    else this.stops.push({ at: last ? at : 0, style });
    return this;
  }
}

/** A film's CSS animations, since an SVG in an `<img>` runs no script. They all loop together. */
export class SvgAnimations {
  private readonly names = new Map<string, string>();

  /** Playback starts `offset` into the film. */
  constructor(
    private readonly duration: number,
    private readonly offset = 0,
  ) {}

  get css(): string {
    if (this.names.size === 0) return "";
    const delay = this.offset ? ` -${Math.round(this.offset)}ms` : "";
    const play = `.a{animation:${Math.round(this.duration)}ms linear${delay} infinite}`;
    const rules = [...this.names].map(([frames, name]) => `@keyframes ${name}{${frames}}`);
    return `${play}@media (prefers-reduced-motion){.a{animation:none!important}}${rules.join("\n")}`;
  }

  /** Animates `markup` by a track. A viewer that plays no animations shows the last keyframe. */
  play({ stops }: SvgTrack, markup: string): string {
    const last = stops.at(-1)?.style ?? "";
    if (stops.length <= 1)
      return last === "opacity:0"
        ? ""
        : /^(opacity:1|transform:none|)$/.test(last)
          ? markup
          : `<g style="${last}">${markup}</g>`;
    const times = new Map<string, string[]>();
    for (const { at, style } of [...stops, { at: this.duration, style: last }])
      times.set(style, [
        ...(times.get(style) ?? []),
        `${short((100 * Math.min(at, this.duration)) / this.duration, 5)}%`,
      ]);
    const frames = [...times].map(([style, all]) => `${all.join()}{${style}}`).join("");
    const name = this.names.get(frames) ?? `k${this.names.size.toString(36)}`;
    this.names.set(frames, name);
    return `<g class="a" style="animation-name:${name}${last === "opacity:1" ? "" : `;${last}`}">${markup}</g>`;
  }
}
