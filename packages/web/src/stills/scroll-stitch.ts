import { decodeImage, quickPng } from "@teasr/encoder";
import { copyRect, createBitmap, intersect, isEmpty, type Rect, scaleRect, union, wholeOf } from "@teasr/encoder/frame";
import type { Picture } from "@teasr/take";
import type { ElementHandle } from "playwright-core";
import { boxOfElement } from "../steps/element.ts";
import type { Visit } from "../visit.ts";
import type { Pictures } from "./pictures.ts";

/**
 * A picture of an element that is larger than the panel or the frame that it scrolls in, put together from what shows
 * at each scroll position. `lineage` is its frames, from the outside in, and then the element.
 */
export async function stitchByScrolling(
  visit: Visit,
  pictures: Pictures,
  lineage: ElementHandle[],
  afterScroll: () => Promise<void>,
  tallest: number,
): Promise<Picture> {
  const { scale, viewport, page } = visit.scene;
  const element = lineage.at(-1) as ElementHandle;
  const boxOf = async (one: ElementHandle): Promise<Rect> => {
    const box = await boxOfElement(one);
    if (!box) throw new Error("the element was hidden while its picture was taken");
    return box;
  };
  const inPixels = (box: Rect): Rect => {
    const [x, y] = [Math.round(box.x * scale), Math.round(box.y * scale)];
    return {
      x,
      y,
      width: Math.round((box.x + box.width) * scale) - x,
      height: Math.round((box.y + box.height) * scale) - y,
    };
  };
  const own = await boxOf(element);
  const { padding } = page;
  // Places are from the element's corner.
  const wanted = {
    x: -padding,
    y: -padding,
    width: own.width + 2 * padding,
    height: Math.min(own.height, tallest) + 2 * padding,
  };
  const whole = createBitmap(inPixels({ ...wanted, x: 0, y: 0 }));
  const secrets: Rect[] = [];
  let covered: Rect | undefined;

  /** Copies what shows with that point at the top left, and returns how far it reaches. */
  async function takeFrom(x: number, y: number): Promise<{ right: number; bottom: number }> {
    const start = performance.now();
    const port = await element.evaluate((one, [left, top]) => __teasr.showFrom(one as Element, left, top), [
      x,
      y,
    ] as const);
    await afterScroll();
    const box = await boxOf(element);
    const ports = [wholeOf(viewport), ...(await Promise.all(lineage.slice(0, -1).map(boxOf)))];
    const part = ports
      .map((one) => ({ ...one, x: one.x - box.x, y: one.y - box.y }))
      .reduce(intersect, intersect(port, wanted));
    if (isEmpty(part)) return { right: x, bottom: y };
    const [png, boxes] = await pictures.secretFinder.around(visit.tab, () => pictures.screenshot());
    const [from, to] = [
      inPixels({ ...part, x: part.x + box.x, y: part.y + box.y }),
      inPixels({ ...part, x: part.x + padding, y: part.y + padding }),
    ];
    const size = intersect(
      { ...to, width: Math.min(to.width, from.width), height: Math.min(to.height, from.height) },
      wholeOf(whole),
    );
    copyRect(
      await decodeImage(png),
      { ...from, width: size.width, height: size.height },
      whole,
      to.x - from.x,
      to.y - from.y,
    );
    covered = covered ? union(covered, size) : size;
    secrets.push(...boxes.map((one) => ({ ...one, x: one.x - box.x + padding, y: one.y - box.y + padding })));
    visit.context.allow(performance.now() - start);
    return { right: part.x + part.width, bottom: part.y + part.height };
  }

  // Parts overlap a little, so that rounding leaves no seam.
  for (let [y, bottom] = [wanted.y, wanted.y]; ; y = bottom - 2) {
    for (let [x, right] = [wanted.x, wanted.x]; ; x = right - 2) {
      ({ right, bottom } = await takeFrom(x, y));
      if (right >= wanted.x + wanted.width - 0.5 || right <= x + 3) break;
    }
    if (bottom >= wanted.y + wanted.height - 0.5 || bottom <= y + 3) break;
  }
  if (!covered) throw new Error("the element cannot be scrolled into view");
  if (own.height > tallest)
    visit.context.warn(`the element goes on past the limit of ${tallest} pixels, and is cut there`);
  const [area, last] = [scaleRect(covered, 1 / scale), await boxOf(element)];
  const places = await pictures.placesFrom({ x: last.x - padding + area.x, y: last.y - padding + area.y }, true);
  return { ...pictures.pictureOf(await quickPng(whole), area, secrets), places };
}
