import { createHash } from "node:crypto";
import type { BrowserContext, CDPSession } from "playwright-core";

const known = new WeakMap<BrowserContext, FontFiles>();

/**
 * Digests of the font files that a context's pages have loaded. The browser drops a font's bytes once it has decoded them,
 * so they are read as they come.
 */
export class FontFiles {
  private readonly digests = new Map<string, Promise<string | undefined>>();

  static of(context: BrowserContext): FontFiles {
    const files = known.get(context) ?? new FontFiles();
    known.set(context, files);
    return files;
  }

  watch(cdp: CDPSession): void {
    const loading = new Map<string, string>();
    cdp.on("Network.requestWillBeSent", ({ requestId, type, request: { url }, redirectResponse }) => {
      if (type === "Font" && !redirectResponse && !url.startsWith("data:")) loading.set(requestId, url);
    });
    cdp.on("Network.loadingFinished", ({ requestId }) => {
      const url = loading.get(requestId);
      if (!url) return;
      loading.delete(requestId);
      // A font from the memory cache has no body, and is the one that came before.
      const before = this.digests.get(url);
      const digest = cdp.send("Network.getResponseBody", { requestId }).then(
        ({ body }) => (body ? createHash("sha1").update(body).digest("hex") : before),
        () => before,
      );
      this.digests.set(url, digest);
    });
  }

  digestOf(url: string): Promise<string | undefined> | undefined {
    return this.digests.get(url);
  }
}
