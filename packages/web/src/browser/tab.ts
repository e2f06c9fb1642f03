import { wantsFilm } from "@teasr/config";
import type { PageReport, Round, ScenePlace } from "@teasr/page-agent";
import { FRAMEWORKS } from "@teasr/page-agent";
import { unlessLate } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { CDPSession, Frame, Page } from "playwright-core";
import { DisplayFrames } from "../display/display-frames.ts";
import { adaptResponses } from "../network/adapt.ts";
import { FontFiles } from "../network/font-files.ts";
import { hasHeaders, sendHeaders } from "../network/headers.ts";
import { AnimatedImages } from "../network/images.ts";
import { delayRequests, latenciesOf } from "../network/latency.ts";
import { Requests } from "../network/requests.ts";
import { Responses } from "../network/responses.ts";
import { Traffic } from "../network/traffic.ts";
import type { PageScene, Site } from "../site.ts";
import { DrivenFrames } from "./driven-frames.ts";
import { serveFonts } from "./fonts.ts";
import { type Frames, metricsOf, type Painting, PLAIN_FRAMES } from "./frames.ts";
import { grantPermissions } from "./permissions.ts";
import { attach, listenersOf } from "./session.ts";
import type { Workers } from "./workers.ts";

const FRAME_ANSWER_MS = 10_000;
const DATE_STEP_MS = 200;

/** One page, with what has happened on its network and console. */
export class Tab {
  readonly responses = new Responses();
  readonly images: AnimatedImages;
  readonly errors: string[] = [];
  /** Of each document that it has shown, in any frame. */
  readonly origins = new Set<string>();
  /** Why the scene cannot go on. */
  failure: string | undefined;
  /** Of its last document. */
  status: number | undefined;
  /** When the dev server last told the page to reload. */
  reloadOrderedAt = Number.NEGATIVE_INFINITY;
  /** The last exception that the page did not catch. */
  uncaught: string | undefined;
  /** How often the page has asked for files. */
  fileRequests = 0;
  /** In a user's own page, the script for a frame that has no agent. No script of teasr's runs early in every frame there. */
  lateAgent: string | undefined;
  private readonly silentFrames = new WeakSet<Frame>();
  /** How far the scene had got when its documents were last told. */
  place: ScenePlace;
  private startScript: Promise<string | undefined> = Promise.resolve(undefined);

  static async open(
    page: Page,
    scene: PageScene,
    site: Site,
    context: SceneContext,
    { drivesFrames, display, workers }: Painting & { workers: Workers },
  ): Promise<Tab> {
    const cdp = await attach(page);
    const requests = new Requests(cdp, site.url, latenciesOf(scene), (id) => workers.started(id));
    const isNative = scene.scale === 1 && !scene.viewport.device;
    const tab: Tab = new Tab(
      page,
      cdp,
      requests,
      drivesFrames
        ? new DrivenFrames(page, cdp, isNative, wantsFilm(scene), () => tab.images.hasFound)
        : display
          ? new DisplayFrames(page, cdp, scene, display)
          : PLAIN_FRAMES,
      new Traffic(cdp, site.url),
      scene.name,
    );
    tab.listen(site, context);
    FontFiles.of(page.context()).watch(cdp);
    if (scene.clock === "controlled") tab.images.watch();
    await Promise.all([
      cdp.send("Page.enable", { enableFileChooserOpenedEvent: true }),
      requests.watch(),
      serveFonts(page, scene, site),
      delayRequests(page, scene, site, requests),
      adaptResponses(page, scene, () => tab.place.elapsed),
      !scene.page.isGuest && grantPermissions(cdp, scene),
      // A browser that runs elsewhere may have no window to move.
      !scene.page.isGuest && !display && moveFromUnderPointer(cdp).catch(() => {}),
      // Screenshots take their scale from the session that asks for them.
      cdp.send("Emulation.setDeviceMetricsOverride", metricsOf(scene)),
      tab.frames.prepare?.(),
      scene.clock === "controlled" &&
        cdp.send("Animation.enable").then(() => cdp.send("Animation.setPlaybackRate", { playbackRate: 0 })),
      scene.page.transparent &&
        cdp.send("Emulation.setDefaultBackgroundColorOverride", { color: { r: 0, g: 0, b: 0, a: 0 } }),
      hasHeaders(site) && sendHeaders(cdp, site),
    ]);
    return tab;
  }

