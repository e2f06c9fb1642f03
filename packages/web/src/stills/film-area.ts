import { intersect, isEmpty, type Rect, snapOut, union, wholeOf } from "@teasr/encoder/frame";
import type { Locator } from "playwright-core";
import type { Targets } from "../steps/targets.ts";
import type { Visit } from "../visit.ts";
import type { Pictures } from "./pictures.ts";
import { boxAround } from "./subject.ts";

/** Chooses the part of the viewport that a film shows, and keeps the scene's element inside it. */
export class FilmArea {
  private wasWhole = false;

  constructor(
    private readonly visit: Visit,
    private readonly pictures: Pictures,
    private readonly targets: Targets,
  ) {}

  async choose(): Promise<void> {
    const { visit, targets } = this;
    const { selector, clip } = visit.scene.page;
    const locators = await this.locators();
    if (locators.includes(undefined))
      visit.context.warn(`"selector" matches nothing yet as the film starts, so the film shows the whole viewport`);
    else
      for (const one of locators.toReversed())
        await targets.scrollTo(one as Locator, locators.length > 1 ? "nearest" : "center", 0);
    const box = await boxAround(locators);
    const area = selector ? box && this.padded(box) : clip;
    this.pictures.area = area ? this.visible(area) : undefined;
    if (this.pictures.area && isEmpty(this.pictures.area))
      throw new Error('a film shows the viewport, and "clip" lies outside it. Enlarge "viewport", or move "clip".');
    this.wasWhole = Boolean(box && this.holds(box));
  }

  /** An element that has grown gets the room in the whole film, which has one size. */
  async follow(): Promise<void> {
    const { visit } = this;
    const [{ area, shown }, { context }] = [this.pictures, visit];
    const box = area && (await boxAround(await this.locators()));
    if (!area || !box || this.holds(box)) return;
    const { width, height } = visit.scene.viewport;
    const wider = intersect(union(area, this.visible(this.padded(box))), { ...area, width, height });
    if (wider.width > area.width || wider.height > area.height) {
      this.pictures.area = wider;
      const crop = this.pictures.cropOf(wider);
      context.recorder.widen(crop);
      this.pictures.shown = shown && { ...shown, crop };
    }
    if (this.wasWhole && !this.holds(box))
      context.warn(
        'the element in "selector" goes beyond the film\'s edge. Raise "padding", enlarge "viewport", or use "clip".',
      );
  }

  private locators(): Promise<(Locator | undefined)[]> {
    return Promise.all((this.visit.scene.page.selector ?? []).map((selector) => this.targets.peek({ selector })));
  }

  private holds(box: Rect): boolean {
    const shown = intersect(box, this.pictures.area ?? box);
    return shown.width >= box.width - 2 && shown.height >= box.height - 2;
  }

  private padded({ x, y, width, height }: Rect): Rect {
    const { padding } = this.visit.scene.page;
    return { x: x - padding, y: y - padding, width: width + 2 * padding, height: height + 2 * padding };
  }

  private visible(area: Rect): Rect {
    return intersect(snapOut(area), wholeOf(this.visit.scene.viewport));
  }
}
