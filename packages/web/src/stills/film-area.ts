import { intersect, isEmpty, type Rect, snapOut, union, wholeOf } from "@teasr/encoder/frame";
import type { Viewer } from "../browser/viewer.ts";
import type { Targets } from "../steps/targets.ts";

/** Chooses the part of the viewport that a film shows, and keeps the scene's element inside it. */
export class FilmArea {
  private wasWhole = false;

  constructor(
    private readonly viewer: Viewer,
    private readonly targets: Targets,
  ) {}

  async choose(): Promise<void> {
    const { viewer, targets } = this;
    const { selector, clip } = viewer.scene.page;
    const locator = selector ? await targets.peek({ selector }) : undefined;
    if (selector && !locator)
      viewer.context.warn(`"selector" matches nothing yet as the film starts, so the film shows the whole viewport`);
    if (locator) await targets.scrollTo(locator, "center", 0);
    const box = await locator?.boundingBox();
    const area = selector ? box && this.padded(box) : clip;
    viewer.area = area ? this.visible(area) : undefined;
    if (viewer.area && isEmpty(viewer.area))
      throw new Error('a film shows the viewport, and "clip" lies outside it. Enlarge "viewport", or move "clip".');
    this.wasWhole = Boolean(box && this.holds(box));
  }

  /** An element that has grown gets the room in the whole film, which has one size. */
  async follow(): Promise<void> {
    const { viewer } = this;
    const [{ area, shown, context }, { selector }] = [viewer, viewer.scene.page];
    const locator = area && selector ? await this.targets.peek({ selector }) : undefined;
    const box = await locator?.boundingBox({ timeout: 1000 }).catch(() => null);
    if (!area || !box || this.holds(box)) return;
    const { width, height } = viewer.scene.viewport;
    const wider = intersect(union(area, this.visible(this.padded(box))), { ...area, width, height });
    if (wider.width > area.width || wider.height > area.height) {
      viewer.area = wider;
      const crop = viewer.cropOf(wider);
      context.recorder.widen(crop);
      viewer.shown = shown && { ...shown, crop };
    }
    if (this.wasWhole && !this.holds(box))
      context.warn(
        'the element in "selector" goes beyond the film\'s edge. Raise "padding", enlarge "viewport", or use "clip".',
      );
  }

  private holds(box: Rect): boolean {
    const shown = intersect(box, this.viewer.area ?? box);
    return shown.width >= box.width - 2 && shown.height >= box.height - 2;
  }

  private padded({ x, y, width, height }: Rect): Rect {
    const { padding } = this.viewer.scene.page;
    return { x: x - padding, y: y - padding, width: width + 2 * padding, height: height + 2 * padding };
  }

  private visible(area: Rect): Rect {
    return intersect(snapOut(area), wholeOf(this.viewer.scene.viewport));
  }
}
