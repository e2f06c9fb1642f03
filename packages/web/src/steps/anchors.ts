import type { Point } from "@teasr/compositor";
import type { StepOf } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import type { Pictures } from "../stills/pictures.ts";
import type { Visit } from "../visit.ts";
import { boxOfElement, withElement } from "./element.ts";
import type { Target, Targets } from "./targets.ts";

type Measure = (isWhole: boolean) => Promise<Rect | undefined>;

/** Keeps track of the targets of annotations. Each is looked for anew, since a framework may replace its element. */
export class Anchors {
  private readonly all = new Map<number, Measure>();

  constructor(
    private readonly visit: Visit,
    private readonly pictures: Pictures,
    private readonly targets: Targets,
  ) {
    this.pictures.placesFrom = (origin, isWhole = false) => this.placesFrom(origin, isWhole);
  }

  async add({ number, selector, text, region, scroll = true }: StepOf<"annotate">): Promise<void> {
    this.all.set(number, await (region ? this.ofRegion(region) : this.ofElement({ selector, text }, scroll)));
  }

  private async placesFrom(origin: Point, isWhole: boolean): Promise<Map<number, Rect>> {
    const places = new Map<number, Rect>();
    for (const [id, measure] of this.all) {
      const box = this.visit.context.recorder.annotations.has(id) && (await measure(isWhole).catch(() => undefined));
      if (!box) continue;
      const [x, y, width, height] = [box.x - origin.x, box.y - origin.y, box.width, box.height].map(Math.round);
      places.set(id, { x, y, width, height } as Rect);
    }
    return places;
  }

  /** It moves with the page. */
  private async ofRegion(region: Rect): Promise<Measure> {
    const scroll = (): Promise<Point> => this.visit.page.evaluate(() => ({ x: scrollX, y: scrollY }));
    const from = await scroll();
    return async () => {
      const { x, y } = await scroll();
      return { ...region, x: region.x + from.x - x, y: region.y + from.y - y };
    };
  }

  private async ofElement(target: Target, mayScroll: boolean): Promise<Measure> {
    const { targets, visit } = this;
    const look = async (isWhole: boolean): Promise<(Rect & { isCovered: boolean; isCut: boolean }) | undefined> => {
      return withElement(await targets.peek(target), async (element) => {
        const [box, part] = await Promise.all([
          boxOfElement(element),
          element.evaluate((own, args) => __teasr.shownPart(own, ...args), [target.text, isWhole] as const),
        ]);
        return box && part ? { ...part, x: box.x + part.x, y: box.y + part.y } : undefined;
      });
    };
    const locator = await targets.find(target);
    const first = await look(false);
    const { height } = visit.scene.viewport;
    const isOut = !first || first.isCut || first.y < 0 || first.y + first.height > height;
    const way =
      isOut && mayScroll && (await withElement(locator, (element) => element.evaluate((own) => __teasr.wayTo(own))));
    if (way) await targets.scrollTo(locator, way);
    // What lies over it from the start is see-through, such as a link that is stretched over a card.
    const wasCovered = (await look(false))?.isCovered;
    return async (isWhole) => {
      const part = await look(isWhole);
      return part?.isCovered && !wasCovered ? undefined : part;
    };
  }
}