  private constructor(
    readonly page: Page,
    readonly cdp: CDPSession,
    readonly requests: Requests,
    readonly frames: Frames,
    readonly traffic: Traffic,
    scene: string,
  ) {
    this.place = { scene, elapsed: 0, visits: 0 };
    this.images = new AnimatedImages(page, cdp);
  }

  /** The page's frames that have a document. One that has none yet would never answer. */
  get documents(): Frame[] {
    return this.page.frames().filter((frame) => frame.url());
  }

  /** Readies it for another scene. */
  forget(): void {
    this.errors.length = 0;
    this.responses.forget();
    this.traffic.forgetWrites();
    this.traffic.failed.clear();
  }

  /** Ends a script that runs, and whatever is loading. */
  async interrupt(): Promise<void> {
    await Promise.all([this.cdp.send("Runtime.terminateExecution"), this.cdp.send("Page.stopLoading")]);
  }

  /** Moves every frame's clock on. Undefined while the page is between documents. */
  async advance(order: Round): Promise<PageReport | undefined> {
    const [main, ...inner] = await Promise.all(
      this.page.frames().map(async (frame, index) => {
        if (index > 0 && (!frame.url() || this.silentFrames.has(frame))) return undefined;
        const report = this.advanceFrame(frame, order).catch(() => null);
        if (index === 0) return (await report) ?? undefined;
        // A frame whose document is on its way answers once that has come.
        const isLoading = this.requests.isLoadingFrame;
        const answer = await unlessLate(isLoading ? 1000 : FRAME_ANSWER_MS, report);
        if (answer === undefined && !isLoading && !this.requests.waits().length) this.silentFrames.add(frame);
        return answer ?? undefined;
      }),
    );
    return inner.reduce((all, one) => (all && one ? merge(all, one) : all), main);
  }

  /** The addresses of frames that no longer move with the page's clock. */
  get silent(): string[] {
    return this.page.frames().flatMap((frame) => (this.silentFrames.has(frame) ? [frame.url()] : []));
  }

  /** Tells documents that open from now on how far the scene has got, so that their date goes on from there. */
  async setPlace(place: ScenePlace): Promise<void> {
    const told = this.place;
    const isNear = Math.abs(place.elapsed - told.elapsed) < DATE_STEP_MS && place.scene === told.scene;
    if (isNear && place.visits === told.visits) return;
    this.place = isNear ? { ...place, elapsed: told.elapsed } : place;
    this.startScript = this.startScript
      .then(async (identifier) => {
        const added = this.cdp.send("Page.addScriptToEvaluateOnNewDocument", {
          source: `__teasrStart = ${JSON.stringify(this.place)}`,
        });
        if (identifier) this.cdp.send("Page.removeScriptToEvaluateOnNewDocument", { identifier }).catch(() => {});
        return (await added).identifier;
      })
      .catch(() => undefined);
    await this.startScript;
  }

  private async advanceFrame(frame: Frame, order: Round): Promise<PageReport> {
    if (this.lateAgent && !(await frame.evaluate(() => "__teasr" in window))) await frame.evaluate(this.lateAgent);
    if (frame.parentFrame()) return frame.evaluate((own) => __teasr.advance(own), order);
    // This costs less than Playwright's way, and reaches the page before the frame that it will wait for.
    const { result, exceptionDetails } = await this.cdp.send("Runtime.evaluate", {
      expression: `__teasr.advance(${JSON.stringify(order)})`,
      awaitPromise: true,
      returnByValue: true,
      userGesture: true,
    });
    if (exceptionDetails) throw new Error(exceptionDetails.exception?.description ?? exceptionDetails.text);
    return result.value as PageReport;
  }

