import type { Rect } from "@teasr/encoder/frame";
import { wholeOf } from "@teasr/encoder/frame";
import type { PageReport } from "@teasr/page-agent";
import type { Drawing } from "@teasr/take";
import type { Visit } from "../../visit.ts";
import type { Pictures } from "../pictures.ts";

/** While the page moves, it is drawn this often: in a scroll, and otherwise. */
const [SCROLL_MS, MOTION_MS] = [120, 480];

/** Draws the states of a page that is written as SVG. */
export class DrawingLog {
  private drawnAt = 0;

  constructor(
    private readonly visit: Visit,
    private readonly pictures: Pictures,
  ) {}

  /** `region` is in the viewport's CSS pixels, and may reach beyond it. Undefined unless the scene wants one. */
  async draw(region: Rect): Promise<Drawing | undefined> {
    const [{ tab, scene, context }, { resources }] = [this.visit, this.visit.tabs];
    if (!resources) return undefined;
    const start = performance.now();
    const { drawRegion } = await import("./region.ts");
    const drawing = await drawRegion(region, tab, this.pictures.secretFinder, scene, resources);
    context.allow(performance.now() - start);
    return drawing;
  }

  /** To be called before time passes in a film. What has come to rest is drawn, and so is each answer to input. */
  async before({ wakeIn, isScrolling }: PageReport, hasJustActed: boolean): Promise<void> {
    const since = this.visit.context.recorder.now - this.drawnAt;
    if (wakeIn > 0 || hasJustActed || since >= (isScrolling ? SCROLL_MS : MOTION_MS) - 1e-6) await this.catchUp();
  }

  async catchUp(): Promise<void> {
    const [{ scene, context, tabs }, { area }] = [this.visit, this.pictures];
    const { recorder } = context;
    this.drawnAt = recorder.now;
    // Between two documents there is nothing to read, and the picture is then patched whole.
    const drawing =
      tabs.resources &&
      recorder.lacksDrawing &&
      (await this.draw(area ?? wholeOf(scene.viewport)).catch(() => undefined));
    if (drawing) recorder.addDrawing(drawing);
  }
}
