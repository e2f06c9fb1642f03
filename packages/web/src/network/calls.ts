import { classify } from "@teasr/page-agent";
import type { BrowserContext, CDPSession } from "playwright-core";

export function isApiCall(type: string, url: string, headers: Record<string, string>): boolean {
  return isCall(type, url) && classify({ url, headers: Object.keys(headers) }) === "api";
}

export function isCall(type: string, url: string): boolean {
  return /^(fetch|xhr)$/i.test(type) && url.startsWith("http");
}

/** An API call as it happened, with nothing taken out. */
export interface Call {
  method: string;
  url: string;
  sent?: { text: string; type: string };
  redirectedTo?: string;
  answer?: { status: number; headers: Record<string, string>; at: number };
  body?: Buffer;
  pieces: [bytes: number, ms: number][];
}

/** Listens to the API calls of a scene's tabs. */
export class Calls {
  readonly all: Call[] = [];
  /** Every header that went either way, to learn credentials from. */
  readonly headers: Record<string, string>[] = [];
  /** Bodies that are being fetched from the browser, which drops them when the page navigates. */
  reading = 0;

  /** Only Playwright hears of a dedicated worker's calls. It tells of the page's too, which `watch` has by then. */
  watchWorkers(context: BrowserContext): void {
    const counted = new Set<Call>();
    context.on("requestfinished", (request) => {
      const [method, url, headers, text] = [request.method(), request.url(), request.headers(), request.postData()];
      if (request.serviceWorker() || !isApiCall(request.resourceType(), url, headers) || request.redirectedFrom())
        return;
      const known = this.all.find((call) => call.method === method && call.url === url && !counted.has(call));
      const call = known ?? {
        method,
        url,
        sent: text === null ? undefined : { text, type: headerOf(headers, "content-type") },
        pieces: [],
      };
      counted.add(call);
      if (known) return;
      this.all.push(call);
      this.read(
        request.response().then(async (response) => {
          if (!response) return;
          this.headers.push(await request.allHeaders(), await response.allHeaders());
          Object.assign(call, {
            answer: { status: response.status(), headers: response.headers(), at: 0 },
            body: await response.body(),
          });
        }),
      );
    });
  }

  private read(work: Promise<unknown>): void {
    this.reading++;
    void work.catch(() => {}).finally(() => this.reading--);
  }

  watch(cdp: CDPSession): void {
    const open = new Map<string, { call: Call; streamed: Buffer[] }>();
    for (const event of ["Network.requestWillBeSentExtraInfo", "Network.responseReceivedExtraInfo"] as const)
      cdp.on(event, ({ headers }) => void this.headers.push(headers));
    cdp.on("Network.requestWillBeSent", ({ requestId, request: { method, url, headers, postData }, type = "" }) => {
      const known = open.get(requestId)?.call;
      if (known) known.redirectedTo = url;
      if (known || !isApiCall(type, url, headers)) return;
      const sent = postData === undefined ? undefined : { text: postData, type: headerOf(headers, "content-type") };
      const call = { method, url, sent, pieces: [] };
      this.all.push(call);
      this.headers.push(headers);
      open.set(requestId, { call, streamed: [] });
    });
    cdp.on("Network.responseReceived", ({ requestId, response: { status, headers }, timestamp }) => {
      const own = open.get(requestId);
      if (!own) return;
      own.call.answer = { status, headers, at: timestamp };
      // The browser keeps no body of a stream that the page breaks off.
      if (!headerOf(headers, "content-length"))
        this.read(
          cdp.send("Network.streamResourceContent", { requestId }).then(({ bufferedData }) => {
            own.streamed.unshift(Buffer.from(bufferedData, "base64"));
            own.call.body = Buffer.concat(own.streamed);
          }),
        );
    });
    cdp.on("Network.dataReceived", ({ requestId, dataLength, timestamp, data }) => {
      const own = open.get(requestId);
      if (!own?.call.answer || dataLength === 0) return;
      own.call.pieces.push([dataLength, Math.round((timestamp - own.call.answer.at) * 1000)]);
      if (!data) return;
      own.streamed.push(Buffer.from(data, "base64"));
      own.call.body = Buffer.concat(own.streamed);
    });
    cdp.on("Network.loadingFinished", ({ requestId }) => {
      const call = open.get(requestId)?.call;
      if (!call) return;
      const isWhole = (): boolean => call.body?.length === call.pieces.reduce((sum, [bytes]) => sum + bytes, 0);
      this.read(
        cdp.send("Network.getResponseBody", { requestId }).then(
          ({ body, base64Encoded }) => {
            if (!isWhole()) call.body = textOrBytes(body, base64Encoded, call.pieces);
          },
          () => {
            if (call.pieces.length === 0) call.body ??= Buffer.alloc(0);
          },
        ),
      );
    });
  }
}

/** The browser hands text over decoded, and takes text with no stated charset for Latin-1. */
function textOrBytes(body: string, isBase64: boolean, pieces: Call["pieces"]): Buffer {
  if (isBase64) return Buffer.from(body, "base64");
  const [utf8, length] = [Buffer.from(body), pieces.reduce((sum, [bytes]) => sum + bytes, 0)];
  if (utf8.length === length || body.length !== length) return utf8;
  return Buffer.from([...body].map((character) => WINDOWS_1252.get(character) ?? character.charCodeAt(0)));
}

const WINDOWS_1252 = new Map(
  [..."€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ"].map((character, index) => [character, 0x80 + index]),
);

export function headerOf(headers: Record<string, string>, name: string): string {
  return Object.entries(headers).find(([own]) => own.toLowerCase() === name)?.[1] ?? "";
}
