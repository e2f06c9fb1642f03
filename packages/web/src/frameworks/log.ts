import { FRAMEWORKS } from "@teasr/page-agent";

/** What the dev server has done in this run, as far as any page or its own output has told. */
export class DevServerLog {
  /** How often it has bundled its dependencies anew. */
  bundlings = 0;
  /** The places at which a scene has been played again for its sake. */
  readonly reloads = new Set<string>();

  hear(output: string): void {
    if (FRAMEWORKS.some(({ rebundling }) => rebundling?.log.test(output))) this.bundlings++;
  }

  /** True only the first time that it is given `place`. */
  isFirstAt(place: string): boolean {
    return this.reloads.size < this.reloads.add(place).size;
  }
}
