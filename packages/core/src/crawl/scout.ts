import type { Crawl, WebScene } from "@teasr/config";
import { wantsFilm, wantsVectors } from "@teasr/config";
import { abortable, bestEffort } from "@teasr/system";
import type { Spool } from "@teasr/take";
import { createContext, Deadline, Director, Recorder, Retake, Secrets } from "@teasr/take";
import { confine, SecretFinder, type Site, WebCapturer } from "@teasr/web";
import type { Turn } from "../app/turn.ts";
import type { EarlyTake } from "../run/scenes.ts";
import type { CrawlContext } from "./context.ts";
import { isOnSite, isSignOut } from "./urls.ts";

export interface ScoutedPage {
  /** Where it ended up. Undefined if that is no page of the site. */
  url: string | undefined;
  links: [href: string, text: string][];
  early?: EarlyTake;
  /** Whether it timed out, which its own scene may not. */
  isLate?: boolean;
}

/** One tab that opens page after page to read their links. Where a scene is a plain still, it takes that too. */
export class Scout {
  private opened: Promise<{ capturer: WebCapturer; close(): Promise<void> }> | undefined;
  private site: Partial<Site> = {};
  private isStray = false;
  private deadline: Deadline | undefined;
  private warnings: string[] = [];
  private readonly takesStills: boolean;

  constructor(
    private readonly scene: WebScene,
    private readonly crawl: Crawl,
    private readonly run: CrawlContext,
    private readonly spool: Spool,
    private readonly turn: Turn,
  ) {
    const isMasked = new SecretFinder(new Secrets(scene.redact)).isActive || scene.session !== undefined;
    const isPlain = scene.steps.length === 0 && !wantsFilm(scene) && !wantsVectors(scene) && !scene.page.har;
    this.takesStills = isPlain && !isMasked && scene.unsetVariables.length === 0;
  }

  /** A page that fails has no links. Its own scene will say why. */
  async visit(url: string, isRetry = false): Promise<ScoutedPage> {
    const { signal } = this.run;
    this.isStray = false;
    await abortable(this.run.browsers.warm(this.scene), signal);
    if (!this.opened) this.site = await this.turn.siteOf(this.scene);
    const deadline = new Deadline({ ...this.scene, steps: [] });
    this.deadline = deadline;
    deadline.start();
    const stop = AbortSignal.any([signal, deadline.signal]);
    const { capturer } = await abortable(this.open(), stop).catch((error: unknown) => {
      deadline.end();
      throw error;
    });
    let isSpoiled = false;
    const scouted = await abortable(this.read(capturer, url), stop).catch((error: unknown) => {
      isSpoiled = error instanceof Retake;
    });
    const isLate = deadline.signal.aborted;
    deadline.end();
    signal.throwIfAborted();
    if (!scouted) await this.close();
    if (isSpoiled && !isRetry) return this.visit(url, true);
    return this.isStray ? { url: undefined, links: [] } : (scouted ?? { url, links: [], isLate });
  }

  /** The addresses in a sitemap. It is fetched by the page, so that credentials and the rules about hosts hold. */
  async sitemap(url: string): Promise<string[]> {
    // A dev server may compile a route to say that there is none.
    const text = await bestEffort(
      this.scene.timeout / 2,
      this.open().then(({ capturer }) => capturer.visit.page.evaluate((address) => __teasr.download(address), url)),
    );
    return Array.from((text ?? "").matchAll(/<loc>\s*(?:<!\[CDATA\[)?([^<\]\s]+)/g), ([, address = ""]) =>
      address.replaceAll("&amp;", "&"),
    );
  }

  async close(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    await (opened && (await bestEffort(5000, opened)))?.close();
  }

  private async read(capturer: WebCapturer, url: string): Promise<ScoutedPage> {
    const { visit } = capturer;
    const linksNow = (): Promise<ScoutedPage["links"]> => visit.page.evaluate(() => __teasr.links());
    this.warnings = [];
    visit.context.recorder.startOver();
    await capturer.start(url);
    const [landed, links] = [visit.page.url(), await linksNow()];
    this.isStray ||= !(await visit.page.evaluate(() => /html/.test(document.contentType)));
    const early = this.takesStills && !this.isStray ? await this.takeStill(capturer) : undefined;
    for (const selector of this.crawl.open) {
      for (const opener of (await visit.page.locator(selector).filter({ visible: true }).all()).slice(0, 20)) {
        await bestEffort(1000, opener.dispatchEvent("click", {}, { timeout: 1000 }));
        await capturer.pause(300);
        links.push(...(await linksNow()));
      }
    }
    return { url: landed, links, early };
  }

  /** A still that fails is left to the page's own scene, which will say why. */
  private async takeStill(capturer: WebCapturer): Promise<EarlyTake | undefined> {
    const { scene, context } = capturer.visit;
    // Waiting here for an element that the page lacks would only double the wait.
    for (const selector of scene.page.selector ?? []) {
      const matches = capturer.visit.page.locator(selector);
      if ((await matches.count().catch(() => 0)) === 0) return undefined;
    }
    try {
      await capturer.settle();
      const take = await new Director(scene, capturer, context).take();
      await capturer.review();
      return { take, spool: this.spool, warnings: [...this.warnings] };
    } catch {
      return undefined;
    }
  }

  private open(): NonNullable<Scout["opened"]> {
    const { scene, crawl, run } = this;
    this.opened ??= (async () => {
      const { owner, browsers, signal } = run;
      const quiet = (): void => {};
      const context = createContext({
        owner,
        signal,
        recorder: new Recorder(this.spool, false),
        secrets: new Secrets(scene.redact),
        warn: (message) => void this.warnings.push(message),
        note: quiet,
        allow: (ms) => this.deadline?.extend(ms),
      });
      const capturer = await WebCapturer.open(
        this.takesStills ? scene : { ...scene, scale: 1 },
        { ...scene, ...this.site },
        context,
        browsers,
      );
      capturer.visit.page.on("download", () => {
        this.isStray = true;
      });
      await confine(capturer.visit, (url) => {
        const isAllowed = isOnSite(crawl, new URL(scene.url), url) && !isSignOut(url.pathname);
        this.isStray ||= !isAllowed;
        return isAllowed;
      });
      return { capturer, close: context.close };
    })();
    return this.opened;
  }
}
