import { type SvgAnimations, SvgTrack } from "./svg-animations.ts";

/** Shows and hides elements over time. */
export class SvgTimeline {
  private readonly intervals = new Map<string, { layer: number; times: number[] }>();
  private time = 0;

  /** Adds a stretch of time, with the elements of each layer from back to front. */
  add(layers: string[][], duration: number): void {
    const end = this.time + duration;
    layers.forEach((elements, layer) => {
      for (const element of elements) {
        const entry = this.intervals.get(element) ?? { layer, times: [] };
        if (entry.times.at(-1) === this.time) entry.times.splice(-1, 1, end);
        else entry.times.push(this.time, end);
        this.intervals.set(element, entry);
      }
    });
    this.time = end;
  }

  /** Elements that come and go together share one group. */
  render(animations: SvgAnimations): string {
    const groups = new Map<string, string[]>();
    for (const [element, { layer, times }] of [...this.intervals].sort((a, b) => a[1].layer - b[1].layer)) {
      const key = [layer, ...times].join();
      const group = groups.get(key) ?? [];
      group.push(element);
      groups.set(key, group);
    }
    const markup = [...groups].map(([key, elements]) => {
      const track = new SvgTrack().to("opacity:0", 0);
      for (const [index, time] of key.split(",").slice(1).map(Number).entries())
        if (time < this.time) track.to(`opacity:${1 - (index % 2)}`, time);
      return animations.play(track, elements.join(""));
    });
    return markup.join("\n");
  }
}
