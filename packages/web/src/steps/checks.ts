import type { Scene, Step } from "@teasr/config";
import { within } from "@teasr/system";
import { Retake } from "@teasr/take";
import { unlessGone } from "../browser/gone.ts";
import type { PageClock } from "../clock/clock.ts";
import { checkCode } from "../clock/ready.ts";
import type { DevServer } from "../frameworks/dev-server.ts";
import type { Visit } from "../visit.ts";
import type { Dialogs } from "./dialogs/dialogs.ts";
import { ACTIONS, type EarlyMatches } from "./early-matches.ts";
import { NotFound } from "./targets.ts";

const MOST_NAMED = 10;
// A single-page app's server answers 200 for any route, so only the title tells.
const NOT_FOUND = /(^|\s)404($|[\s:])|page not found/i;

/** Watches how each step leaves the page, and speaks up when the picture may not be what the script meant. */
export class StepChecks {
  private step: Step | undefined;
  private lastAction: Step | undefined;
  /** A slow request of the action before the last. */
  private slowRequest: string | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
    private readonly devServer: DevServer,
    private readonly earlyMatches: EarlyMatches,
    private readonly dialogs: Dialogs,
  ) {}

  /** Opens the scene's first page with `load`. */
  async open(load: () => Promise<void>): Promise<void> {
    await this.devServer.open(load);
    this.checkTitle();
  }

  /** React and its like empty the page when they meet an exception. */
  async checkPage(): Promise<void> {
    const { tab } = this.visit;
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
    const { step, lastAction, clock, visit } = this;
    await visit.context.beforeInput?.();
    visit.tab.responses.clear();
    if (!step || step === lastAction || !ACTIONS.includes(step.type)) return;
    // Nobody waits for the answer to each key that they type.
    const pending =
      lastAction?.type !== "type" && step.type !== "eval" && clock.flights.find(({ kind }) => kind === "request");
    if (pending)
      visit.context.warn(
        `step ${step.number} (${step.type}) acted while ${pending.name} was still under way. Put a "wait-for" or a "wait" before it, or set "latency" on a mock of the API alone.`,
      );
    await this.concealFromHar();
    [this.lastAction, this.slowRequest, clock.hold.slowRequest] = [step, clock.hold.slowRequest, undefined];
    this.dialogs.expect(step);
    await this.earlyMatches.expect(step);
  }

  /** Warns of what has gone wrong without failing a step. */
  async review(): Promise<void> {
    const { visit, clock } = this;
    const { tab, context, browsers } = visit;
    this.refuseReload();
    await checkCode(visit, clock.hold.limits);
    await this.checkPage();
    if (tab.uncaught && !this.devServer.hasComplained && !tab.uncaught.startsWith("ResizeObserver loop"))
      context.warn(
        `the page threw an error, so a part of it may be missing: ${tab.uncaught.split("\n")[0]?.slice(0, 200)}`,
      );
    await this.concealFromHar();
    for (const [url, reason] of [...tab.requests.dropped].slice(0, 1))
      context.warn(`the server hung up on ${url} (${reason}), so the page may show an error`);
    tab.requests.dropped.clear();
    const unread = [...clock.pictures.secretFinder.unread]
      .sort()
      .map((name) => `<${name}>`)
      .join(" or ");
    if (unread)
      context.warn(
        `text in the page's ${unread} cannot be read, and so is not redacted. Look at the picture, or cover those with "redact.selectors".`,
      );
    if (visit.scene.type === "file") await this.warnOfBrokenImages();
    for (const url of tab.silent) context.warn(`the frame ${url} stopped answering, so it may stand still in the film`);
    for (const { key } of [...clock.report.flights, ...tab.requests.waits()])
      if (clock.hold.limits.givenUp.has(key)) browsers.endless.add(key);
  }

  private async warnOfBrokenImages(): Promise<void> {
    const { page, context } = this.visit;
    const sources = [...new Set(await unlessGone(page.evaluate(() => __teasr.brokenImages())))];
    for (const source of sources.slice(0, MOST_NAMED))
      context.warn(
        `the image ${source.slice(0, 200)} did not load, and shows as broken. Mend its address, or leave it out with "hide".`,
      );
    if (sources.length > MOST_NAMED) context.warn(`${sources.length - MOST_NAMED} more of the images did not load.`);
  }

  private checkTitle(): void {
    const [{ scene, site, context }, { title }] = [this.visit, this.clock.pictures];
    if (scene.type === "web" && !site.allowStatus.includes(404) && NOT_FOUND.test(title))
      context.warn(
        `the page's title is "${title}". Check "url", or set "allow_status = [404]" if that page is wanted.`,
      );
  }

  private refuseReload(): void {
    // After a command has run, a reload may be what the scene is there to show.
    if (!this.clock.isExposed) this.devServer.refuseReload(this.lastAction);
  }

  /** A script may count on a slow server: it waits for a spinner that comes late, or cancels an upload. */
  private withSlowServer(error: Error): Error {
    const { scene } = this.visit;
    const slow = this.clock.hold.slowRequest ?? this.slowRequest;
    if (!slow || scene.page.latency !== undefined || scene.clock === "real") return error;
    return new Retake(error.message, {
      isFailure: true,
      change: (own: Scene) => ("page" in own ? { ...own, page: { ...own.page, latency: "real" } } : own),
      warning: `step ${this.step?.number} (${this.step?.type}) passes only while ${slow} is under way, so requests were filmed in real time. Set "latency" to a time, for the same film in each run.`,
    });
  }

  private async concealFromHar(): Promise<void> {
    const { tabs, tab, scene } = this.visit;
    if (!tabs.har?.calls) return;
    const complaint = 'the page did not say what text it hides, so nothing was written to "har"';
    for (const frame of tab.documents) {
      const asked = frame.evaluate((all) => __teasr.hiddenText(all), scene.redact.selectors);
      tabs.har.conceal((await within(scene.timeout / 2, unlessGone(asked), complaint)) ?? []);
    }
  }
}
