import type { Step, StepOf } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import { NO_RECT, wholeOf } from "@teasr/encoder/frame";
import { bestEffort, sleep } from "@teasr/system";
import type { Picture } from "@teasr/take";
import {
  type Capturer,
  type FailureDetails,
  keyStep,
  Retake,
  type SceneContext,
  type StepHandlers,
  type StillOptions,
  Unsupported,
} from "@teasr/take";
import { needing } from "./browser/kind.ts";
import type { BrowserPool } from "./browser/pool.ts";
import { makeLikeNew } from "./browser/reuse.ts";
import { Screencast } from "./browser/screencast.ts";
import { Tabs } from "./browser/tabs.ts";
import { PageClock } from "./clock/clock.ts";
import { watchForStall } from "./clock/round.ts";
import { settle } from "./clock/settle.ts";
import { DevServer } from "./frameworks/dev-server.ts";
import type { PageScene, Site } from "./site.ts";
import { Anchors } from "./steps/anchors.ts";
import { StepChecks } from "./steps/checks.ts";
import { Dialogs } from "./steps/dialogs/dialogs.ts";
import { EarlyMatches } from "./steps/early-matches.ts";
import { boxOf } from "./steps/element.ts";
import { evaluate } from "./steps/evaluate.ts";
import { explainFailure } from "./steps/failure.ts";
import { Fields } from "./steps/fields.ts";
import { Input } from "./steps/input.ts";
import { Targets } from "./steps/targets.ts";
import { conditionHolds, scriptError, waitFor, waitUntilIdle } from "./steps/waits.ts";
import { FilmArea } from "./stills/film-area.ts";
import { Pictures } from "./stills/pictures.ts";
import { Stills } from "./stills/stills.ts";
import { noteFloatingBoxes } from "./stills/subject.ts";
import { Visit } from "./visit.ts";

export class WebCapturer implements Capturer {
  readonly steps: StepHandlers;
  /** Of a live page's `eval` steps. */
  readonly values: unknown[] = [];
  readonly targets: Targets;
  private readonly clock: PageClock;
  private readonly input: Input;
  private readonly stills: Stills;
  private readonly anchors: Anchors;
  private readonly area: FilmArea;
  private readonly earlyMatches: EarlyMatches;
  private readonly dialogs: Dialogs;
  private readonly checks: StepChecks;
  private waitEndedAt = -1;

