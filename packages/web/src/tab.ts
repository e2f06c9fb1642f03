import { within } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { CDPSession, Page, Request } from "playwright-core";
import type { PageScene, Site } from "./context.ts";
import { Frames } from "./frames.ts";
import { intercept } from "./intercept.ts";
import type { Report } from "./page/api.ts";

const STREAMS = ["eventsource", "websocket", "media", "ping"];
const MOST_REMEMBERED = 200;
const DATE_STEP_MS = 200;

/** One page, with what has happened on its network and console. */
export class Tab {
  /** Requests in flight, and when each began. */
  readonly requests = new Map<Request, number>();
  /** The URLs of responses since the last input. */
  responses: string[] = [];
  readonly errors: string[] = [];
  /** Why the scene cannot go on. */
  failure: string | undefined;
  /** Rises whenever a request ends. */
  arrivals = 0;
  private toldElapsed = 0;
  private startScript: Promise<string | undefined> = Promise.resolve(undefined);

  static async open(
    page: Page,
    scene: PageScene,
    site: Site,
    context: SceneContext,
    controlsFrames: boolean,
  ): Promise<Tab> {
    const cdp = await page.context().newCDPSession(page);

    const isOpen = (): boolean => !page.isClosed() && Boolean(page.context().browser()?.isConnected());
    const tab = new Tab(page, cdp, controlsFrames ? new Frames(cdp, isOpen) : undefined);
    tab.listen(site, context);
    const { width, height, device } = scene.viewport;
    const headers = Object.entries(site.auth?.headers ?? {});
    await Promise.all([
      cdp.send("Page.enable"),
      // Screenshots take their scale from the session that asks for them.
      cdp.send("Emulation.setDeviceMetricsOverride", {
        width,
        height,
        screenWidth: width,
        screenHeight: height,
        deviceScaleFactor: scene.scale,
        mobile: device?.mobile ?? false,
      }),
      scene.clock === "controlled" &&
        cdp.send("Animation.enable").then(() => cdp.send("Animation.setPlaybackRate", { playbackRate: 0 })),
      scene.page.transparent &&
        cdp.send("Emulation.setDefaultBackgroundColorOverride", { color: { r: 0, g: 0, b: 0, a: 0 } }),
      headers.length > 0 && sendHeaders(cdp, site, headers),
    ]);
    return tab;
  }

  private constructor(
    readonly page: Page,
    readonly cdp: CDPSession,
    readonly frames: Frames | undefined,
  ) {}

  /** For work that waits for the page to paint. */
  hurry<Result>(work: Promise<Result>): Promise<Result> {
    return this.frames?.hurry(work) ?? work;
  }

  /** Moves every frame's clock on. Undefined while the page is between documents. */
  async advance(ms: number): Promise<Report | undefined> {
    const [main, ...inner] = await Promise.all(
      this.page.frames().map((frame, index) => {
        const report = frame.evaluate((time) => __teasr.advance(time), ms).catch(() => undefined);
        // A frame that is still loading, or is sandboxed, may never answer.
        return index === 0 ? report : frame.url() ? within(1000, report) : undefined;
      }),
    );
    return inner.reduce((all, one) => (all && one ? merge(all, one) : all), main);
  }

  /** Tells documents that open from now on how far the scene has got, so that their date goes on from there. */
  async setElapsed(ms: number): Promise<void> {
    if (Math.abs(ms - this.toldElapsed) < DATE_STEP_MS) return;
    this.toldElapsed = ms;
    this.startScript = this.startScript
      .then(async (identifier) => {
        const added = this.cdp.send("Page.addScriptToEvaluateOnNewDocument", { source: `__teasrStart = ${ms}` });
        if (identifier) this.cdp.send("Page.removeScriptToEvaluateOnNewDocument", { identifier }).catch(() => {});
        return (await added).identifier;
      })
      .catch(() => undefined);
    await this.startScript;
  }

  private listen({ allowStatus }: Site, { note }: SceneContext): void {
    const { page, requests } = this;
    const isMain = (request: Request): boolean => request.isNavigationRequest() && request.frame() === page.mainFrame();
    const end = (request: Request): void => {
      requests.delete(request);
      this.arrivals++;
    };
    const complain = (message: string): void => {
      note(`page: ${message}`);
      if (this.errors.push(message.slice(0, 500)) > 10) this.errors.shift();
    };
    page.on(
      "request",
      (request) => void (STREAMS.includes(request.resourceType()) || requests.set(request, performance.now())),
    );
    page.on("requestfinished", end);
    page.on("requestfailed", (request) => {
      end(request);
      const reason = request.failure()?.errorText ?? "";
      if (isMain(request) && !reason.includes("ABORTED"))
        this.failure ??= `could not open ${request.url()}: ${explain(reason)}`;
    });
    page.on("response", (response) => {
      if (this.responses.push(response.url()) > MOST_REMEMBERED) this.responses.shift();
      if (!isMain(response.request())) return;
      // The old document's requests may never be reported as ended.
      for (const request of requests.keys()) if (request !== response.request()) requests.delete(request);
      const status = response.status();
      if (status < 400 || allowStatus.includes(status)) return;
      const signIn = status === 401 || status === 403 ? `Check the scene's "auth". ` : "";
      this.failure ??= `${response.url()} answered with status ${status}. ${signIn}If that page is wanted, set "allow_status = [${status}]".`;
    });
    page.on("crash", () => {
      this.failure = "the page crashed, most likely for lack of memory";
    });
    page.on("dialog", (dialog) => {
      note(`accepted a ${dialog.type()} dialog: ${dialog.message()}`);
      dialog.accept(dialog.defaultValue()).catch(() => {});
    });
    page.on("pageerror", (error) => complain(error.message));
    page.on(
      "console",
      (message) =>
        message.type() === "error" && !message.location().url.endsWith("/favicon.ico") && complain(message.text()),
    );
  }
}

/** Playwright's own ways to add headers would carry them through a redirect to another origin. */
function sendHeaders(cdp: CDPSession, site: Site, extra: [string, string][]): Promise<void> {
  return intercept(cdp, site, { urlPattern: `${new URL(site.url).origin}/*` }, ({ request }) => {
    const all = new Map(
      [...Object.entries(request.headers), ...extra].map(([name, value]) => [name.toLowerCase(), { name, value }]),
    );
    return { headers: [...all.values()] };
  });
}

function merge(outer: Report, inner: Report): Report {
  return {
    ...outer,
    touched: outer.touched || inner.touched,
    changed: outer.changed || inner.changed,
    wakeIn: Math.min(outer.wakeIn, inner.wakeIn),
    isFinishing: outer.isFinishing || inner.isFinishing,
    loading: outer.loading ?? inner.loading,
    pending: outer.pending + inner.pending,
    isLive: outer.isLive || inner.isLive,
  };
}

function explain(reason: string): string {
  if (reason.includes("CONNECTION_REFUSED"))
    return "nothing answers there. Start the server, or give its command under [server].";
  if (reason.includes("NAME_NOT_RESOLVED")) return "that host name is not known. Check the URL and the network.";
  if (reason.includes("UNSAFE_PORT")) return "browsers refuse that port. Use another.";
  return reason;
}
