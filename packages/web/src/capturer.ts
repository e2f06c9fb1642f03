import type { StepOf } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import { NO_RECT } from "@teasr/encoder/frame";
import { sleep, within, withLog } from "@teasr/system";
import type { Picture } from "@teasr/take";
import { type Capturer, type Evidence, keyStep, type SceneContext, type StepHandlers, Unsupported } from "@teasr/take";
import { PageClock } from "./clock.ts";
import type { PageScene, Site } from "./context.ts";
import { Input } from "./input.ts";
import type { BrowserPool } from "./pool.ts";
import { Screencast } from "./screencast.ts";
import { Stills } from "./stills.ts";
import { Targets } from "./targets.ts";
import { Viewer } from "./viewer.ts";
import { scriptError, settle, waitFor, waitUntilIdle } from "./waits.ts";

// A single-page app's server answers 200 for any route, so only the title tells.
const NOT_FOUND = /(^|\s)404($|[\s:])|page not found/i;

export class WebCapturer implements Capturer {
  readonly steps: StepHandlers;
  private readonly clock: PageClock;
  private readonly targets: Targets;
  private readonly input: Input;
  private readonly stills: Stills;
  private waitEndedAt = -1;

  static async open(scene: PageScene, site: Site, context: SceneContext, browsers: BrowserPool): Promise<WebCapturer> {
    return new WebCapturer(await Viewer.open(scene, site, context, browsers));
  }

  private constructor(readonly viewer: Viewer) {
    const { scene } = viewer;
    // A screencast comes at one device pixel for each CSS pixel, and cannot wait for secrets to be found.
    const clock = new PageClock(
      viewer,
      scene.clock === "real" && scene.scale === 1 && !viewer.cover.isActive ? new Screencast(viewer) : undefined,
    );
    const targets = new Targets(viewer, clock);
    const input = new Input(viewer, clock, targets);
    [this.clock, this.targets, this.input, this.stills] = [clock, targets, input, new Stills(viewer, clock, targets)];
    this.steps = {
      type: (step, next) => input.type(step, next),
      key: keyStep(scene, (chord, duration) => input.key(chord, duration)),
      click: (step) => input.click(step),
      hover: async (step) => void (await input.hover(step)),
      drag: (step) => input.drag(step),
      scroll: (step) => input.scroll(step),
      "scroll-to": async ({ selector, duration }) => {
        if (!selector) throw new Unsupported("it has no target");
        const locator = await targets.find({ selector });
        const isTall = ((await locator.boundingBox())?.height ?? 0) > scene.viewport.height * 0.8;
        await targets.scrollTo(locator, isTall ? "start" : "center", duration);
        await clock.acted();
      },
      select: (step) => this.select(step),
      goto: async ({ url }) => {
        if (!URL.canParse(url, viewer.page.url())) throw new Error(`"${url}" is not a URL`);
        await this.visit(new URL(/^localhost:\d/.test(url) ? `http://${url}` : url, viewer.page.url()).href);
        await clock.look();
        await clock.pause(scene.timing.frameDuration);
      },
      eval: (step) => this.evaluate(step),
      wait: async ({ duration, idle_timeout: quiet }) => {
        await (quiet === undefined ? clock.pause(duration) : waitUntilIdle(clock, quiet, duration));
        this.waitEndedAt = clock.elapsed;
      },
      "wait-for": (step) => waitFor(viewer, clock, targets, step),
    };
  }

  async start(url = this.viewer.site.url): Promise<void> {
    const { viewer, clock } = this;
    // A crawl's tab has shown other pages. An address that differs only in its fragment would not load afresh.
    const shown = viewer.page.url();
    if (shown !== "about:blank" && (url + shown).includes("#")) await viewer.page.goto("about:blank");
    await clock.restart();
    await this.visit(url);
    const invalid = await viewer.page.evaluate(
      (all) => all.find((one) => !CSS.supports(`selector(:is(*):not(${one}))`)),
      viewer.scene.page.hide,
    );
    if (invalid) throw new Error(`${JSON.stringify(invalid)} in "hide" is not a CSS selector`);
    if (viewer.scene.type === "web" && !viewer.site.allowStatus.includes(404) && NOT_FOUND.test(viewer.title))
      viewer.context.warn(
        `the page's title is "${viewer.title}". Check "url", or set "allow_status = [404]" if that page is wanted.`,
      );
    if (clock.isFilming) viewer.area = await clock.unfilmed(() => this.stills.filmArea());
  }

