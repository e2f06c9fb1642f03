/** Shows and hides elements over time with CSS alone, since an SVG in an `<img>` runs no script. */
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

  /** Elements that come and go together share one group. Without animation, the last picture shows. */
  render(): { markup: string; css: string } {
    const groups = new Map<string, string[]>();
    for (const [element, { layer, times }] of [...this.intervals].sort((a, b) => a[1].layer - b[1].layer)) {
      const key = [layer, ...times].join();
      const group = groups.get(key) ?? [];
      group.push(element);
      groups.set(key, group);
    }
    const rules: string[] = [];
    const markup = [...groups].map(([key, elements]) => {
      const times = key.split(",").slice(1).map(Number);
      if (times[0] === 0 && times[1] === this.time) return elements.join("");
      const name = `k${rules.length.toString(36)}`;
      const stops = times.map(
        (time, index) => `${+((time / this.time) * 100).toFixed(4)}%{opacity:${1 - (index % 2)}}`,
      );
      rules.push(`@keyframes ${name}{${times[0] === 0 ? "" : "0%{opacity:0}"}${stops.join("")}}`);
      return `<g class="a" style="animation-name:${name}"${times.at(-1) === this.time ? "" : ' opacity="0"'}>${elements.join("")}</g>`;
    });
    const play = `.a{animation:${Math.round(this.time)}ms step-end infinite}@media (prefers-reduced-motion){.a{animation:none!important}}`;
    return { markup: markup.join("\n"), css: rules.length ? play + rules.join("\n") : "" };
  }
}
