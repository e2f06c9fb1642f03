import { OutlineFont } from "@teasr/cells";
import { dataUrlOf, openImage, toBitmap } from "@teasr/encoder";
import { isOpaque, type Size } from "@teasr/encoder/frame";
import type { EmbeddedImage, WebFace } from "@teasr/page-svg";
import { plainFamily } from "@teasr/page-svg/layout";
import { unlessLate } from "@teasr/system";
import type { CDPSession, Page } from "playwright-core";
import { listenersOf } from "../../browser/session.ts";

const BODY_MS = 5000;

/** Keeps the fonts and images that a page loads, since the browser may not have them later. */
export class Resources {
  private readonly bodies = new Map<string, Promise<Buffer | undefined>>();
  private readonly faces = new Map<string, () => Promise<WebFace | undefined>>();
  private readonly embedded = new Map<string, Promise<EmbeddedImage | undefined>>();
  /** For a page that had loaded before teasr came to it. */
  private fromCache = async (_url: string): Promise<Buffer | undefined> => undefined;

  async watch(page: Page, cdp: CDPSession): Promise<void> {
    listenersOf(page).on("response", (response) => {
      if (!["font", "image"].includes(response.request().resourceType()) || !response.ok()) return;
      const body = response.body().catch(() => undefined);
      for (
        let request: ReturnType<typeof response.request> | null = response.request();
        request;
        request = request.redirectedFrom()
      )
        this.bodies.set(request.url(), body);
    });
    cdp.on("CSS.fontsUpdated", ({ font: face }) => {
      if (!face) return;
      let opened: Promise<OutlineFont | undefined> | undefined;
      const { src, fontFamily, fontWeight, fontStyle } = face;
      const weights = fontWeight.replace("normal", "400").replace("bold", "700").match(/\d+/g)?.map(Number) ?? [400];
      this.faces.set([src, fontFamily, fontWeight, fontStyle].join(), async () => {
        opened ??= this.bytesOf(src).then((bytes) => bytes && OutlineFont.of(bytes));
        const font = await opened;
        return font && { family: plainFamily(fontFamily), weights, isItalic: /italic|oblique/.test(fontStyle), font };
      });
    });
    if (page.url() !== "about:blank") this.fromCache = (url) => cachedBody(cdp, url);
    await cdp.send("DOM.enable");
    await cdp.send("CSS.enable");
  }

  /** The page's own fonts that have loaded, in an order that does not depend on the network. */
  async webFaces(): Promise<WebFace[]> {
    const keys = [...this.faces.keys()].sort();
    return (await Promise.all(keys.map((key) => this.faces.get(key)?.()))).flatMap((face) => face ?? []);
  }

  async sizeOf(url: string): Promise<Size | undefined> {
    const bytes = await this.bytesOf(url);
    return (
      bytes &&
      (await openImage(bytes)).metadata().then(
        ({ autoOrient }) => autoOrient,
        () => undefined,
      )
    );
  }

  /** It is encoded anew, at no more pixels than `size`, so none of its metadata or markup comes along. */
  embed(url: string, size: Size): Promise<EmbeddedImage | undefined> {
    const [width, height] = [Math.ceil(size.width), Math.ceil(size.height)];
    const anew = async (): Promise<EmbeddedImage> => {
      const image = await openImage((await this.bytesOf(url)) as Buffer);
      const { format, autoOrient: own } = await image.metadata();
      const isSharp = format === "svg" || own.width > width;
      const bitmap = await toBitmap(
        isSharp ? image.autoOrient().resize(width, height, { fit: "fill" }) : image.autoOrient(),
      );
      return { href: await dataUrlOf(bitmap), isOpaque: isOpaque(bitmap) };
    };
    const key = `${width} ${height} ${url}`;
    if (!this.embedded.has(key))
      this.embedded.set(
        key,
        anew().catch(() => undefined),
      );
    return this.embedded.get(key) as Promise<EmbeddedImage | undefined>;
  }

  private async bytesOf(url: string): Promise<Buffer | undefined> {
    const address = url.replace(/#.*/, "");
    if (!url.startsWith("data:")) return unlessLate(BODY_MS, this.bodies.get(address) ?? this.fromCache(address));
    return fetch(url).then(
      async (answer) => Buffer.from(await answer.arrayBuffer()),
      () => undefined,
    );
  }
}

async function cachedBody(cdp: CDPSession, url: string): Promise<Buffer | undefined> {
  const { frameTree } = await cdp.send("Page.getFrameTree");
  return cdp.send("Page.getResourceContent", { frameId: frameTree.frame.id, url }).then(
    ({ content, base64Encoded }) => Buffer.from(content, base64Encoded ? "base64" : "utf8"),
    () => undefined,
  );
}
