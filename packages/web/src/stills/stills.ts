import { decodeImage, quickPng } from "@teasr/encoder";
import {
  copyRect,
  createBitmap,
  intersect,
  isEmpty,
  type Rect,
  type Size,
  snapOut,
  wholeOf,
} from "@teasr/encoder/frame";
import { unlessLate } from "@teasr/system";
import type { Picture, StillOptions } from "@teasr/take";
import type { ElementHandle, Locator } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";
import type { PageClock } from "../clock/clock.ts";
import { settle } from "../clock/settle.ts";
import { boxOfElement } from "../steps/element.ts";
import type { Input } from "../steps/input.ts";
import type { Targets } from "../steps/targets.ts";
import type { Visit } from "../visit.ts";
import { keepingHover } from "./hover.ts";
import { stitchByScrolling } from "./scroll-stitch.ts";
import { boxAround } from "./subject.ts";

/** A page that keeps growing is cut here, and any page at the second. In CSS pixels. */
const ENDLESS_HEIGHT = 20_000;
const TALLEST_PAGE = 100_000;
/** Checking a drawing against its screenshot takes several copies of both. An endless page's cut must still fit. */
const TALLEST_SVG = 24_000;
// Chromium repeats or blanks what lies beyond its largest texture.
const TILE_PIXELS = 8000;

