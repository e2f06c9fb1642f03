import { PACE_HEADER } from "@teasr/page-agent";
import type { Request, Route } from "playwright-core";
import type { Entry } from "./archive.ts";
import type { Scrubber } from "./scrub.ts";

// These describe the bytes as they travelled, or the origin that asked, and not what is replayed.
const UNSENT_HEADERS = /^(:|content-(length|encoding)$|transfer-encoding$|set-cookie$|access-control-)/i;
// Times and random ids differ in each run.
const VARYING =
  /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\d{4}-\d\d-\d\dT\d\d(:|%3A)\d\d((:|%3A)[\d.]+)?|\b1\d{9}(\d{3})?\b/gi;

/** Answers calls from a HAR file's entries. Calls that are alike get them in order, and then the last again. */
export class Replay {
  private readonly used = new Set<Entry>();
  private readonly entries: { entry: Entry; address: string; body: string }[];

  constructor(
    entries: Entry[],
    private readonly scene: string,
    private readonly scrubber: Scrubber,
  ) {
    this.entries = entries
      .filter(({ response }) => response.status >= 200)
      .map((entry) => {
        const { method, url, postData } = entry.request;
        return { entry, ...this.describe(method, url, postData?.text ?? "", postData?.mimeType ?? "") };
      });
  }

  /** False if the file has no answer. */
  async answer(route: Route): Promise<boolean> {
    const entry = this.find(route.request());
    if (!entry) return false;
    const { status, headers = [], content = {} } = entry.response;
    const all = new Map(content.mimeType ? [["content-type", content.mimeType]] : []);
    for (const { name, value } of headers) if (!UNSENT_HEADERS.test(name)) all.set(name.toLowerCase(), value);
    if (entry._pieces) all.set(PACE_HEADER, entry._pieces.map((piece) => piece.join("@")).join());
    all.set("access-control-expose-headers", [...all.keys()].join());
    const body = Buffer.from(content.text ?? "", content.encoding === "base64" ? "base64" : "utf8");
    await route.fulfill({ status, headers: Object.fromEntries(all), body });
    return true;
  }

  private find(request: Request): Entry | undefined {
    const type = request.headers()["content-type"] ?? "";
    const { address, body } = this.describe(request.method(), request.url(), request.postData() ?? "", type);
    const [exact, loose] = [address + body, (address + body).replace(VARYING, "*")];
    const found = [
      this.entries.filter((one) => one.address + one.body === exact),
      this.entries.filter((one) => (one.address + one.body).replace(VARYING, "*") === loose),
    ].find(({ length }) => length > 0);
    const alike = found?.map(({ entry }) => entry) ?? [];
    const own = alike.some(({ pageref }) => pageref === this.scene) ? this.scene : alike[0]?.pageref;
    const turns = alike.filter(({ pageref }) => pageref === own);
    const entry = turns.find((one) => !this.used.has(one)) ?? turns.at(-1);
    if (entry) this.used.add(entry);
    return entry;
  }

  /** A server on this machine may have another port next time. */
  private describe(method: string, url: string, body: string, type: string): { address: string; body: string } {
    const address = this.scrubber.url(url).replace(/^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?\//, "/");
    return { address: `${method.toUpperCase()} ${address} `, body: this.scrubber.requestBody(body, type) };
  }
}
