import type { Scene, Step } from "@teasr/config";
import { bestEffort } from "@teasr/system";
import { Retake } from "@teasr/take";
import type { Viewer } from "../browser/viewer.ts";
import type { PageClock } from "../clock/clock.ts";
import { checkCode } from "../clock/ready.ts";
import type { Dialogs } from "./dialogs/dialogs.ts";
import { ACTIONS, type Glimpses } from "./glimpses.ts";
import { NotFound } from "./targets.ts";

// A single-page app's server answers 200 for any route, so only the title tells.
const MOST_NAMED = 10;
const NOT_FOUND = /(^|\s)404($|[\s:])|page not found/i;

/** Watches how each step leaves the page, and speaks up when the picture may not be what the script meant. */
export class Aftermath {
  private step: Step | undefined;
  private lastAction: Step | undefined;
  /** A slow request of the action before the last. */
  private slowRequest: string | undefined;
  private startedAt = 0;
  private bundlings = 0;

  constructor(
    private readonly viewer: Viewer,
    private readonly clock: PageClock,
    private readonly glimpses: Glimpses,
    private readonly dialogs: Dialogs,
  ) {}

  /** Opens the scene's first page with `visit`. */
  async open(visit: () => Promise<void>): Promise<void> {
    this.bundlings = this.viewer.browsers.bundlings;
    await visit().finally(() => {
      this.startedAt = performance.now();
      this.refuseReload();
    });
    this.viewer.hasOpened = true;
    this.checkTitle();
  }

  /** React and its like empty the page when they meet an exception. */
  async checkPage(): Promise<void> {
    const { tab } = this.viewer;
    this.checkTitle();
    if (tab.uncaught && (await tab.page.evaluate(() => __teasr.isBlank()).catch(() => false)))
      throw new Error(`the page is blank after an uncaught error: ${tab.uncaught.split("\n")[0]}`);
  }

  async around(step: Step, perform: () => Promise<void>): Promise<void> {
    this.step = step;
    await perform().catch((error: unknown) => {
      this.refuseReload();
      throw error instanceof NotFound ? this.withSlowServer(error) : error;
    });
    this.refuseReload();
    await this.concealFromHar();
  }

  /** To be called just before input. Only a step's first counts. */
  async beforeInput(): Promise<void> {
    const { step, lastAction, clock, viewer } = this;
    await viewer.context.beforeInput?.();
    viewer.tab.responses.clear();
    if (!step || step === lastAction || !ACTIONS.includes(step.type)) return;
    // Nobody waits for the answer to each key that they type.
    const pending =
      lastAction?.type !== "type" && step.type !== "eval" && clock.flights.find(({ kind }) => kind === "request");
    if (pending)
      viewer.context.warn(
        `step ${step.number} (${step.type}) acted while ${pending.name} was still under way. Put a "wait-for" or a "wait" before it, or set "latency" on a mock of the API alone.`,
      );
    await this.concealFromHar();
    [this.lastAction, this.slowRequest, clock.hold.slowRequest] = [step, clock.hold.slowRequest, undefined];
    this.dialogs.expect(step);
    await this.glimpses.expect(step);
  }

  /** Warns of what has gone wrong without failing a step. */
  async review(): Promise<void> {
    const { viewer, clock } = this;
    const { tab, context, browsers } = viewer;
    this.refuseReload();
    await checkCode(viewer, clock.hold.patience);
    await this.checkPage();
    if (tab.uncaught && !viewer.hasComplained && !tab.uncaught.startsWith("ResizeObserver loop"))
      context.warn(
        `the page threw an error, so a part of it may be missing: ${tab.uncaught.split("\n")[0]?.slice(0, 200)}`,
      );
    await this.concealFromHar();
    for (const [url, reason] of [...tab.requests.dropped].slice(0, 1))
      context.warn(`the server hung up on ${url} (${reason}), so the page may show an error`);
    tab.requests.dropped.clear();
    const unread = [...viewer.cover.unread]
      .sort()
      .map((name) => `<${name}>`)
      .join(" or ");
    if (unread)
      context.warn(
        `text in the page's ${unread} cannot be read, and so is not redacted. Look at the picture, or cover those with "redact.selectors".`,
      );
    if (viewer.scene.type === "file") await this.warnOfBrokenImages();
    for (const url of tab.silent) context.warn(`the frame ${url} stopped answering, so it may stand still in the film`);
    for (const { key } of [...clock.report.flights, ...tab.requests.waits()])
      if (clock.hold.patience.givenUp.has(key)) browsers.endless.add(key);
  }

