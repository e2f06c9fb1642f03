import { classify } from "@teasr/page-agent";
import type { CDPSession } from "playwright-core";

const READS = ["GET", "HEAD", "OPTIONS"];
// These the page or the scene has asked for.
const MEANT = /ERR_(ABORTED|BLOCKED_BY_CLIENT)/;
const HUNG_UP = /CONNECTION_(RESET|CLOSED)|EMPTY_RESPONSE|INCOMPLETE_CHUNKED|CONTENT_LENGTH_MISMATCH/;

/** What a tab has done to its servers, and how they have failed it. */
export class Traffic {
  /** The last request or message that may have changed something. */
  lastWrite: string | undefined;
  /** Requests that failed, and that the page has not since made with success. */
  readonly failed = new Map<string, { what: string; status?: number }>();
  /** The same for calls that would have changed something, and got a 4xx status. */
  readonly refused = new Map<string, number>();

  constructor(cdp: CDPSession, siteUrl: string) {
    const open = new Map<string, { url: string; isCall: boolean; isWrite: boolean }>();
    const sockets = new Map<string, string>();
    cdp.on("Network.requestWillBeSent", ({ requestId, type = "", request: { url, method, headers } }) => {
      if (!url.startsWith("http") || type === "Ping" || url.endsWith("/favicon.ico")) return;
      const purpose = classify({ url, headers: Object.keys(headers) });
      const isWrite = !READS.includes(method) && (purpose === "api" || purpose === "route");
      if (isWrite) this.lastWrite = `${method} ${url}`;
      open.set(requestId, { url, isWrite, isCall: /^(Fetch|XHR|EventSource)$/.test(type) && purpose === "api" });
    });
    cdp.on("Network.responseReceived", ({ requestId, response: { status } }) => {
      const { url, isCall, isWrite } = open.get(requestId) ?? {};
      if (url && isCall && isWrite && status >= 400 && status < 500) this.refused.set(url, status);
      else if (url && isWrite) this.refused.delete(url);
      if (url && isCall && status >= 500)
        this.failed.set(url, { what: `${url} answered with status ${status}`, status });
      else if (url) this.failed.delete(url);
    });
    cdp.on("Network.loadingFinished", ({ requestId }) => void open.delete(requestId));
    cdp.on("Network.loadingFailed", ({ requestId, errorText, canceled, corsErrorStatus }) => {
      const { url, isCall } = open.get(requestId) ?? {};
      open.delete(requestId);
      if (!url || canceled || MEANT.test(errorText)) return;
      if (HUNG_UP.test(errorText) && (isCall || new URL(url).origin === new URL(siteUrl).origin))
        this.failed.set(url, { what: `the server hung up on ${url} (${errorText})` });
      else if (isCall)
        this.failed.set(url, { what: `the request for ${url} failed (${corsErrorStatus ? "CORS" : errorText})` });
    });
    cdp.on("Network.webSocketCreated", ({ requestId, url }) => void sockets.set(requestId, url));
    cdp.on("Network.webSocketWillSendHandshakeRequest", ({ requestId, request: { headers } }) => {
      const [url, protocols] = [sockets.get(requestId), headers["Sec-WebSocket-Protocol"]?.split(/,\s*/) ?? []];
      if (url && classify({ url, protocols }) === "reload") sockets.delete(requestId);
    });
    cdp.on("Network.webSocketFrameSent", ({ requestId }) => {
      if (sockets.has(requestId)) this.lastWrite = `a message to ${sockets.get(requestId)}`;
    });
  }

  forgetWrites(): void {
    this.lastWrite = undefined;
    this.refused.clear();
  }
}
