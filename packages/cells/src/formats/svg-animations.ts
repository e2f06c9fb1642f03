import { short } from "./svg-definitions.ts";

/** A jump is two stops this far apart, in milliseconds. */
const INSTANT = 0.2;

/** What an element's CSS is from one time to the next. */
export class SvgTrack {
  readonly stops: { at: number; style: string }[] = [];

  /** It gets there from where it was at `from`. Left out, that is a jump. */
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

  /** It starts `offset` into the film. */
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

  /** Where animations do not play, it stands as it does at the end. */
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
