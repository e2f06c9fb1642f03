import type { InFlight, Latencies, Wait } from "@teasr/page-agent";
import { FRAMEWORKS, flightFor, latencyOf, requestKey } from "@teasr/page-agent";
import type { CDPSession } from "playwright-core";

// The agent in the page sees to the first four. The rest have no end, or none that shows.
const UNWATCHED = /^(Fetch|XHR|EventSource|WebSocket|Media|Ping|Preflight|Prefetch|Manifest|CSPViolationReport|FedCM)$/;
const BROKEN_CONNECTION = /CONNECTION_(REFUSED|RESET|CLOSED)|EMPTY_RESPONSE|INCOMPLETE_CHUNKED|CONTENT_LENGTH_MISMATCH/;

interface Request {
  url: string;
  type: string;
  frameId: string | undefined;
  loaderId: string;
  /** Page time. */
  startedAt: number;
  /** Whether it began after its page was ready, and so may take film time. */
  isLate: boolean;
  status?: number;
  /** Set while it is kept back for its latency. */
  delay?: { until: number; resume(): void };
}

/** What the browser loads for a tab by itself: documents, scripts, styles, images and fonts. */
export class Requests {
  /** Rises whenever one starts or ends. */
  activity = 0;
  /** False while a document loads. */
  isReady = false;
  /** The site's own scripts and styles that failed since the document began, each with the reason. */
  readonly failedCode = new Map<string, string>();
  /** How long the last navigation really took. */
  navigationMs = 0;
  /** Hears the status of each of the tab's own documents, or why it did not come. */
  onVisit: (url: string, outcome: number | string) => void = () => {};
  private now = 0;
  private mainFrame: string | undefined;
  /** A navigation or a reload that has been announced, and has not yet begun. */
  private expected: Wait | undefined;
  private readonly open = new Map<string, Request>();
  private readonly ownOrigins: Set<string>;
  private wake: () => void = () => {};

  constructor(
    private readonly cdp: CDPSession,
    siteUrl: string,
    private readonly latencies: Latencies,
    private readonly workerStarted: (id: string) => Promise<void>,
  ) {
    this.ownOrigins = new Set([new URL(siteUrl).origin]);
  }

  async watch(): Promise<void> {
    this.watchNetwork();
    this.watchVisits();
    this.watchFrames();
    const [{ frameTree }] = await Promise.all([this.cdp.send("Page.getFrameTree"), this.cdp.send("Network.enable")]);
    this.mainFrame = frameTree.frame.id;
  }

  get isNavigating(): boolean {
    return [...this.open.values()].some((request) => this.isMain(request) && !request.status);
  }

  /** Whether the document of a frame other than the main one is on its way. */
  get isLoadingFrame(): boolean {
    return [...this.open.values()].some(({ type, frameId }) => type === "Document" && frameId !== this.mainFrame);
  }

  /** Page time until a request has taken its latency. */
  get wakeIn(): number {
    return Math.min(...[...this.open.values()].map(({ delay }) => (delay?.until ?? Infinity) - this.now));
  }

  /** Whether any is taking its real time. */
  get isLive(): boolean {
    return this.watched().some((request) => this.isReal(request));
  }

  waits(): Wait[] {
    const held = this.watched().filter((request) => !request.delay && !this.isReal(request));
    const waits = held.map((request) => ({
      name: request.url,
      key: keyOf(request),
      kind: this.kindOf(request),
    }));
    return this.expected ? [...waits, this.expected] : waits;
  }

  /** Scripts and styles that are still on their way. */
  missingCode(): Pick<Wait, "name" | "key">[] {
    const code = this.watched().filter(({ type }) => /Script|Stylesheet/.test(type));
    return code.map((request) => ({ name: request.url, key: keyOf(request) }));
  }

  flights(): InFlight[] {
    return this.watched()
      .filter((request) => request.delay || this.isReal(request))
      .map(({ url }) => {
        const { latency, isOwn } = latencyOf(url, this.latencies);
        return { name: url, key: requestKey(url), kind: flightFor(latency, isOwn) };
      });
  }

  /** Settles when the request may go to the server. */
  async delay(id: string | undefined, url: string): Promise<void> {
    const { latency, isOwn } = latencyOf(url, this.latencies);
    // The news of a request may come after the browser has paused it.
    if (id && !this.open.has(id)) await this.cdp.send("Runtime.evaluate", { expression: "0" }).catch(() => {});
    const request = this.open.get(id ?? "");
    if (!request || latency === "real" || request.startedAt + latency <= this.now) return;
    // A page that loads is not filmed, and cannot go on without its code.
    if (!request.isLate && !(isOwn && !/Script|Stylesheet/.test(request.type))) return;
    await new Promise<void>((resume) => {
      request.delay = { until: request.startedAt + latency, resume };
      this.stir();
    });
  }

  /** The page's clock has reached `now`. */
  moveTo(now: number): void {
    this.now = now;
    for (const request of this.open.values()) {
      if (!request.delay || request.delay.until > now + 1e-6) continue;
      request.delay.resume();
      request.delay = undefined;
    }
  }