  pause(ms: number): Promise<void> {
    return this.clock.pause(ms);
  }

  settle(): Promise<void> {
    // After a wait, motion that is still going is taken to be endless: the script has said how much of it to show.
    return settle(this.clock, this.waitEndedAt !== this.clock.elapsed);
  }

  look(): Promise<void> {
    return this.clock.look();
  }

  still(options: { full?: boolean; selector?: string }): Promise<Picture> {
    return this.stills.take(options);
  }

  async locate({ selector, region }: Pick<StepOf<"zoom">, "selector" | "region">): Promise<Rect> {
    if (region) return region;
    const locator = await this.targets.find({ selector });
    await this.targets.scrollTo(locator, "nearest");
    const box = (await locator.boundingBox()) ?? NO_RECT;
    return { ...box, ...this.input.inFilm(box) };
  }

  async finish(): Promise<void> {
    const { cover, context } = this.viewer;
    this.viewer.isReusable = true;
    for (const selector of cover.unmatchedSelectors)
      context.warn(`${JSON.stringify(selector)} in "redact.selectors" matched nothing`);
  }

  async evidence(): Promise<Evidence> {
    const { viewer } = this;
    const details = viewer.tab.errors.length
      ? withLog("The page's console said:", viewer.tab.errors.join("\n"))
      : undefined;
    if (
      await within(
        1500,
        viewer.page.evaluate(() => true),
      )
    )
      return { details, picture: await within(3000, viewer.picture()) };
    return {
      details: ["The page does not answer. A script in it may be looping for ever.", details]
        .filter(Boolean)
        .join("\n"),
    };
  }

  private async visit(url: string): Promise<void> {
    const { viewer, clock } = this;
    viewer.tab.responses = [];
    await clock.unfilmed(async () => {
      await viewer.page.goto(url, { waitUntil: "commit", timeout: 0 }).catch(async (error: Error) => {
        await sleep(20);
        const isDownload = /Download is starting/.test(error.message);
        const reason = isDownload
          ? 'it is a download, not a page. To show a PDF, use a "file" scene.'
          : scriptError(error).replace(/^page\.goto: /, "");
        throw new Error(viewer.tab.failure ?? `could not open ${url}: ${reason}`);
      });
      await clock.becomeReady();
    });
  }

  private async select({ selector, value }: StepOf<"select">): Promise<void> {
    const locator = await this.targets.find({ selector });
    await this.input.hover({ selector });
    const options = await locator.evaluate((element) =>
      element instanceof HTMLSelectElement
        ? [...element.options].map((option) => [option.value, option.label])
        : undefined,
    );
    if (!options)
      throw new Error(`the selector ${JSON.stringify(selector)} is not a <select>. For other menus, use "click".`);
    const indexes = value.map((wanted) => ({ index: options.findIndex((names) => names.includes(wanted)) }));
    const missing = value.find((_, at) => indexes[at]?.index === -1);
    if (missing !== undefined)
      throw new Error(
        `there is no option "${missing}". There are: ${options
          .map(([, label]) => label)
          .slice(0, 20)
          .join(", ")}`,
      );
    await locator.selectOption(indexes, { force: true });
    await this.clock.acted();
    await this.clock.pause(this.viewer.scene.timing.frameDuration);
  }

  /** The script may await the page's own timers, so the clock runs until it is done. */
  private async evaluate({ script }: StepOf<"eval">): Promise<void> {
    const { viewer, clock } = this;
    let outcome: { problem?: string } | undefined;
    viewer.tab.responses = [];
    // REPL mode allows `await` at the top level, and `const` twice.
    const running = viewer.tab.cdp
      .send("Runtime.evaluate", { expression: script, replMode: true, awaitPromise: true, userGesture: true })
      .then((done) => {
        const { subtype, objectId: promiseObjectId } = done.result;
        return subtype === "promise" && promiseObjectId
          ? viewer.tab.cdp.send("Runtime.awaitPromise", { promiseObjectId })
          : done;
      })
      .then(
        ({ exceptionDetails: thrown }) =>
          thrown && (thrown.exception?.description ?? String(thrown.exception?.value ?? thrown.text)),
        // The script navigated away.
        () => undefined,
      )
      .then((problem) => {
        outcome = { problem };
      });
    await within(100, running);
    while (!outcome) await clock.tick(clock.frame, true);
    if (outcome.problem) throw new Error(`the script failed: ${outcome.problem.split("\n")[0]}`);
    await clock.acted();
  }
}