  private async warnOfBrokenImages(): Promise<void> {
    const { page, context } = this.viewer;
    const broken = await bestEffort(
      5000,
      page.evaluate(() =>
        [...document.images].flatMap((image) =>
          image.complete && !image.naturalWidth && image.checkVisibility({ visibilityProperty: true })
            ? (image.getAttribute("src") ?? [])
            : [],
        ),
      ),
    );
    const sources = [...new Set(broken)];
    for (const source of sources.slice(0, MOST_NAMED))
      context.warn(
        `the image ${source.slice(0, 200)} did not load, and shows as broken. Mend its address, or leave it out with "hide".`,
      );
    if (sources.length > MOST_NAMED) context.warn(`${sources.length - MOST_NAMED} more of the images did not load.`);
  }

  private checkTitle(): void {
    const { scene, site, title, context } = this.viewer;
    if (scene.type === "web" && !site.allowStatus.includes(404) && NOT_FOUND.test(title))
      context.warn(
        `the page's title is "${title}". Check "url", or set "allow_status = [404]" if that page is wanted.`,
      );
  }

  /** A dev server with a cold cache bundles what a route needs when it is first asked for, and then reloads the page. */
  private refuseReload(): void {
    const { tab, browsers, scene, context } = this.viewer;
    if (this.clock.isExposed) return;
    // A page that was not yet listening misses the order to reload, and runs a mix of old and new bundles.
    if (browsers.bundlings !== this.bundlings)
      throw new Retake("the dev server keeps bundling its dependencies. List them in Vite's optimizeDeps.include.");
    if (tab.reloadOrderedAt <= this.startedAt) return;
    this.startedAt = performance.now();
    const [count, action] = [browsers.reloads.size, this.lastAction];
    if (browsers.reloads.add(`${action?.number} ${scene.name}`).size > count)
      throw new Retake(
        "the dev server keeps reloading the page. Have its watcher ignore the files that change meanwhile.",
      );
    // One that comes again is the app's own doing, as when it saves a file.
    context.warn(`the dev server reloaded the page${action ? ` after step ${action.number} (${action.type})` : ""}`);
  }

  /** A script may count on a slow server: it waits for a spinner that comes late, or cancels an upload. */
  private withSlowServer(error: Error): Error {
    const { scene } = this.viewer;
    const slow = this.clock.hold.slowRequest ?? this.slowRequest;
    if (!slow || scene.page.latency !== undefined || scene.clock === "real") return error;
    return new Retake(error.message, {
      isFailure: true,
      change: (own: Scene) => ("page" in own ? { ...own, page: { ...own.page, latency: "real" } } : own),
      warning: `step ${this.step?.number} (${this.step?.type}) passes only while ${slow} is under way, so requests were filmed in real time. Set "latency" to a time, for the same film in each run.`,
    });
  }

  private async concealFromHar(): Promise<void> {
    const { har, page, scene } = this.viewer;
    if (!har?.calls) return;
    for (const frame of page.frames().filter((one) => one.url()))
      har.conceal(
        (await bestEffort(
          2000,
          frame.evaluate((all) => __teasr.hiddenText(all), scene.redact.selectors),
        )) ?? [],
      );
  }
}
