import { wantsVectors } from "@teasr/config";
import { bestEffort } from "@teasr/system";
import { createContext, type SceneContext } from "@teasr/take";
import type { Browser, BrowserContext, Dialog, Page } from "playwright-core";
import { Har } from "../network/har.ts";
import { hasHeaders, sendHeadersOfWorkers } from "../network/headers.ts";
import { Mocks } from "../network/mock.ts";
import type { PageScene, Site } from "../site.ts";
import { Resources } from "../stills/vectors/resources.ts";
import { addInitScripts, agentScript, newContext } from "./context.ts";
import { hasFonts } from "./fonts.ts";
import type { Painting } from "./frames.ts";
import { borrow } from "./guest.ts";
import { kindOf } from "./kind.ts";
import type { BrowserPool, Spare } from "./pool.ts";
import { listenersOf } from "./session.ts";
import { Tab } from "./tab.ts";
import { Workers } from "./workers.ts";

const kept = new WeakMap<Spare, Tabs>();

/** A browser context and its tabs. The newest is in front, as it would be for a person, until it closes. */
export class Tabs {
  /** Set once its scene has ended well, and has left nothing that the next could notice. */
  isReusable = false;
  hasFonts = true;
  /** A browser has one clipboard for all its contexts, so one that holds something gets no more scenes. */
  hasCopied = false;
  onDialog: (dialog: Dialog) => Promise<void> = (dialog) => dialog.accept();
  /** How each of the machine's fonts draws, which is the same in every page of these tabs. */
  readonly inks: Record<string, string> = {};
  readonly workers: Workers;
  readonly mocks: Mocks;
  readonly har: Har | undefined;
  /** Of a page that is written as SVG. */
  readonly resources: Resources | undefined;
  private readonly all: Tab[] = [];
  private opening: Promise<unknown> = Promise.resolve();
  private following: Promise<unknown> = Promise.resolve();

  /** New tabs, or those that an earlier scene with the same `tabKey` has left: they cost more than loading a page does. */
  static async open(scene: PageScene, site: Site, context: SceneContext, browsers: BrowserPool): Promise<Tabs> {
    if (site.guest) return Tabs.adopt(site.guest, scene, site, context, browsers);
    const key = scene.page.har ? undefined : scene.page.tabKey;
    if (!key) return Tabs.create(scene, site, context, browsers);
    const { spare } = browsers;
    const index = spare.findIndex((one) => one.key === key && kept.get(one)?.suits(scene, site));
    const lasting = createContext(context);
    const entry = (index >= 0 && spare.splice(index, 1)[0]) || { key, close: lasting.close };
    context.defer(() => (kept.get(entry)?.isReusable ? spare.push(entry) : entry.close()));
    const tabs = kept.get(entry) ?? (await Tabs.create(scene, site, lasting, browsers));
    kept.set(entry, tabs);
    tabs.isReusable = false;
    tabs.front.forget();
    return tabs;
  }

  private static async create(
    scene: PageScene,
    site: Site,
    context: SceneContext,
    browsers: BrowserPool,
  ): Promise<Tabs> {
    const start = performance.now();
    const { browser, release, userAgent, ...painting } = await browsers.lease(scene);
    context.allow(performance.now() - start);
    // Some servers end a session that seems to come from another browser.
    const { userAgent: first = "" } = site.pass?.signedIn ?? {};
    const opening = newContext(browser, scene, site, userAgent && (first.includes("Headless") ? first : userAgent));
    let tabs: Tabs | undefined;
    context.defer(async () => {
      const closed = opening.then(
        (own) => own.close(),
        () => {},
      );
      const hasClosed = await bestEffort(
        5000,
        closed.then(() => true),
      );
      await release(!hasClosed || Boolean(tabs?.hasCopied));
    });
    tabs = new Tabs(await opening, painting, scene, site, context, browsers);
    await tabs.prepare();
    return tabs;
  }

