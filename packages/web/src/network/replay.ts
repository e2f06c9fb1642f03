import { PACE_HEADER, REDIRECT_HEADER } from "@teasr/page-agent";
import { escapePattern } from "@teasr/system";
import type { Route } from "playwright-core";
import type { Entry } from "./archive.ts";
import { SCRUBBED, type Scrubber } from "./scrub.ts";

// These describe the bytes as they travelled, or the origin that asked, and not what is replayed.
const UNSENT_HEADERS = /^(:|content-(length|encoding)$|transfer-encoding$|set-cookie$|access-control-)/i;
// Times and random ids differ in each run.
const VARYING =
  /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|\d{4}-\d\d-\d\dT\d\d(:|%3A)\d\d((:|%3A)[\d.]+)?|\b1\d{9}(\d{3})?\b/gi;

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 20;

/** Answers calls from a HAR file's entries. Calls that are alike get them in order, and then the last again. */
export class Replay {
  private readonly used = new Set<Entry>();
  private readonly entries: { entry: Entry; address: string; body: string }[];

  constructor(
    entries: Entry[],
    private readonly scene: string,
    private readonly scrubber: Scrubber,
    private readonly isOwn: boolean,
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
    const request = route.request();
    const type = request.headers()["content-type"] ?? "";
    const first = this.find(request.method(), request.url(), request.postData() ?? "", type);
    const { entry, url } = (first && this.follow(first)) ?? {};
    if (!first || !entry) return false;
    const { status, headers = [], content = {} } = this.uncached(entry);
    const all = new Map(content.mimeType ? [["content-type", content.mimeType]] : []);
    for (const { name, value } of headers) if (!UNSENT_HEADERS.test(name)) all.set(name.toLowerCase(), value);
    if (entry._pieces) all.set(PACE_HEADER, entry._pieces.map((piece) => piece.join("@")).join());
    // The server may have had another port then.
    if (url) all.set(REDIRECT_HEADER, url.replace(new URL(first.request.url).origin, new URL(request.url()).origin));
    all.set("access-control-expose-headers", [...all.keys()].join());
    const body = Buffer.from(content.text ?? "", content.encoding === "base64" ? "base64" : "utf8");
    await route.fulfill({ status, headers: Object.fromEntries(all), body });
    return true;
  }

  /** The entry that a chain of redirects ends on, with its address if there was one. */
  private follow(first: Entry): { entry: Entry; url: string | undefined } {
    let [entry, url] = [first, first._redirectedTo];
    for (let hops = 0; hops < MOST_REDIRECTS && REDIRECTS.includes(entry.response.status); hops++) {
      const { request, response } = entry;
      const place = response.redirectURL || response.headers?.find(({ name }) => /^location$/i.test(name))?.value;
      if (!place || !URL.canParse(place, request.url)) break;
      const to = new URL(place, request.url).href;
      const { method, postData } = response.status >= 307 ? request : { method: "GET", postData: undefined };
      const next = this.find(method, to, postData?.text ?? "", postData?.mimeType ?? "");
      if (!next) break;
      [entry, url] = [next, to];
    }
    return { entry, url };
  }

  /** A browser's tools note a 304 where the page was given the answer from its cache. */
  private uncached({ request, response }: Entry): Entry["response"] {
    if (response.status !== 304 || this.isOwn) return response;
    const whole = this.entries.find(({ entry }) => entry.request.url === request.url && entry.response.status === 200);
    return { ...(response.content?.text || !whole ? response : whole.entry.response), status: 200 };
  }

  private find(method: string, url: string, sent: string, type: string): Entry | undefined {
    const { address, body } = this.describe(method, url, sent, type);
    const [exact, loose] = [address + body, (address + body).replace(VARYING, "*")];
    const found = [
      this.entries.filter((one) => one.address + one.body === exact),
      this.entries.filter((one) => (one.address + one.body).replace(VARYING, "*") === loose),
      // What was taken out as it was recorded may be anything now.
      this.entries.filter((one) => fitsAround((one.address + one.body).replace(VARYING, "*"), loose)),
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

function fitsAround(stored: string, asked: string): boolean {
  const parts = stored.split(SCRUBBED);
  return parts.length > 1 && new RegExp(`^${parts.map(escapePattern).join('[^/?&" ]*')}$`).test(asked);
}
