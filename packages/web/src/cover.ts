import type { Rect } from "@teasr/encoder/frame";
import { intersect, scaleRect, union } from "@teasr/encoder/frame";
import { sleep, within } from "@teasr/system";
import type { Secrets } from "@teasr/take";
import type { Frame, Page } from "playwright-core";

const ANSWER_MS = 10_000;
// Glyphs reach a little past their boxes.
const BLEED = 1.5;

/** Finds the parts of a page that a picture must not show. */
export class Cover {
  /** Whether the field with the focus holds the start of a secret. */
  isTypingSecret = false;
  private readonly matched = new Set<string>();

  constructor(private readonly secrets: Secrets) {}

  get isActive(): boolean {
    return this.secrets.isActive || this.secrets.rules.selectors.length > 0;
  }

  get unmatchedSelectors(): string[] {
    return this.secrets.rules.selectors.filter((selector) => !this.matched.has(selector));
  }

  /** Takes a picture, and returns with it the boxes to cover, in the viewport's CSS pixels. */
  async around<Result>(page: Page, take: () => Promise<Result>): Promise<[Result, Rect[]]> {
    if (!this.isActive) return [await take(), []];
    // Data from outside the clock may move things while the picture is taken.
    const [before, result, after] = [await this.measure(page), await take(), await this.measure(page)];
    const boxes =
      before.length === after.length
        ? before.map((box, index) => union(box, after[index] as Rect))
        : [...before, ...after];
    return [
      result,
      boxes.map(({ x, y, width, height }) => ({
        x: x - BLEED,
        y: y - BLEED,
        width: width + 2 * BLEED,
        height: height + 2 * BLEED,
      })),
    ];
  }

  private async measure(page: Page): Promise<Rect[]> {
    const all: Rect[] = [];
    for (const frame of page.frames()) {
      const place =
        frame === page.mainFrame()
          ? { x: 0, y: 0, width: 1e7, height: 1e7, scale: 1 }
          : await within(ANSWER_MS, placeOf(frame));
      if (!place || !frame.url()) continue;
      const boxes = await this.boxesIn(frame);
      if (!boxes && frame === page.mainFrame())
        throw new Error("the page did not say where its text is, so it cannot be redacted");
      const placed = boxes
        ?.map((box) => scaleRect(box, place.scale))
        .map((box) => ({ ...box, x: box.x + place.x, y: box.y + place.y }));
      // A frame that does not answer is covered whole.
      all.push(
        ...(frame === page.mainFrame() ? (placed ?? []) : (placed ?? [place]).map((box) => intersect(box, place))),
      );
    }
    return all;
  }

  private async boxesIn(frame: Frame): Promise<Rect[] | undefined> {
    const { secrets } = this;
    const { selectors } = secrets.rules;
    // A page that is between documents answers on a later try.
    for (let tries = 0; tries < 3; tries++, await sleep(100)) {
      const reading = secrets.isActive
        ? await within(
            ANSWER_MS,
            frame.evaluate(() => __teasr.read()),
          )
        : { text: "", tip: undefined };
      if (!reading) continue;
      const { text, tip } = reading;
      const ranges = secrets.rangesIn(text, tip === undefined ? [] : [tip]);
      if (this.isTypingSecret && tip !== undefined) ranges.push([tip - 1, tip]);
      const found = await within(
        ANSWER_MS,
        frame.evaluate(([spans, all]) => __teasr.boxes(spans, all), [merged(ranges), selectors] as const),
      );
      if (!found) continue;
      selectors.forEach((selector, index) => {
        if (!found[index + 1])
          throw new Error(`${JSON.stringify(selector)} in "redact.selectors" is not a CSS selector`);
        if (found[index + 1]?.length) this.matched.add(selector);
      });
      return found.flatMap((boxes) => boxes ?? []);
    }
    return undefined;
  }
}

/** Where a frame's own viewport is, if it shows. */
async function placeOf(frame: Frame): Promise<(Rect & { scale: number }) | undefined> {
  const element = await frame.frameElement();
  const box = await element.boundingBox();
  const { left, top, width } = await element.evaluate((own: HTMLElement) => {
    const { paddingLeft, paddingTop } = getComputedStyle(own);
    return {
      left: own.clientLeft + Number.parseFloat(paddingLeft),
      top: own.clientTop + Number.parseFloat(paddingTop),
      width: own.offsetWidth,
    };
  });
  await element.dispose();
  const scale = (box?.width ?? 0) / width;
  return box && scale ? { ...box, x: box.x + left * scale, y: box.y + top * scale, scale } : undefined;
}

function merged(ranges: [number, number][]): [number, number][] {
  const all: [number, number][] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = all.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else all.push([start, end]);
  }
  return all;
}