/** Pictures of more or less than the viewport. Each leaves the page as it found it. */
export class Stills {
  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
    private readonly targets: Targets,
    private readonly input: Input,
  ) {}

  async take({ full, selector, padding = this.visit.scene.page.padding }: StillOptions): Promise<Picture> {
    const { visit } = this;
    const own = full === undefined && !selector ? visit.scene.page : { fullPage: full, selector, clip: undefined };
    if (!own.fullPage && !own.selector && !own.clip) {
      const taking = this.clock.pictures.take(wholeOf(visit.scene.viewport));
      // The page is idle while the browser packs its picture, unless secrets are looked for.
      if (this.clock.pictures.secretFinder.isActive) await taking;
      const [picture, outline] = await Promise.all([taking, this.clock.outlineLog.outlines.read(undefined)]);
      return { ...picture, outline, drawing: await this.clock.drawingLog.draw(wholeOf(visit.scene.viewport)) };
    }
    return this.clock.unfilmed(async () => {
      const releaseHover =
        this.input.at && !own.clip && (await this.willScroll(own.selector))
          ? await keepingHover(visit, this.input.at)
          : undefined;
      const picture = own.selector
        ? await this.ofElements(own.selector, padding, Boolean(own.fullPage))
        : await this.pictureOf(own.clip ? await this.placed(own.clip) : await this.wholePage());
      await Promise.all(
        visit.tab.documents.map((frame) => unlessLate(1000, unlessGone(frame.evaluate(() => __teasr.restore())))),
      );
      await releaseHover?.();
      // The still's own layout has sizes that depend on fonts, so the outline is read once that is undone.
      const subject = own.selector ? await this.targets.peek({ selector: own.selector[0] }) : undefined;
      const scroll = own.clip && (await this.scrollPosition());
      const area =
        scroll && own.clip
          ? { ...own.clip, x: own.clip.x + scroll.origin - scroll.x, y: own.clip.y - scroll.y }
          : "page";
      return { ...picture, outline: await this.clock.outlineLog.outlines.read(area, subject, padding) };
    });
  }

  /** Whether the picture of an element, or of the whole page, is taken from another place than the window has now. */
  private async willScroll(selectors: string[] | undefined): Promise<boolean> {
    if (!selectors) return this.visit.page.evaluate(() => __teasr.hovered().some(({ scrollTop }) => scrollTop > 0));
    const box = await boxAround(await this.find(selectors));
    return box !== undefined && (box.y < 0 || (box.y > 0 && box.y + box.height > this.visit.scene.viewport.height));
  }

  private async find(selectors: string[]): Promise<Locator[]> {
    const locators: Locator[] = [];
    for (const selector of selectors) locators.push(await this.targets.find({ selector }));
    return locators;
  }

  private async ofElements(selectors: string[], padding: number, isWhole: boolean): Promise<Picture> {
    const locators = await this.find(selectors);
    const { page, viewport } = this.visit.scene;
    const named = selectors.map((selector) => JSON.stringify(selector)).join(", ");
    const [element, ...others] = await Promise.all(locators.map((locator) => locator.elementHandle()));
    for (const other of others)
      if ((await other?.ownerFrame()) !== (await element?.ownerFrame()))
        throw new Error(`the selectors ${named} match in different frames. Name the <iframe> itself, or use "clip".`);
    // The frames around it scroll too, so each is readied first, from the outside in.
    const lineage: ElementHandle[] = element ? [element] : [];
    for (let frame = await element?.ownerFrame(); frame?.parentFrame(); frame = frame.parentFrame())
      lineage.unshift(await frame.frameElement());
    if (isWhole) await element?.evaluate((own) => __teasr.unfold(own));
    const isolate = async (): Promise<boolean> => {
      let isCutOff = false;
      for (const one of lineage)
        isCutOff = await one.evaluate((own, crop) => __teasr.isolate(own as Element, crop), {
          padding,
          isClean: page.isolate,
          others: (one === element ? others : []) as ElementHandle<Element>[],
        });
      await this.afterScroll();
      return isCutOff;
    };
    const from = (await this.scrollPosition()).y;
    let isCutOff = await isolate();
    if (isCutOff && others.length > 0)
      throw new Error(`the selectors ${named} do not all show at once, since a panel scrolls. Enlarge "viewport".`);
    const isTall = isCutOff || ((element && (await boxOfElement(element)))?.height ?? 0) > viewport.height;
    if (element && isTall && page.warmup) {
      await this.scrollThrough(element);
      isCutOff = await isolate();
    }
    if (isTall || from !== (await this.scrollPosition()).y) await settle(this.visit, this.clock, true);
    const isVirtual =
      isTall && others.length === 0 && (await element?.evaluate((own) => __teasr.blankHeightOf(own as Element)));
    if (isCutOff || isVirtual)
      return stitchByScrolling(this.visit, this.clock.pictures, lineage, () => this.afterScroll(), ENDLESS_HEIGHT);
    const [box, scroll] = await Promise.all([boxAround(locators), this.scrollPosition()]);
    if (!box) throw new Error(`the selector ${named} was hidden while its picture was taken`);
    return this.pictureOf({
      x: box.x + scroll.x - padding,
      y: box.y + scroll.y - padding,
      width: box.width + 2 * padding,
      height: box.height + 2 * padding,
    });
  }

  /** Wakes what waits to come into view. */
  private async scrollThrough(element: ElementHandle): Promise<void> {
    await element.evaluate((own) => __teasr.wake(own as Element));
    for (let y = 0; y < Math.min(ENDLESS_HEIGHT, (await boxOfElement(element))?.height ?? 0); ) {
      const shown = await element.evaluate((own, top) => __teasr.showFrom(own as Element, 0, top), y);
      await this.afterScroll();
      if (shown.y + shown.height <= y) return;
      y = shown.y + shown.height;
    }
  }

  private async placed(clip: Rect): Promise<Rect> {
    return { ...clip, x: clip.x + (await this.scrollPosition()).origin };
  }

  private async wholePage(): Promise<Rect> {
    const { page, scene, context } = this.visit;
    const scrollTo = (y: number): Promise<Size> => page.evaluate((top) => __teasr.scrollTop(top), y);
    const isCutOff = await page.evaluate(() => __teasr.unfold());
    let size = await scrollTo(0);
    this.refuseTallVectors(size.height);
    const limit = Math.min(TALLEST_PAGE, Math.max(ENDLESS_HEIGHT, size.height * 1.2));
    const stride = scene.viewport.height;
    for (let y = stride; scene.page.warmup && y < Math.min(size.height, limit); y += stride) {
      await scrollTo(y);
      await this.afterScroll();
      size = await scrollTo(y);
    }
    await scrollTo(0);
    await this.afterScroll();
    await settle(this.visit, this.clock, true);
    await this.clock.tick(0);
    size = await scrollTo(0);
    if (size.height > limit)
      context.warn(`the page goes on past the limit of ${Math.round(limit)} pixels, and is cut there`);
    const blank = size.height > stride && (await page.evaluate(() => __teasr.blankHeightOf()));
    if (blank)
      context.warn(
        `${blank} pixels of the picture are blank, as under a list that draws only the rows in view. Make "viewport" as tall as the page.`,
      );
    if (isCutOff)
      context.warn(
        'the page moves its content by script and does not scroll, so the picture has one screen of it. Make "viewport" as tall as the content.',
      );
    const height = Math.round(Math.min(size.height, limit));
    if (height > scene.viewport.height) await page.evaluate((all) => __teasr.stretch(all), height);
    return { x: (await this.scrollPosition()).origin, y: 0, width: size.width, height };
  }

  /** Lets observers fire, and what they ask for arrive. */
  private async afterScroll(): Promise<void> {
    await this.clock.acted();
    if (this.clock.report.wakeIn < 120) await this.clock.tick(120);
    for (const end = this.clock.elapsed + 5000; this.clock.elapsed < end; await this.clock.tick(40))
      if (!this.clock.flights.some(({ kind }) => kind === "request")) return;
  }

  private scrollPosition(): Promise<Rect & { origin: number }> {
    return this.visit.page.evaluate(() => __teasr.windowPlace());
  }

  private async pictureOf(wanted: Rect): Promise<Picture> {
    const { visit } = this;
    const { viewport } = visit.scene;
    const [view, page] = await Promise.all([
      this.scrollPosition(),
      visit.page.evaluate(() => ({
        width: document.documentElement.scrollWidth,
        height: document.documentElement.scrollHeight,
      })),
    ]);
    const region = intersect(snapOut(wanted), {
      x: 0,
      y: 0,
      width: Math.max(page.width, view.width),
      height: Math.max(page.height, view.y + view.height),
    });
    if (isEmpty(region))
      throw new Error(
        `the part to show lies outside the page, which is ${page.width}x${page.height}. Check "clip" or "selector".`,
      );
    this.refuseTallVectors(region.height);
    const [inView, area] = [intersect(region, view), { ...region, x: region.x - view.x, y: region.y - view.y }];
    if (inView.width === region.width && inView.height === region.height && view.width === viewport.width) {
      return { ...(await this.clock.pictures.take(area)), drawing: await this.clock.drawingLog.draw(area) };
    }
    const [png, boxes] = await this.clock.pictures.secretFinder.around(visit.tab, () => this.stitch(region), true);
    const covers = boxes.map((box) => ({ ...box, x: box.x - area.x, y: box.y - area.y }));
    const [places, drawing] = [await this.clock.pictures.placesFrom(area), await this.clock.drawingLog.draw(area)];
    return { ...this.clock.pictures.pictureOf(png, wholeOf(region), covers), places, drawing };
  }

  private refuseTallVectors(height: number): void {
    if (this.visit.tabs.resources && height > TALLEST_SVG)
      throw new Error(
        `the page is ${Math.round(height)} pixels tall, over the limit of ${TALLEST_SVG} for an SVG. Write it as PNG, or show a part with "selector" or "clip".`,
      );
  }

  private async stitch(region: Rect): Promise<Uint8Array> {
    const { visit } = this;
    const { scale } = visit.scene;
    // A multiple of four CSS pixels is a whole number of device pixels at every usual scale.
    const step = Math.floor(TILE_PIXELS / scale / 4) * 4;
    if (region.height <= step) return this.clock.pictures.screenshot(region);
    const whole = createBitmap({ width: Math.round(region.width * scale), height: Math.round(region.height * scale) });
    for (let top = 0; top < region.height; top += step) {
      const start = performance.now();
      const tile = await decodeImage(
        await this.clock.pictures.screenshot({
          ...region,
          y: region.y + top,
          height: Math.min(step, region.height - top),
        }),
      );
      copyRect(tile, wholeOf(tile), whole, 0, Math.round(top * scale));
      visit.context.allow(performance.now() - start);
    }
    return quickPng(whole);
  }
}
