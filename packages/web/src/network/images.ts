import { OWN_IMAGE } from "@teasr/page-agent";
import { bestEffort } from "@teasr/system";
import type { CDPSession, Page } from "playwright-core";

const MOST_BYTES = 30e6;

/** Finds the images that move, and hands their bytes to the agent, which cannot read those of another origin. */
export class AnimatedImages {
  /** How many are being looked at. */
  reading = 0;
  hasFound = false;
  private readonly stills = new Set<string>();

  constructor(
    private readonly page: Page,
    private readonly cdp: CDPSession,
  ) {}

  watch(): void {
    const open = new Map<string, { url: string; type?: string }>();
    this.cdp.on("Network.requestWillBeSent", ({ requestId, type, request: { url, urlFragment } }) => {
      if (type === "Image" && urlFragment !== OWN_IMAGE && !open.has(requestId) && !this.stills.has(url))
        open.set(requestId, { url });
    });
    this.cdp.on("Network.responseReceived", ({ requestId, response }) => {
      const image = open.get(requestId);
      if (image) image.type = response.mimeType;
    });
    this.cdp.on("Network.loadingFinished", ({ requestId, encodedDataLength }) => {
      const image = open.get(requestId);
      open.delete(requestId);
      if (!image || image.type === "image/jpeg" || encodedDataLength > MOST_BYTES) return;
      this.reading++;
      void bestEffort(20_000, this.examine(requestId, image.url)).then(() => this.reading--);
    });
  }

  private async examine(requestId: string, url: string): Promise<void> {
    const { body, base64Encoded } = await this.cdp.send("Network.getResponseBody", { requestId });
    const bytes = Buffer.from(body, base64Encoded ? "base64" : "utf8");
    const type = animatedType(bytes);
    if (!type) return void this.stills.add(url);
    this.hasFound = true;
    const image = [url, type, bytes.toString("base64")] as const;
    const frames = this.page.frames().filter((frame) => frame.url());
    await Promise.allSettled(frames.map((frame) => frame.evaluate((args) => __teasr.animateImage(...args), image)));
  }
}

/** The media type of an image that may have more than one frame. */
function animatedType(bytes: Buffer): string | undefined {
  const head = bytes.toString("latin1", 0, 32);
  if (head.startsWith("GIF8")) return bytes.length > 100 ? "image/gif" : undefined;
  if (head.startsWith("\x89PNG"))
    return bytes.subarray(0, bytes.indexOf("IDAT")).includes("acTL") ? "image/png" : undefined;
  if (head.startsWith("WEBPVP8X", 8)) return (bytes[20] ?? 0) & 2 ? "image/webp" : undefined;
  if (head.startsWith("ftypavis", 4)) return "image/avif";
  return bytes.includes("<svg") && /<(animate|set\b)|@(-webkit-)?keyframes/.test(bytes.toString())
    ? "image/svg+xml"
    : undefined;
}