  /** Settles when a request starts or ends. */
  nextActivity(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private watched(): Request[] {
    return [...this.open.values()].filter(({ type }) => !UNWATCHED.test(type));
  }

  private isMain({ type, frameId }: Pick<Request, "type" | "frameId">): boolean {
    return type === "Document" && frameId === this.mainFrame;
  }

  private isReal(request: Request): boolean {
    return request.isLate && !this.isMain(request) && latencyOf(request.url, this.latencies).latency === "real";
  }

  private isOwnCode({ type, url }: Request): boolean {
    return /Script|Stylesheet/.test(type) && this.ownOrigins.has(new URL(url).origin);
  }

  private kindOf(request: Request): Wait["kind"] {
    if (this.isOwnCode(request) || (this.isMain(request) && !request.status)) return "code";
    return request.type === "Other" && request.loaderId ? "minor" : "asset";
  }

  private watchNetwork(): void {
    const { cdp, open } = this;
    let navigatedAt = 0;
    cdp.on("Network.requestWillBeSent", ({ requestId, request: { url }, type = "Other", frameId, loaderId }) => {
      if (!url.startsWith("http") || url.endsWith("/favicon.ico")) return;
      const request = { url, type, frameId, loaderId, startedAt: this.now, isLate: this.isReady };
      // A site on another stack may take its scripts from a dev server on a port of its own.
      if (FRAMEWORKS.some(({ client }) => client?.test(url))) this.ownOrigins.add(new URL(url).origin);
      if (this.isMain(request)) [this.expected, navigatedAt] = [undefined, performance.now()];
      open.set(requestId, { ...request, startedAt: open.get(requestId)?.startedAt ?? this.now });
      if (!UNWATCHED.test(type)) this.stir();
      // Only a worker's script belongs to no document.
      if (!loaderId) void Promise.allSettled([this.workerStarted(requestId)]).then(() => this.end(requestId));
    });
    cdp.on("Network.responseReceived", ({ requestId, response: { status, statusText, mimeType } }) => {
      const request = open.get(requestId);
      if (!request) return;
      request.status = status;
      if (this.isMain(request)) this.navigationMs = performance.now() - navigatedAt;
      if (status >= 400 && this.isOwnCode(request)) this.failedCode.set(request.url, `status ${status}`);
      if (FRAMEWORKS.some(({ rebundling }) => rebundling?.status.test(statusText)))
        this.expected = { name: request.url, key: "bundling", kind: "asset" };
      // A camera's pictures never end.
      if (mimeType === "multipart/x-mixed-replace") this.end(requestId);
    });
    cdp.on("Network.loadingFinished", ({ requestId }) => this.end(requestId));
    cdp.on("Network.loadingFailed", ({ requestId, errorText, canceled }) => {
      const request = open.get(requestId);
      if (request && !canceled && BROKEN_CONNECTION.test(errorText)) {
        if (this.isOwnCode(request)) this.failedCode.set(request.url, errorText);
      }
      this.end(requestId);
    });
  }

  /** A document that comes from a file can fail too, though nothing waits for it. */
  private watchVisits(): void {
    let visit: { id: string; url: string } | undefined;
    const report = (id: string, outcome: number | string): void => {
      if (id === visit?.id) this.onVisit(visit.url, outcome);
    };
    this.cdp.on("Network.requestWillBeSent", ({ requestId, request: { url }, type = "Other", frameId }) => {
      if (this.isMain({ type, frameId })) visit = { id: requestId, url };
    });
    this.cdp.on("Network.responseReceived", ({ requestId, response }) => report(requestId, response.status));
    this.cdp.on("Network.loadingFailed", ({ requestId, errorText }) => report(requestId, errorText));
  }

  private watchFrames(): void {
    const { cdp, open } = this;
    const forget = (frame: string, except?: string): void => {
      for (const [id, { frameId, loaderId }] of open)
        if ((frameId === frame || frame === this.mainFrame) && loaderId !== except) this.end(id);
    };
    cdp.on("Page.frameRequestedNavigation", ({ frameId, disposition, url }) => {
      if (frameId === this.mainFrame && disposition === "currentTab" && url.startsWith("http"))
        this.expected = { name: url, key: "a navigation", kind: "minor" };
    });
    cdp.on("Page.navigatedWithinDocument", () => {
      if (this.expected?.kind === "minor") this.expected = undefined;
    });
    // The old document's requests may never be reported as ended.
    cdp.on("Page.frameNavigated", ({ frame }) => {
      forget(frame.id, frame.loaderId);
      if (frame.parentId) return;
      [this.isReady, this.expected] = [false, undefined];
      this.failedCode.clear();
    });
    cdp.on("Page.frameDetached", ({ frameId }) => forget(frameId));
  }

  private end(id: string): void {
    const request = this.open.get(id);
    request?.delay?.resume();
    this.open.delete(id);
    if (request && !UNWATCHED.test(request.type)) this.stir();
    else this.wake();
  }

  private stir(): void {
    this.activity++;
    this.wake();
  }
}

/** One address serves many images, told apart by their queries. Any other request may be the next round of a poll. */
function keyOf({ url, type }: Request): string {
  return type === "Image" ? url : requestKey(url);
}
