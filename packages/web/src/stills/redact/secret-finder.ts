import type { Rect } from "@teasr/encoder/frame";
import { intersect, scaleRect, union } from "@teasr/encoder/frame";
import { bestEffort, sleep, unlessLate, within } from "@teasr/system";
import { mergeRanges, type Secrets, secretsIn } from "@teasr/take";
import type { Frame } from "playwright-core";
import { unlessGone } from "../../browser/gone.ts";
import type { Tab } from "../../browser/tab.ts";
import { paintedSecrets } from "./painted.ts";

const ANSWER_MS = 10_000;
// Glyphs reach a little past their boxes.
const BLEED = 1.5;

/** Finds the parts of a page that a picture must not show. */
export class SecretFinder {
  /** The start of a secret that is being typed. */
  typedPart = "";
  private readonly matched = new Set<string>();
  /** The kinds of element that were in a picture, and whose text cannot be read. */
  readonly unread = new Set<string>();
  private hadBoxes = false;
  /** Whether a view transition runs that shows a secret, and whether one runs at all. */
  private transition: "leaks" | "runs" | undefined;

  constructor(private readonly secrets: Secrets) {}

  get isActive(): boolean {
    return this.secrets.isActive || this.secrets.rules.selectors.length > 0;
  }

  get unmatchedSelectors(): string[] {
    return this.secrets.rules.selectors.filter((selector) => !this.matched.has(selector));
  }

  /** Takes a picture, and returns with it the boxes to cover, in the viewport's CSS pixels. */
  async around<Result>(tab: Tab, take: () => Promise<Result>, isWholePage = false): Promise<[Result, Rect[]]> {
    if (!this.isActive) return [await take(), []];
    // Data from outside the clock may move things while the picture is taken.
    const before = await this.measureAfterTransition(tab);
    const [result, after] = [await take(), await this.measure(tab)];
    this.hadBoxes = after.length > 0;
    await this.findUnread(tab, isWholePage);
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

  /** A view transition moves pictures of the page about, so where it may show a secret it becomes a cut. */
  private async measureAfterTransition(tab: Tab): Promise<Rect[]> {
    const boxes = await this.measure(tab);
    if (!this.transition || !(this.transition === "leaks" || this.hadBoxes || boxes.length > 0)) return boxes;
    const cuts = tab.documents.map((frame) => unlessGone(frame.evaluate(() => __teasr.cutTransition())));
    await within(
      ANSWER_MS,
      tab.frames.paintingFor(Promise.all(cuts)),
      cannot("the page did not end its view transition"),
    );
    return this.measure(tab);
  }

  private async findUnread({ documents }: Tab, isWholePage: boolean): Promise<void> {
    const asked = [this.secrets.rules.selectors, isWholePage] as const;
    for (const frame of this.secrets.isExpected ? documents : []) {
      const found = unlessGone(frame.evaluate((args) => __teasr.unread(...args), asked)).then((kinds) => kinds ?? []);
      for (const kind of (await unlessLate(ANSWER_MS, found)) ?? ["iframe"]) this.unread.add(kind);
    }
  }

  private async measure({ page, cdp }: Tab): Promise<Rect[]> {
    this.transition = undefined;
    const all: Rect[] = [];
    for (const frame of page.frames()) {
      const place =
        frame === page.mainFrame()
          ? { x: 0, y: 0, width: 1e7, height: 1e7, scale: 1 }
          : await within(ANSWER_MS, unlessGone(placeOf(frame)), cannot("the page did not say where a frame is"));
      if (!place || !frame.url()) continue;
      const boxes = await this.boxesIn(frame);
      if (!boxes && frame === page.mainFrame()) throw new Error(cannot("the page did not say where its text is"));
      const placed = boxes
        ?.map((box) => scaleRect(box, place.scale))
        .map((box) => ({ ...box, x: box.x + place.x, y: box.y + place.y }));
      // A frame that does not answer is covered whole.
      all.push(
        ...(frame === page.mainFrame() ? (placed ?? []) : (placed ?? [place]).map((box) => intersect(box, place))),
      );
    }
    for (let tries = 0; this.secrets.isActive; tries++, await sleep(100)) {
      const painted = await bestEffort(ANSWER_MS, paintedSecrets(cdp, this.secrets));
      if (painted) return [...all, ...painted];
      if (tries === 2) throw new Error("the browser did not say what text it draws, so the page cannot be redacted");
    }
    return all;
  }

  private async boxesIn(frame: Frame): Promise<Rect[] | undefined> {
    const { secrets } = this;
    const { selectors } = secrets.rules;
    // A page that is between documents answers on a later try.
    for (let tries = 0; tries < 3; tries++, await sleep(100)) {
      const reading = await bestEffort(
        ANSWER_MS,
        frame.evaluate(() => __teasr.read()),
      );
      if (!reading) continue;
      const { text, tip, before } = reading;
      if (before !== undefined)
        this.transition = secretsIn(before, secrets).length > 0 ? "leaks" : (this.transition ?? "runs");
      const ranges = secretsIn(text, secrets, tip === undefined ? [] : [tip]);
      if (this.typedPart && tip !== undefined) ranges.push([tip - 1, tip]);
      ranges.push(...copiesOf(this.typedPart, text));
      const found = await bestEffort(
        ANSWER_MS,
        frame.evaluate(([spans, all]) => __teasr.boxes(spans, all), [mergeRanges(ranges), selectors] as const),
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

function cannot(reason: string): string {
  return `${reason}, so it cannot be redacted`;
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

/** An editor takes keys in a hidden field and draws the text elsewhere, at times a key or two later. */
function copiesOf(typed: string, text: string): [number, number][] {
  const parts = [0, 1, 2].map((lag) => typed.slice(0, typed.length - lag)).filter(({ length }) => length >= 4);
  return parts.flatMap((part) => {
    const found: [number, number][] = [];
    for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1))
      if (!/[\p{L}\d]/u.test(text.charAt(at + part.length))) found.push([at, at + part.length]);
    return found;
  });
}