  /** The user's own page, and those that it opens. The rest of its context is left alone. */
  private static async adopt(
    page: Page,
    scene: PageScene,
    site: Site,
    context: SceneContext,
    browsers: BrowserPool,
  ): Promise<Tabs> {
    const tabs = new Tabs(page.context(), { drivesFrames: false }, scene, site, context, browsers);
    const [pages, source] = [[] as Page[], agentScript(scene, context)];
    const follow = async (own: Page): Promise<void> => {
      pages.push(own);
      listenersOf(own).on("dialog", (dialog) => void tabs.onDialog(dialog).catch(() => {}));
      listenersOf(own).on("popup", (popup) => {
        tabs.following = follow(popup).catch(() => {});
      });
      await (await tabs.follow(own, source)).cdp.send("Page.addScriptToEvaluateOnNewDocument", { source });
    };
    await borrow(page, scene, context, () => pages);
    await follow(page);
    return tabs;
  }

  private constructor(
    readonly browserContext: BrowserContext,
    readonly painting: Painting,
    /** The first scene that had these tabs. */
    private readonly scene: PageScene,
    private readonly site: Site,
    private readonly context: SceneContext,
    { archives }: BrowserPool,
  ) {
    const { mocks, har } = scene.page;
    this.workers = new Workers(browserContext.browser() as Browser);
    context.defer(() => bestEffort(1000, this.workers.close()));
    this.mocks = new Mocks(mocks);
    this.resources = wantsVectors(scene) ? new Resources() : undefined;
    this.har = har ? new Har(archives.open(har), scene, site, context) : undefined;
  }

  get front(): Tab {
    const [tab] = this.open.slice(-1);
    if (tab) return tab;
    throw new Error(
      this.browserContext.browser()?.isConnected() === false
        ? "the browser was killed, or crashed"
        : "the page closed itself",
    );
  }

  get open(): Tab[] {
    return this.all.filter(({ page }) => !page.isClosed());
  }

  /** Settles when a tab that the page is opening has come to the front. */
  async ready(): Promise<void> {
    await this.opening;
    await this.following;
  }

  private suits(scene: PageScene, { pass }: Site): boolean {
    if (pass?.signedIn !== this.site.pass?.signedIn) return false;
    const isAlike = JSON.stringify(kindOf(scene)) === JSON.stringify(kindOf(this.scene));
    return isAlike && Boolean(this.browserContext.browser()?.isConnected());
  }

  private async prepare(): Promise<void> {
    const { browserContext, scene, site, context } = this;
    await browserContext.addInitScript(agentScript(scene, context));
    await addInitScripts(browserContext, scene);
    // Playwright asks the last route first.
    await site.prepare?.(browserContext);
    await this.har?.install(browserContext);
    await this.mocks.install(browserContext);
    browserContext.on("dialog", (dialog) => void this.onDialog(dialog).catch(() => {}));
    await this.follow(await browserContext.newPage());
    this.hasFonts = await hasFonts(browserContext.browser() as Browser, this.front.page);
    if (hasHeaders(site)) await sendHeadersOfWorkers(await this.workers.root(), this.front.cdp, site);
    browserContext.on("page", (page) => {
      this.following = this.follow(page).catch(() => {});
    });
  }

  private async follow(page: Page, lateAgent?: string): Promise<Tab> {
    // A popup may share its opener's window, whose size must then stay.
    const display = this.all.length === 0 ? this.painting.display : undefined;
    const { scene, site, context, painting, workers } = this;
    const tab = await Tab.open(page, scene, site, context, { ...painting, display, workers });
    this.har?.calls?.watch(tab.cdp);
    await this.resources?.watch(page, tab.cdp);
    // The event for a new tab comes late, so the opener's own announcement is what holds the clock. A popup may be blocked.
    tab.cdp.on("Page.windowOpen", () => {
      this.opening = this.browserContext.waitForEvent("page", { timeout: 5000 }).catch(() => {});
    });
    this.all.push(Object.assign(tab, { lateAgent }));
    return tab;
  }
}
