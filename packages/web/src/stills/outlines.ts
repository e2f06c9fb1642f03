import { createHash } from "node:crypto";
import type { FramePlace, Framing } from "@teasr/page-agent";
import { unlessLate } from "@teasr/system";
import type { Outline, Piece, Reach } from "@teasr/take";
import type { Frame, Locator } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";
import { FontFiles } from "../network/font-files.ts";
import type { Visit } from "../visit.ts";

const ANSWER_MS = 20_000;
const URLS = /url\("((?:[^"\\]|\\.)*)"\)/g;

/** Reads what a page shows, with its frames, and with a digest of each image in place of its address. */
export class Outlines {
  private readonly digests = new Map<string, string>();

  constructor(private readonly visit: Visit) {}

  /** Undefined while the page is between documents. */
  async read(area: Framing["area"], subject?: Locator, padding = 0): Promise<Outline | undefined> {
    const { visit } = this;
    const { redact, ignore } = visit.scene;
    const start = performance.now();
    const framing = {
      area,
      padding,
      covers: redact.regions,
      secret: redact.selectors,
      ignored: ignore.selectors,
      inks: visit.tabs.inks,
    };
    const outline = await this.ask(
      this.readIn(visit.page.mainFrame(), () =>
        subject
          ? subject.evaluate((element, own) => __teasr.outline(own, element), framing)
          : visit.page.evaluate((own) => __teasr.outline(own), framing),
      ),
    );
    if (!outline) return undefined;
    const inner = { ...framing, area: undefined, covers: [] };
    // Where a region lies in a frame is not known, so no frame's text is kept.
    for (const frame of redact.regions.length > 0 ? [] : visit.page.mainFrame().childFrames())
      await this.ask(this.addFrame(outline, frame, inner, { reach: 2, x: 0, y: 0, isNew: false }));
    Object.assign(visit.tabs.inks, outline.fonts);
    visit.tabs.har?.noteOutline(outline);
    const urls = new Set(
      outline.styles.flatMap((style) => Array.from(style.matchAll(URLS), ([, url]) => url as string)),
    );
    await this.ask(Promise.all([...urls].filter((url) => !this.digests.has(url)).map((url) => this.learn(url))));
    outline.styles = outline.styles.map((style) =>
      // Browsers differ in the last digits that they print.
      style
        .replace(URLS, (_, url: string) => `image ${this.digests.get(url) ?? ""}`)
        .replace(/\d+\.\d{3,}/g, (number) => Number(number).toFixed(2)),
    );
    visit.context.allow(performance.now() - start);
    return outline;
  }

  /** A picture is right without its outline, but `check` then has only its pixels to go by. */
  private ask<Result>(work: Promise<Result>): Promise<Result | undefined> {
    return unlessLate(ANSWER_MS, unlessGone(work)).catch((error: Error) => {
      this.visit.context.warn(`${error.message}, so \`check\` compares only its pixels`);
      return undefined;
    });
  }

  /** A style sheet of another origin is closed to the page, so teasr hands it over and asks again. */
  private async readIn(frame: Frame, read: () => Promise<string>): Promise<Outline> {
    const outline = JSON.parse(await read()) as Outline;
    if (!outline.closedSheets?.length) return outline;
    for (const href of outline.closedSheets) {
      const sheet = [href, (await this.contentOf(href)) ?? ""] as const;
      await frame.evaluate((args) => __teasr.learnSheet(...args), sheet);
    }
    return JSON.parse(await read()) as Outline;
  }

  private async addFrame(outline: Outline, frame: Frame, framing: Framing, outer: FramePlace): Promise<void> {
    if (!frame.url()) return;
    const element = await frame.frameElement();
    const own = await element.evaluate((one) => __teasr.placeOf(one as Element));
    await element.dispose();
    if (!own?.reach) return;
    const reach = Math.min(outer.reach, own.reach) as Reach;
    const place = { reach, x: outer.x + own.x, y: outer.y + own.y, isNew: outer.isNew || own.isNew };
    const inner = await this.readIn(frame, () => frame.evaluate((all) => __teasr.outline(all), framing));
    const offset = outline.styles.length;
    // How much of a frame shows depends on the fonts around it too.
    const moved = (piece: Piece): Piece => ({
      ...piece,
      style: piece.style && piece.style + offset,
      reach: Math.min(piece.reach, reach) as Reach,
      pieces: piece.pieces?.map(moved),
      more: piece.more && piece.more + offset,
      boxes: piece.boxes?.map((value, index) => value + ([place.x, place.y][index % 4] ?? 0)),
    });
    outline.styles.push(...inner.styles);
    outline.root.pieces?.push({ ...moved(inner.root), ...(place.isNew && { isNew: true }) });
    Object.assign(outline.fonts, inner.fonts);
    for (const child of frame.childFrames()) await this.addFrame(outline, child, framing, place);
  }

  /** An image that has not come yet is asked for again next time. */
  private async learn(url: string): Promise<void> {
    const digestOf = (text: string): string => createHash("sha1").update(text).digest("hex").slice(0, 12);
    if (url.startsWith("data:")) return void this.digests.set(url, digestOf(url));
    const [address = "", fragment = ""] = url.replace(/\\(.)/g, "$1").split("#");
    const font = FontFiles.of(this.visit.page.context()).digestOf(address);
    const content = address && (await (font ?? this.contentOf(address)));
    if (content) this.digests.set(url, digestOf(content + fragment));
  }

  private async contentOf(url: string): Promise<string | undefined> {
    const { cdp } = this.visit.tab;
    const trees = [(await cdp.send("Page.getFrameTree")).frameTree];
    for (const { frame, childFrames = [] } of trees) {
      trees.push(...childFrames);
      const found = await cdp.send("Page.getResourceContent", { frameId: frame.id, url }).catch(() => undefined);
      if (found?.content) return found.content;
    }
    return undefined;
  }
}
