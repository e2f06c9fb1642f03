import { unescape as decodePercents } from "node:querystring";
import { PAGE_COLORS, type Point } from "@teasr/compositor";
import { type ColorScheme, wantsVectors } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import { scaleRect } from "@teasr/encoder/frame";
import type { Latencies, Order, Report, Wait } from "@teasr/page-agent";
import { bestEffort, sleep, withLog } from "@teasr/system";
import type { Picture, PixelPicture, SceneContext } from "@teasr/take";
import { createContext, Retake, replaceInText } from "@teasr/take";
import type { BrowserContext, Dialog, Page } from "playwright-core";
import { Har } from "../network/har.ts";
import { latenciesOf } from "../network/latency.ts";
import { Mocks } from "../network/mock.ts";
import type { PageScene, Site } from "../site.ts";
import { Cover } from "../stills/redact/cover.ts";
import { Resources } from "../stills/vectors/resources.ts";
import { openContext } from "./context.ts";
import type { BrowserPool, Spare } from "./pool.ts";
import { Tab } from "./tab.ts";

// With pauses that double, they span six seconds.
const SCREENSHOT_TRIES = 8;

const kept = new WeakMap<Spare, Viewer>();

/** The scene's tabs. It follows the newest, as a person would, and goes back when that one closes. */
export class Viewer {
  /** The part of the viewport that a film shows, in CSS pixels. */
  area: Rect | undefined;

  title = "";
  tone: ColorScheme | undefined;
  /** Whether the scene's first page is ready, and whether the dev server has reported a problem. */
  hasOpened = false;
  hasComplained = false;
  /** Set once its scene has ended well. */
  isReusable = false;
  /** The last picture that went into the film. */
  shown: (Picture & PixelPicture) | undefined;
  onChange: (at: number | undefined) => void = () => {};
  /** The targets of annotations, from a point in the viewport. `isWhole` counts what panels cut off too. */
  placesFrom: (origin: Point, isWhole?: boolean) => Promise<Picture["places"]> = async () => undefined;
  onDialog: (dialog: Dialog) => Promise<void> = (dialog) => dialog.accept();
  /** How each of the machine's fonts draws, which is the same in every page of these tabs. */
  readonly inks: Record<string, string> = {};
  readonly cover: Cover;
  readonly latencies: Latencies;
  readonly mocks: Mocks;
  readonly har: Har | undefined;
  /** Of a page that is written as SVG. */
  readonly resources: Resources | undefined;
  private readonly tabs: Tab[] = [];
  private opening: Promise<unknown> = Promise.resolve();
  private following: Promise<unknown> = Promise.resolve();

  static async open(scene: PageScene, site: Site, context: SceneContext, browsers: BrowserPool): Promise<Viewer> {
    const key = scene.type === "web" && !scene.page.har ? scene.tabKey : undefined;
    if (!key) return Viewer.create(scene, site, context, browsers);
    // A new context and tab cost more than loading a page does.
    const { spare } = browsers;
    const index = spare.findIndex((one) => one.key === key && kept.get(one)?.browserContext.browser()?.isConnected());
    const lasting = createContext(context);
    const entry = (index >= 0 && spare.splice(index, 1)[0]) || { key, close: lasting.close };
    context.defer(() => (kept.get(entry)?.isReusable ? spare.push(entry) : entry.close()));
    const viewer = kept.get(entry) ?? (await Viewer.create(scene, site, lasting, browsers));
    kept.set(entry, viewer);
    Object.assign(viewer, {
      scene,
      site,
      context,
      cover: new Cover(context.secrets),
      isReusable: false,
      tone: undefined,
    });
    viewer.tab.errors.length = 0;

    return viewer;
  }

  private static async create(
    scene: PageScene,
    site: Site,
    context: SceneContext,
    browsers: BrowserPool,
  ): Promise<Viewer> {
    const browserContext = await openContext(scene, site, context, browsers);
    const viewer = new Viewer(scene, site, context, browserContext, browsers);
    // Playwright asks the last route first.
    await viewer.har?.install(browserContext);
    await viewer.mocks.install(browserContext);
    browserContext.on("dialog", (dialog) => void viewer.onDialog(dialog).catch(() => {}));
    await viewer.follow(await browserContext.newPage());
    browserContext.on("page", (page) => {
      // A popup's first request leaves before its headers can be added.
      const needsHeaders = (): boolean =>
        Object.keys(site.auth?.headers ?? {}).length > 0 && page.url().startsWith(new URL(site.url).origin);
      viewer.following = viewer
        .follow(page)
        .then(() => (needsHeaders() ? page.reload({ waitUntil: "commit" }) : null))
        .catch(() => {});
    });
    return viewer;
  }

