import { unescape as decodePercents } from "node:querystring";
import { PAGE_COLORS, type Point } from "@teasr/compositor";
import type { ColorScheme } from "@teasr/config";
import { type Rect, scaleRect } from "@teasr/encoder/frame";
import { sleep, unlessLate } from "@teasr/system";
import { type BandedPicture, type Picture, type PixelPicture, replaceInText } from "@teasr/take";
import { kindOf } from "../browser/kind.ts";
import { DisplayCheck } from "../display/check.ts";
import { DisplayFrames } from "../display/display-frames.ts";
import type { Visit } from "../visit.ts";
import { SecretFinder } from "./redact/secret-finder.ts";

// With pauses that double, they span six seconds.
const SCREENSHOT_TRIES = 8;

export type FilmPicture = Picture & (PixelPicture | BandedPicture);

/** Takes pictures of the front tab, with their masks and with the labels that any frame around them may show. */
export class Pictures {
  /** The part of the viewport that a film shows, in CSS pixels. */
  area: Rect | undefined;
  title = "";
  tone: ColorScheme | undefined;
  /** The last picture that went into the film. */
  shown: FilmPicture | undefined;
  onChange: (at: number | undefined) => void = () => {};
  /** The targets of annotations, from a point in the viewport. `isWhole` counts what panels cut off too. */
  placesFrom: (origin: Point, isWhole?: boolean) => Promise<Picture["places"]> = async () => undefined;
  readonly secretFinder: SecretFinder;
  readonly displayCheck: DisplayCheck;

  constructor(private readonly visit: Visit) {
    this.secretFinder = new SecretFinder(visit.context.secrets);
    this.displayCheck = new DisplayCheck(visit, () => this.screenshot());
  }

  /** True if it differs from the last. */
  show(picture: FilmPicture, at?: number): boolean {
    this.shown = picture;
    const isNew = this.visit.context.recorder.show(picture, at);
    if (isNew) this.onChange(at);
    return isNew;
  }

  /** A picture of the viewport, of which `area` counts. */
  async take(area = this.area): Promise<Picture & PixelPicture> {
    const { tab } = this.visit;
    const [png, boxes] = await this.secretFinder.around(tab, () => tab.frames.viewport(() => this.screenshot()));
    return { ...this.pictureOf(png, area, boxes), places: await this.placesFrom(area ?? { x: 0, y: 0 }) };
  }

  /** As `take`, for a film. */
  async frame(): Promise<FilmPicture> {
    const { tab } = this.visit;
    const { frames } = tab;
    if (!(frames instanceof DisplayFrames)) return this.take();
    await this.displayCheck.beforeFrame(frames);
    const [pixels, boxes] = await this.secretFinder.around(tab, async () => {
      const bands = await frames.read();
      return bands ? { bands } : { png: await this.screenshot() };
    });
    const places = await this.placesFrom(this.area ?? { x: 0, y: 0 });
    return { ...pixels, ...this.describe(this.area, boxes), places };
  }

  /** The viewport, or a part of the whole page. */
  async screenshot(clip?: Rect): Promise<Buffer> {
    // Asked to reach beyond the window, Chromium shrinks it to a pixel for a moment, and the page reacts.
    const region = clip && {
      clip: { ...clip, scale: 1 },
      captureBeyondViewport: !kindOf(this.visit.scene).drawsBeyondWindow,
    };
    // One that is asked for between the start of a navigation and the new page's first frame fails, or never comes.
    for (let tries = 1; ; tries++) {
      const { tab } = this.visit;
      const shot = await unlessLate(
        clip ? 60_000 : 5000 * tries,
        tab.frames
          .asBaseline(() =>
            tab.cdp.send("Page.captureScreenshot", { format: "png", optimizeForSpeed: true, ...region }),
          )
          .catch(() => undefined),
      );
      if (shot) return Buffer.from(shot.data, "base64");
      if (tab.failure) throw new Error(tab.failure);
      if (tries === SCREENSHOT_TRIES)
        throw new Error(
          'the browser would not take a picture of the page, most likely for lack of memory. Lower "scale", the viewport or --jobs.',
        );
      await sleep(25 * 2 ** tries, this.visit.context.signal);
    }
  }

  /** A screenshot as a picture of `area`, with `boxes` covered. Both are in CSS pixels. */
  pictureOf(png: Uint8Array, area: Rect | undefined, boxes: Rect[] = []): Picture & PixelPicture {
    return { png, ...this.describe(area, boxes) };
  }

  private describe(area: Rect | undefined, boxes: Rect[]): Pick<FilmPicture, "crop" | "masks" | "labels"> {
    const { scale, redact, replace } = this.visit.scene;
    const crop = area && this.cropOf(area);
    const masks = boxes.map((box) => ({ ...scaleRect(box, scale), style: redact.style }));
    const labels = {
      address: replaceInText(addressOf(this.visit.page.url()), replace),
      title: replaceInText(this.title, replace),
    };
    const hasTurned = this.tone && this.tone !== this.visit.scene.colorScheme;
    return {
      crop,
      masks,
      labels: hasTurned ? { ...labels, colors: PAGE_COLORS[this.tone as ColorScheme] } : labels,
    };
  }

  /** In a screenshot's pixels. */
  cropOf({ x, y, width, height }: Rect): Rect {
    const at = (length: number): number => Math.round(length * this.visit.scene.scale);
    return { x: at(x), y: at(y), width: Math.max(1, at(width)), height: Math.max(1, at(height)) };
  }
}

/** As a browser shows it: with no scheme, and never with credentials. */
function addressOf(url: string): string {
  if (url === "about:blank") return "";
  const { host, pathname, search } = new URL(url);
  const path = decodePercents(pathname + search);
  return host === "teasr.localhost" ? (path.split("/").at(-1) ?? "") : host + path.replace(/^\/$/, "");
}