  private listen(site: Site, { note }: SceneContext): void {
    const [{ page }, events] = [this, listenersOf(this.page)];
    const complain = (message: string): void => {
      note(`page: ${message}`);
      if (this.errors.push(message.slice(0, 500)) > 10) this.errors.shift();
    };
    this.cdp.on("Page.frameNavigated", ({ frame: { url } }) => {
      if (/^https?:/.test(url)) this.origins.add(new URL(url).origin);
    });
    this.cdp.on("Network.responseReceived", ({ response }) => this.responses.add(response.url));
    this.cdp.on("Network.webSocketFrameReceived", ({ response }) => {
      if (FRAMEWORKS.some(({ reloadMessage }) => reloadMessage?.test(response.payloadData)))
        this.reloadOrderedAt = performance.now();
    });
    this.requests.onVisit = (url, outcome) => {
      if (typeof outcome === "string") {
        if (!outcome.includes("ABORTED")) this.failure ??= `could not open ${url}: ${explainFailedVisit(outcome)}`;
        return;
      }
      this.status = site.allowStatus.includes(outcome) ? undefined : outcome;
      if (this.status && outcome >= 400) this.failure ??= explainStatus(url, outcome, site);
    };
    // Only Playwright hears of a worker's requests. But with a listener, it does much more for each request of the page.
    let hasWorker = false;
    const hearWorkers = (): void => {
      if (!hasWorker) events.on("response", (response) => this.responses.add(response.url()));
      hasWorker = true;
    };
    events.on("worker", hearWorkers);
    if (page.workers().length > 0) hearWorkers();
    events.on("crash", () => {
      this.failure = "the page crashed, most likely for lack of memory";
    });
    // With a listener, the browser opens no window of its own to pick files in.
    events.on("filechooser", () => {});
    this.cdp.on("Page.fileChooserOpened", () => void this.fileRequests++);
    events.on("pageerror", ({ message }) => {
      this.uncaught = message;
      complain(message);
    });
    events.on("console", (message) => {
      const [text, { url }] = [message.text(), message.location()];
      if (message.type() === "error" && !url.endsWith("/favicon.ico"))
        complain(text.startsWith("Failed to load resource") ? `${text}: ${url}` : text);
    });
  }
}

/** A headless shell opens its windows under a pointer of its own, which then hovers over each page's top left corner. */
async function moveFromUnderPointer(cdp: CDPSession): Promise<void> {
  const { windowId, bounds } = await cdp.send("Browser.getWindowForTarget");
  if (!bounds.left && !bounds.top) await cdp.send("Browser.setWindowBounds", { windowId, bounds: { left: 1, top: 1 } });
}

export function merge(outer: PageReport, inner: PageReport): PageReport {
  return {
    ...outer,
    touched: outer.touched || inner.touched,
    changed: outer.changed || inner.changed,
    wakeIn: Math.min(outer.wakeIn, inner.wakeIn),
    isFinishing: outer.isFinishing || inner.isFinishing,
    undrawn: outer.undrawn ?? inner.undrawn,
    playsByItself: outer.playsByItself || inner.playsByItself,
    isDue: outer.isDue || inner.isDue,
    waits: [...outer.waits, ...inner.waits],
    flights: [...outer.flights, ...inner.flights],
    hasAnswers: outer.hasAnswers || inner.hasAnswers,
    unanswered: outer.unanswered ?? inner.unanswered,
    speaker: outer.speaker ?? inner.speaker,
    hasCopied: outer.hasCopied || inner.hasCopied,
    hasSlipped: outer.hasSlipped || inner.hasSlipped,
    unrepeatable: [...outer.unrepeatable, ...inner.unrepeatable],
    changedByItself: outer.changedByItself || inner.changedByItself,
    isLive: outer.isLive || inner.isLive,
    hasSpinner: outer.hasSpinner || inner.hasSpinner,
    isLooping: outer.isLooping || inner.isLooping,
    timers: [...outer.timers, ...inner.timers],
  };
}

function explainStatus(url: string, status: number, { pass, basePath }: Site): string {
  const signIn = pass
    ? `Check that the session "${pass.name}" may see it. `
    : `Check the scene's "session" or "auth". `;
  const cause = status === 401 || status === 403 ? signIn : status === 404 ? explainBasePath(basePath) : "";
  return `${url} answered with status ${status}. ${cause}If that page is wanted, set "allow_status = [${status}]".`;
}

export function explainBasePath(path: string | undefined): string {
  return path
    ? `The path ${path} of "server.url" is put before each scene's "url". If it is only there to be polled, move it to "ready". `
    : "";
}

export function explainFailedVisit(reason: string): string {
  if (reason.includes("CONNECTION_REFUSED"))
    return "nothing answers there. Start the server, or give its command under [server].";
  if (reason.includes("NAME_NOT_RESOLVED")) return "that host name is not known. Check the URL and the network.";
  if (reason.includes("UNSAFE_PORT")) return "browsers refuse that port. Use another.";
  return reason;
}
