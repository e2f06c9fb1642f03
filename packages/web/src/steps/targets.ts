import type { ActionTarget, Point } from "@teasr/compositor";
import type { ScrollPlace } from "@teasr/page-agent";
import { seconds, withLog } from "@teasr/system";
import type { Locator } from "playwright-core";
import type { PageClock } from "../clock/clock.ts";
import { waitInTime } from "../clock/hurry.ts";
import type { Visit } from "../visit.ts";
import { readCandidates } from "./candidates.ts";
import { boxOf, boxOfElement, withElement } from "./element.ts";
import { nearestTo } from "./nearest.ts";

const TARGET_MS = 10_000;
/** Someone is waiting for a live page's answer, and has seen the page at rest. */
const LIVE_TARGET_MS = 1500;
const HASTY_STEP_MS = 250;
const MOST_SCROLLS = 5;

export interface Target {
  selector?: string;
  text?: string;
}

/** What a step waited for never showed. */
export class NotFound extends Error {}

/** Finds elements, letting the page's time run while it waits for them. */
export class Targets {
  readonly limit: number;

  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
  ) {
    this.limit = Math.min(visit.scene.isLive ? LIVE_TARGET_MS : TARGET_MS, visit.scene.timeout / 2);
  }

  /** Asks `attempt` in each frame until it gives something other than undefined. `limit` is page time. */
  poll<Result>(attempt: () => Promise<Result | undefined>, limit: number): Promise<Result | undefined> {
    const { clock } = this;
    return waitInTime(this.visit, clock, limit, async (end, mustStop, isHasty) => {
      for (; ; await (isHasty ? clock.linger(HASTY_STEP_MS) : clock.linger(clock.frame, true))) {
        const result = await attempt();
        if (result !== undefined || clock.elapsed >= end || mustStop()) return result;
      }
    });
  }

  /** The first visible match, in the page or else in its frames. Text that is all of an element's beats text that is part. */
  async peek({ selector, text = "" }: Target): Promise<Locator | undefined> {
    const frames = this.visit.tab.documents;
    const candidates = selector
      ? frames.map((frame) => frame.locator(selector))
      : [true, false].flatMap((exact) => frames.map((frame) => frame.getByText(text, { exact })));
    for (const candidate of candidates) {
      // A user's own Playwright may be too old for the `visible` option of `filter`.
      const visible = candidate.locator("visible=true").first();
      const count = await visible.count().catch((error: Error) => {
        if (/selector|token|engine/i.test(error.message.split("\n")[0] ?? ""))
          throw new Error(`${describe({ selector })} is not valid. Check its brackets and quotes.`);
      });
      if (count) return visible;
    }
    return undefined;
  }

  async find(target: Target): Promise<Locator> {
    const found = await this.poll(() => this.peek(target), this.limit);
    if (found) return found;
    throw await this.missing(target);
  }

  async missing(target: Target): Promise<NotFound> {
    const isHidden = target.selector && (await this.visit.page.locator(target.selector).count());
    const outcome = isHidden ? "matches only hidden elements" : "matches nothing";
    return new NotFound(`${describe(target)} ${outcome} after ${seconds(this.limit)}${await this.nearest(target)}`);
  }

  /** A line that lists what the page has in place of a target, or nothing. */
  async nearest(target: Target): Promise<string> {
    const lines = nearestTo(target, await readCandidates(this.visit, this.clock));
    return lines.length > 0 ? `\n${withLog("The nearest on the page:", lines.join("\n"))}` : "";
  }

  /** A page may grow on the way, as lazy parts take their true height, so the scroll goes on until it is there. */
  async scrollTo(locator: Locator, block: ScrollPlace, duration?: number): Promise<void> {
    const { height } = this.visit.scene.viewport;
    for (let count = 0; count < MOST_SCROLLS; count++) {
      await this.scrollOnce(locator, block, count > 0 && duration ? undefined : duration);
      const box = await boxOf(locator);
      if (!box || (box.y + box.height > 0 && box.y + Math.min(box.height, height / 2) <= height + 1)) return;
    }
  }

  private async scrollOnce(locator: Locator, block: ScrollPlace, duration?: number): Promise<void> {
    const time = await locator.evaluate((element, [where, ms]) => __teasr.reveal(element, where, ms), [
      block,
      duration,
    ] as const);
    if (time > 0) this.visit.context.recorder.cue({ kind: "scroll" }, time);
    await this.clock.pause(time);
    await this.clock.tick(0);
  }

  /** A point in the viewport that hits the target, once it is in view, at rest, enabled and uncovered. */
  async pointOn(target: Target): Promise<Point & ActionTarget> {
    let [obstacle, last, hasScrolled] = ["keeps moving", undefined as Point | undefined, false];
    const start = this.clock.elapsed;
    const point = await this.poll(async () => {
      const locator = await this.find(target);
      const [box, aim] =
        (await withElement(locator, (element) =>
          Promise.all([boxOfElement(element), element.evaluate((own) => __teasr.aim(own))]),
        )) ?? [];
      if (!box || !aim) return undefined;
      const { height } = this.visit.scene.viewport;
      const found = "obstacle" in aim ? undefined : { x: box.x + aim.x, y: box.y + aim.y };
      const isCutOff =
        box.height < height && (box.y < 0 || box.y + box.height > height + 1) && !this.visit.scene.viewport.device;
      if (!hasScrolled && (!found || isCutOff)) {
        hasScrolled = true;
        await this.scrollTo(locator, "center");
        return undefined;
      }
      if ("obstacle" in aim) obstacle = aim.obstacle;
      const isAtRest =
        !this.clock.report.isFinishing ||
        (last?.x === found?.x && last?.y === found?.y) ||
        this.clock.elapsed - start > 2500;
      last = found;
      if (!isAtRest || !found || "obstacle" in aim) return undefined;
      return {
        ...found,
        box,
        around: aim.around && { ...aim.around, x: box.x + aim.around.x, y: box.y + aim.around.y },
      };
    }, this.limit);
    if (point) return point;
    throw new NotFound(`${describe(target)} ${obstacle}, still after ${seconds(this.limit)}`);
  }
}

function describe({ selector, text }: Target): string {
  return selector ? `the selector ${JSON.stringify(selector)}` : `the text ${JSON.stringify(text)}`;
}