  private constructor(
    readonly scene: PageScene,
    readonly site: Site,
    readonly context: SceneContext,
    readonly browserContext: BrowserContext,
    readonly browsers: BrowserPool,
  ) {
    const { mocks, har } = scene.page;
    [this.cover, this.latencies, this.mocks] = [new Cover(context.secrets), latenciesOf(scene), new Mocks(mocks)];
    this.resources = wantsVectors(scene) ? new Resources() : undefined;
    this.har = har ? new Har(browsers.archives.open(har), scene, site, context) : undefined;
  }

  get tab(): Tab {
    const tab = this.tabs.findLast(({ page }) => !page.isClosed());
    if (tab) return tab;
    throw new Error(
      this.browserContext.browser()?.isConnected() ? "the page closed itself" : "the browser was killed, or crashed",
    );
  }

  get page(): Page {
    return this.tab.page;
  }

  private get drawsBeyondWindow(): boolean {
    return this.browsers.drawsBeyondWindow(this.scene);
  }

  /** Moves the page's clock on, and fails if the page has. */
  async advance(first: Order): Promise<Report> {
    for (let order = first; ; order = { ...first, task: "look", ms: 0 }) {
      await this.opening;
      await this.following;
      const { tab } = this;
      const report = await tab.hurry(tab.advance(order));
      this.context.signal.throwIfAborted();
      if (tab.failure) throw new Error(tab.failure);
      const overlay = this.site.allowStatus.includes(report?.overlay?.status ?? 0) ? undefined : report?.overlay;
      // Vite hands the error of one page to the next that connects.
      const { reloads } = this.browsers;
      if (overlay?.isFatal && !this.hasOpened && reloads.size < reloads.add(`error ${tab.page.url()}`).size)
        throw new Retake("the dev server shows an error that may be another page's");
      this.hasComplained ||= overlay !== undefined;
      if (overlay?.isFatal) throw new Error(withLog("the dev server shows an error in the page", overlay.text));
      if (overlay) this.context.warn(withLog("the dev server reports a problem", overlay.text));
      if (report?.playsByItself && tab.frames) throw this.withFreeFrames("the page plays something by itself");
      if (report?.isLongTransition && this.drawsBeyondWindow && this.context.recorder.isFilming) {
        this.browsers.clipped.add(this.scene.name);
        throw new Retake("its view transition needs a browser that draws only the window");
      }
      if (report?.undrawn)
        this.context.warn(`the picker of a ${report.undrawn} field is not drawn. Set its value with "type" or "eval".`);
      if (report?.lacksFont)
        this.context.warn(
          "the page may not load a bundled font, so the machine's is used. Allow 'self' in its policy's font-src, or remove \"fonts\".",
        );
      if (report?.hasSlipped)
        this.context.warn(
          'the target of a click moved away before the button came up. Put a "wait" before the click, or if leaving a field moves it, a "key" step with "tab".',
        );
      if (report && tab === this.tab) return report;
      await sleep(10);
    }
  }

  /** teasr's own work, which the page must not run ahead of. */
  chores(): Wait[] {
    const name = "the browser to hand over what it has loaded";
    return this.har?.calls?.reading || this.tab.images.reading ? [{ name, key: name, kind: "asset" }] : [];
  }

  /** True if it differs from the last. */
  show(picture: Picture & PixelPicture, at?: number): boolean {
    this.shown = picture;
    const isNew = this.context.recorder.show(picture, at);
    if (isNew) this.onChange(at);
    return isNew;
  }

  /** A picture of the viewport, of which `area` counts. */
  async picture(area = this.area): Promise<Picture & PixelPicture> {
    const { frames } = this.tab;
    // The browser's own frames come at one device pixel for each CSS pixel.
    const own = this.scene.scale === 1 && !this.scene.viewport.device ? undefined : () => this.screenshot();
    const [png, boxes] = await this.cover.around(
      this.tab,
      async () => (await frames?.picture(own)) ?? this.screenshot(),
    );
    return { ...this.pictureOf(png, area, boxes), places: await this.placesFrom(area ?? { x: 0, y: 0 }) };
  }

