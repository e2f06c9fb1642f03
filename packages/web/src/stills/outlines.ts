import { createHash } from "node:crypto";
import type { Framing } from "@teasr/page-agent";
import { unlessLate } from "@teasr/system";
import type { Outline, Piece, Reach } from "@teasr/take";
import type { Frame, Locator } from "playwright-core";
import { unlessGone } from "../browser/gone.ts";
import type { Visit } from "../visit.ts";

const ANSWER_MS = 20_000;
const URLS = /url\("((?:[^"\\]|\\.)*)"\)/g;

/** Reads what a page shows, with its frames, and with a digest of each image in place of its address. */
export class Outlines {
  private readonly digests = new Map<string, string>();

  constructor(private readonly visit: Visit) {}

  /** Undefined while the page is between documents. */
  async read(area: Framing["area"], subject?: Locator): Promise<Outline | undefined> {
    const { visit } = this;
    const { redact, ignore, page } = visit.scene;
    const start = performance.now();
    const framing = {
      area,
      padding: page.padding,
      covers: redact.regions,
      secret: redact.selectors,
      ignored: ignore.selectors,
      inks: visit.tabs.inks,
    };
    const json = await this.ask(
      subject?.evaluate((element, own) => __teasr.outline(own, element), framing) ??
        visit.page.evaluate((own) => __teasr.outline(own), framing),
    );
    if (!json) return undefined;
    const outline = JSON.parse(json) as Outline;
    const inner = { ...framing, area: undefined, covers: [] };
    // Where a region lies in a frame is not known, so no frame's text is kept.
    for (const frame of redact.regions.length > 0 ? [] : visit.page.mainFrame().childFrames())
      await this.ask(addFrame(outline, frame, inner, 2));
    Object.assign(visit.tabs.inks, outline.fonts);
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

  /** An image that has not come yet is asked for again next time. */
  private async learn(url: string): Promise<void> {
    const digestOf = (text: string): string => createHash("sha1").update(text).digest("hex").slice(0, 12);
    if (url.startsWith("data:")) return void this.digests.set(url, digestOf(url));
    const [address = "", fragment = ""] = url.replace(/\\(.)/g, "$1").split("#");
    if (!address) return;
    const { cdp } = this.visit.tab;
    const trees = [(await cdp.send("Page.getFrameTree")).frameTree];
    for (const { frame, childFrames = [] } of trees) {
      trees.push(...childFrames);
      const found = await cdp
        .send("Page.getResourceContent", { frameId: frame.id, url: address })
        .catch(() => undefined);
      if (found?.content) return void this.digests.set(url, digestOf(found.content + fragment));
    }
  }
}

async function addFrame(outline: Outline, frame: Frame, framing: Framing, most: Reach): Promise<void> {
  if (!frame.url()) return;
  const element = await frame.frameElement();
  const reach = Math.min(most, await element.evaluate((own) => __teasr.reachOf(own as Element))) as Reach;
  await element.dispose();
  if (reach === 0) return;
  const own = JSON.parse(await frame.evaluate((all) => __teasr.outline(all), framing)) as Outline;
  const offset = outline.styles.length;
  // How much of a frame shows depends on the fonts around it too.
  const moved = (piece: Piece): Piece => ({
    ...piece,
    style: piece.style && piece.style + offset,
    reach: Math.min(piece.reach, reach) as Reach,
    pieces: piece.pieces?.map(moved),
  });
  outline.styles.push(...own.styles);
  outline.root.pieces?.push(moved(own.root));
  Object.assign(outline.fonts, own.fonts);
  for (const inner of frame.childFrames()) await addFrame(outline, inner, framing, reach);
}