  static async open(scene: PageScene, site: Site, context: SceneContext, browsers: BrowserPool): Promise<WebCapturer> {
    const tabs = await Tabs.open(scene, site, context, browsers);
    // In an older Playwright, a persistent context does not know its browser.
    context.recorder.madeWith.browser =
      tabs.browserContext.browser()?.version() ??
      (await tabs.front.cdp.send("Browser.getVersion")).product.replace(/.*\//, "");
    return new WebCapturer(new Visit(scene, site, context, tabs, browsers));
  }

  private constructor(readonly visit: Visit) {
    const [{ scene, tabs }, pictures, devServer] = [visit, new Pictures(visit), new DevServer(visit)];
    // A screencast comes at one device pixel for each CSS pixel, and cannot wait for secrets or targets to be found.
    const isSearched =
      pictures.secretFinder.isActive || tabs.resources || scene.steps.some(({ type }) => type === "annotate");
    const clock = new PageClock(
      visit,
      pictures,
      devServer,
      scene.clock === "real" && scene.scale === 1 && !isSearched ? new Screencast(visit, pictures) : undefined,
    );
    const targets = new Targets(visit, clock);
    this.anchors = new Anchors(visit, pictures, targets);
    const input = new Input(visit, clock, targets, () => this.checks.beforeInput());
    const fields = new Fields(visit, clock, targets, input);
    [this.clock, this.targets, this.input, this.stills] = [
      clock,
      targets,
      input,
      new Stills(visit, clock, targets, input),
    ];
    this.area = new FilmArea(visit, pictures, targets);
    this.earlyMatches = new EarlyMatches(scene.steps, (step) => conditionHolds(visit, clock, targets, step));
    this.dialogs = new Dialogs(visit, clock, input);
    this.checks = new StepChecks(visit, clock, devServer, this.earlyMatches, this.dialogs);
    clock.hold.onWaiting = (isSlow) => this.earlyMatches.look(isSlow);
    tabs.onDialog = (dialog) => this.dialogs.handle(dialog);
    const steps: StepHandlers = {
      type: (step, next) => input.type(step, next),
      key: keyStep(scene, (chord, duration) => input.key(chord, duration)),
      click: (step) => input.click(step),
      hover: async (step) => void (await input.hover(step)),
      drag: (step) => input.drag(step),
      scroll: (step) => input.scroll(step),
      "scroll-to": async ({ selector, duration }) => {
        if (!selector) throw new Unsupported("it has no target");
        const locator = await targets.find({ selector });
        const isTall = ((await boxOf(locator))?.height ?? 0) > scene.viewport.height * 0.8;
        await targets.scrollTo(locator, isTall ? "start" : "center", duration);
        await clock.acted();
      },
      select: (step) => fields.select(step),
      upload: (step) => fields.upload(step),
      goto: async ({ url }) => {
        const base = visit.page.url() === "about:blank" ? visit.site.url : visit.page.url();
        if (!URL.canParse(url, base)) throw new Error(`"${url}" is not a URL`);
        await this.checks.beforeInput();
        await this.load(new URL(/^localhost:\d/.test(url) ? `http://${url}` : url, base).href);
        await clock.look();
        await clock.pause(scene.timing.frameDuration);
      },
      eval: (step) => this.evaluate(step),
      wait: async ({ duration, idle_timeout: quiet }) => {
        await (quiet === undefined ? clock.pause(duration) : waitUntilIdle(clock, quiet, duration));
        this.waitEndedAt = clock.elapsed;
      },
      "wait-for": (step) => waitFor(visit, clock, targets, step, () => this.earlyMatches.has(step)),
    };
    const handlers = Object.entries(steps) as [string, (step: Step, next?: Step) => Promise<void>][];
    this.steps = Object.fromEntries(
      handlers.map(([type, perform]) => [
        type,
        (step: Step, next?: Step) =>
          this.checks.around(step, async () => {
            if (!type.startsWith("wait")) await noteFloatingBoxes(visit);
            await perform(step, next);
          }),
      ]),
    );
  }

  async start(url = this.visit.site.url): Promise<void> {
    const { visit, clock } = this;
    // A crawl's tab has shown other pages. An address that differs only in its fragment would not load afresh.
    const shown = visit.page.url();
    if (!visit.site.guest && shown !== "about:blank" && (url + shown).includes("#"))
      await visit.page.goto("about:blank");
    visit.tab.uncaught = undefined;
    await clock.restart();
    await this.earlyMatches.expect();
    await this.checks.open(url, () => (visit.site.guest ? clock.arrive() : this.load(url)));
    const completing = visit.site.complete?.(visit.page);
    if (completing) await clock.unfilmed(() => clock.until(completing).then(() => clock.acted()));
    const { page, ignore } = visit.scene;
    for (const [key, selectors] of Object.entries({ hide: page.hide, ignore: ignore.selectors })) {
      const invalid =
        selectors.length > 0 && (await visit.page.evaluate((all) => __teasr.firstInvalid(all), selectors));
      if (invalid) throw new Error(`${JSON.stringify(invalid)} in "${key}" is not a CSS selector`);
    }
    if (clock.isFilming || visit.scene.isGuided) await clock.unfilmed(() => this.area.choose());
  }

  breakdown(): Promise<never> {
    return watchForStall(this.visit);
  }

  pause(ms: number): Promise<void> {
    return this.clock.pause(ms);
  }

  settle(): Promise<void> {
    // After a wait, motion that is still going is taken to be endless: the script has said how much of it to show.
    return settle(this.visit, this.clock, this.waitEndedAt !== this.clock.elapsed);
  }

  isSettled(): boolean {
    const { clock } = this;
    const isWaitedOut = this.waitEndedAt === clock.elapsed && clock.isLive;
    const isCalm = !isWaitedOut || clock.elapsed - clock.changedAt >= 500;
    return isCalm && clock.report.wakeIn > 0 && clock.flights.length === 0;
  }

  async beforeSpanEnds(): Promise<void> {
    if (this.clock.isFilming) await this.area.follow();
    await this.clock.outlineLog.catchUp();
    await this.clock.drawingLog.catchUp();
  }

  async look(): Promise<void> {
    // While nothing is filmed, animated images are not turned.
    await this.clock.tick(0);
    await this.clock.look();
  }

  async still(options: StillOptions): Promise<Picture> {
    await this.checks.checkPage();
    return this.stills.take(options);
  }

  async view(): Promise<Picture> {
    const { pictures, outlineLog } = this.clock;
    const picture = await pictures.take(pictures.area ?? wholeOf(this.visit.scene.viewport));
    return { ...picture, outline: await outlineLog.outlines.read(pictures.area) };
  }

  async locate({ selector, region }: Pick<StepOf<"zoom">, "selector" | "region">): Promise<Rect> {
    if (region) return region;
    const locator = await this.targets.find({ selector });
    await this.targets.scrollTo(locator, "nearest");
    const box = (await boxOf(locator)) ?? NO_RECT;
    return { ...box, ...this.input.inFilm(box) };
  }

  track(step: StepOf<"annotate">): Promise<void> {
    return this.checks.around(step, () => this.anchors.add(step));
  }

  noteOutsideAction(lag = (): number => 0): void {
    const { clock } = this;
    [clock.isExposed, clock.hold.catchUp, clock.hold.lag] = [true, { cause: "command" }, lag];
  }

  lastWrite(): string | undefined {
    return this.checks.lastWrite;
  }

  /** Warns of what has gone wrong without failing a step. */
  review(): Promise<void> {
    return this.checks.review();
  }

  async finish(): Promise<void> {
    const { scene, context, tabs } = this.visit;
    const [{ mocks, har, browserContext }, { secretFinder }] = [tabs, this.clock.pictures];
    await this.showCookies();
    await this.clock.pictures.displayCheck.atEnd();
    await this.review();
    await this.visit.site.conclude?.(this.visit.page);
    this.dialogs.expect(undefined);
    // The first run must look like the later ones, or `check` would fail on it.
    if (await har?.finish(browserContext, mocks)) throw new Retake("its calls are recorded, and will now be replayed");
    // What has been changed on the server may be out of date in the tab's cache.
    const mayShare = scene.isReadOnly || !(this.lastWrite() || this.clock.isExposed);
    tabs.isReusable = !scene.page.leavesTabClean || (mayShare && (await makeLikeNew(this.visit)));
    for (const selector of secretFinder.unmatchedSelectors)
      context.warn(`${JSON.stringify(selector)} in "redact.selectors" matched nothing`);
    if (!scene.page.tabKey)
      for (const url of mocks.unused) context.warn(`${JSON.stringify(url)} in "mock" matched no request`);
  }

  async explainFailure(): Promise<FailureDetails> {
    await bestEffort(1000, this.showCookies());
    return explainFailure(this.visit, this.clock);
  }

  private async showCookies(): Promise<void> {
    const { site, tabs } = this.visit;
    if (site.onCookies) site.onCookies(await tabs.browserContext.cookies());
  }

  private async load(url: string): Promise<void> {
    const { visit, clock } = this;
    const start = performance.now();
    await clock.unfilmed(async () => {
      await visit.page.goto(url, { waitUntil: "commit", timeout: 0 }).catch(async (error: Error) => {
        await sleep(20);
        const isDownload = /Download is starting/.test(error.message);
        const reason = isDownload
          ? 'it is a download, not a page. To show a PDF, use a "file" scene.'
          : scriptError(error).replace(/^page\.goto: /, "");
        throw new Error(visit.tab.failure ?? `could not open ${url}: ${reason}`);
      });
    });
    visit.context.allow(performance.now() - start);
    await clock.arrive();
    if (await visit.tab.frames.isBlind?.())
      throw new Retake("the browser did not draw the page", { change: needing({ ownRefresh: true }) });
    this.checks.noteLanding(url);
  }

  private async evaluate({ script }: StepOf<"eval">): Promise<void> {
    const { visit, clock } = this;
    await this.checks.beforeInput();
    const { problem, value } = await clock.until(evaluate(visit.tab.cdp, script));
    if (problem) throw new Error(`the script failed: ${problem.split("\n")[0]}`);
    if (visit.scene.isLive) this.values.push((await bestEffort(5000, value())) ?? null);
    await clock.acted();
  }
}
