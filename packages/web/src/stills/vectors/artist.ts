import type { Rect } from "@teasr/encoder/frame";
import { wholeOf } from "@teasr/encoder/frame";
import type { Report } from "@teasr/page-agent";
import type { Drawing } from "@teasr/take";
import type { Viewer } from "../../browser/viewer.ts";

/** While the page moves, it is drawn this often: in a scroll, and otherwise. */
const [SCROLL_MS, MOTION_MS] = [120, 480];

/** Draws the states of a page that is written as SVG. */
export class Artist {
  private drawnAt = 0;

  constructor(private readonly viewer: Viewer) {}

  /** `region` is in the viewport's CSS pixels, and may reach beyond it. Undefined unless the scene wants one. */
  async draw(region: Rect): Promise<Drawing | undefined> {
    const { tab, cover, scene, context, resources } = this.viewer;
    if (!resources) return undefined;
    const start = performance.now();
    const { drawRegion } = await import("./region.ts");
    const drawing = await drawRegion(region, tab, cover, scene, resources);
    context.allow(performance.now() - start);
    return drawing;
  }

  /** To be called before time passes in a film. What has come to rest is drawn, and so is each answer to input. */
  async before({ wakeIn, isScrolling }: Report, hasJustActed: boolean): Promise<void> {
    const since = this.viewer.context.recorder.now - this.drawnAt;
    if (wakeIn > 0 || hasJustActed || since >= (isScrolling ? SCROLL_MS : MOTION_MS) - 1e-6) await this.catchUp();
  }

  async catchUp(): Promise<void> {
    const { area, scene, context, resources } = this.viewer;
    const { recorder } = context;
    this.drawnAt = recorder.now;
    // Between two documents there is nothing to read, and the picture is then patched whole.
    const drawing =
      resources && recorder.lacksDrawing && (await this.draw(area ?? wholeOf(scene.viewport)).catch(() => undefined));
    if (drawing) recorder.addDrawing(drawing);
  }
}