  /** The viewport, or a part of the whole page. */
  async screenshot(clip?: Rect): Promise<Buffer> {
    // Asked to reach beyond the window, Chromium shrinks it to a pixel for a moment, and the page reacts.
    const region = clip && { clip: { ...clip, scale: 1 }, captureBeyondViewport: !this.drawsBeyondWindow };
    // One that is asked for between the start of a navigation and the new page's first frame fails, or never comes.
    for (let tries = 1; ; tries++) {
      const { tab } = this;
      const shot = await bestEffort(
        clip ? 60_000 : 5000 * tries,
        tab.hurry(tab.cdp.send("Page.captureScreenshot", { format: "png", optimizeForSpeed: true, ...region })),
      );
      if (shot) return Buffer.from(shot.data, "base64");
      if (tab.failure) throw new Error(tab.failure);
      if (tries === SCREENSHOT_TRIES)
        throw new Error(
          'the browser would not take a picture of the page, most likely for lack of memory. Lower "scale", the viewport or --jobs.',
        );
      await sleep(25 * 2 ** tries, this.context.signal);
    }
  }

  /** A screenshot as a picture of `area`, with `boxes` covered. Both are in CSS pixels. */
  pictureOf(png: Uint8Array, area: Rect | undefined, boxes: Rect[] = []): Picture & PixelPicture {
    const { scale, redact, look, replace } = this.scene;
    const crop = area && this.cropOf(area);
    const masks = boxes.map((box) => ({ ...scaleRect(box, scale), style: redact.style }));
    const labels =
      look.frame === "browser"
        ? { address: replaceInText(addressOf(this.page.url()), replace) }
        : look.frame === "window"
          ? { title: replaceInText(this.title, replace) }
          : {};
    const hasTurned = this.tone && this.tone !== this.scene.colorScheme;
    return {
      png,
      crop,
      masks,
      labels: hasTurned ? { ...labels, colors: PAGE_COLORS[this.tone as ColorScheme] } : labels,
    };
  }

  /** In a screenshot's pixels. */
  cropOf({ x, y, width, height }: Rect): Rect {
    const at = (length: number): number => Math.round(length * this.scene.scale);
    return { x: at(x), y: at(y), width: Math.max(1, at(width)), height: Math.max(1, at(height)) };
  }

  /** Rejects if the browser stops painting while the page itself is alive. */
  stall(): Promise<never> {
    return new Promise((_, reject) => {
      const timer = setInterval(async () => {
        const tab = this.tabs.findLast(({ frames, page }) => frames?.isStalled && !page.isClosed());
        if (
          tab &&
          (await bestEffort(
            500,
            tab.page.evaluate(() => true),
          )) &&
          tab.frames?.isStalled
        )
          reject(this.withFreeFrames("the browser stopped drawing the page"));
      }, 1000);
      this.context.defer(() => clearInterval(timer));
    });
  }

  private withFreeFrames(reason: string): Retake {
    this.browsers.stopControllingFrames();
    return new Retake(reason);
  }

  private async follow(page: Page): Promise<void> {
    const tab = await Tab.open(page, this.scene, this.site, this.context, this.browsers.controlsFrames);
    this.har?.calls?.watch(tab.cdp);
    await this.resources?.watch(page, tab.cdp);
    // The event for a new tab comes late, so the opener's own announcement is what holds the clock.
    tab.cdp.on("Page.windowOpen", () => {
      this.opening = bestEffort(5000, this.browserContext.waitForEvent("page"));
    });
    this.tabs.push(tab);
    if (tab.frames)
      tab.frames.isResting = () => this.browserContext.pages().findLast((one) => !one.isClosed()) !== page;
  }
}

/** As a browser shows it: with no scheme, and never with credentials. */
function addressOf(url: string): string {
  if (url === "about:blank") return "";
  const { host, pathname, search } = new URL(url);
  const path = decodePercents(pathname + search);
  return host === "teasr.localhost" ? (path.split("/").at(-1) ?? "") : host + path.replace(/^\/$/, "");
}
