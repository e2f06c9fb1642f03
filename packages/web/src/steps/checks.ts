import type { Scene, Step } from "@teasr/config";
import { within } from "@teasr/system";
import { Retake } from "@teasr/take";
import { NO_FONTS } from "../browser/fonts.ts";
import { unlessGone } from "../browser/gone.ts";
import { explainBasePath } from "../browser/tab.ts";
import type { PageClock } from "../clock/clock.ts";
import type { SlowRequest } from "../clock/hold.ts";
import { checkCode } from "../clock/ready.ts";
import type { DevServer } from "../frameworks/dev-server.ts";
import { isLocal } from "../network/local.ts";
import { checkSession } from "../sessions/check.ts";
import { checkLanguage } from "../sessions/language.ts";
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
  private slowRequest: SlowRequest | undefined;
  /** Where the page was sent in place of the address that the scene gave, until the scene acts on it. */
  private redirect: { from: string; to: string } | undefined;
  /** The address that the scene has asked for, until it acts on the page. After that, it may mean to sign out. */
  private untouched: string | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
    private readonly devServer: DevServer,
    private readonly earlyMatches: EarlyMatches,
    private readonly dialogs: Dialogs,
  ) {}

  /** Opens the scene's first page, at `url`, with `load`. */
  async open(url: string, load: () => Promise<void>): Promise<void> {
    this.untouched = url === "about:blank" ? undefined : url;
    await this.devServer.open(load).catch(async (error: unknown) => {
      if (this.visit.tab.failure) await this.checkSession();
      throw error;
    });
    await this.checkSession();
    await checkLanguage(this.visit);
    this.checkTitle();
  }

  /** The last thing that a step has sent, if that may have changed the server. */
  get lastWrite(): string | undefined {
    const { har, open } = this.visit.tabs;
    // A second play gets the answers that this one has recorded, and asks no server for them.
    return this.lastAction && !har?.calls
      ? open.findLast(({ traffic }) => traffic.lastWrite)?.traffic.lastWrite
      : undefined;
  }

  /** To be called when the page that the scene asked for at `url` is ready. */
  noteLanding(url: string): void {
    const to = this.visit.page.url();
    this.redirect =
      new URL(url).pathname.replace(/\/$/, "") === new URL(to).pathname.replace(/\/$/, "")
        ? undefined
        : { from: url, to };
  }

  /** React and its like empty the page when they meet an exception. */
  async checkPage(): Promise<void> {
    const { tab } = this.visit;
    await this.checkSession();
    this.checkTitle();
    await this.checkSignIn();
    if (tab.uncaught && (await tab.page.evaluate(() => __teasr.isBlank()).catch(() => false)))
      throw new Error(`the page is blank after an uncaught error: ${tab.uncaught.split("\n")[0]}`);
  }

  async around(step: Step, perform: () => Promise<void>): Promise<void> {
    this.step = step;
    if (!step.type.startsWith("wait")) this.clock.lastAction = `step ${step.number} (${step.type})`;
    // What has come may move the step's target, so the page gets it before that is looked for.
    if (ACTIONS.includes(step.type)) await this.clock.catchUp("time");
    await perform().catch(async (error: unknown) => {
      this.refuseReload();
      // An app may find out late that it is signed out, and the step then misses its target.
      if (error instanceof NotFound) await this.checkSession();
      throw error instanceof NotFound ? this.withSlowServer(error) : error;
    });
    this.refuseReload();
    await this.concealFromHar();
  }

  /** To be called just before input. Only a step's first counts. */
  async beforeInput(): Promise<void> {
    const { step, lastAction, clock, visit } = this;
    await visit.context.beforeInput?.();
    await clock.catchUp("input");
    visit.tab.responses.clear();
    // What a page sends as it loads, it sends at each visit.
    if (!lastAction) visit.tab.traffic.forgetWrites();
    this.redirect = undefined;
    if (!step || step === lastAction || !ACTIONS.includes(step.type)) return;
    this.untouched = undefined;
    await visit.site.beforeAction?.(visit.page, step);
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
    this.warnOfFailedRequests();
    if (!visit.tabs.hasFonts) context.warn(NO_FONTS);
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

  private warnOfFailedRequests(): void {
    const { tab, tabs, site, context } = this.visit;
    const isUnmeant = (own: string, status = 0): boolean =>
      !tabs.mocks.answers(own) && !site.allowStatus.includes(status);
    const [[url, { what } = { what: "" }] = []] = [...tab.traffic.failed]
      .filter(([own, { status }]) => isUnmeant(own, status))
      .sort(([a], [b]) => Number(isLocal(b)) - Number(isLocal(a)));
    tab.traffic.failed.clear();
    if (url) context.warn(`${what}, so the page may show an error. Mend its server, or give it a "mock".`);
    const [address, status] = [...tab.traffic.refused].find((one) => isUnmeant(...one)) ?? [];
    tab.traffic.refused.clear();
    if (address && this.lastAction)
      context.warn(
        `${address.split("?")[0]} refused what the steps sent, with status ${status}. Check them, or set "allow_status = [${status}]" if the error is to be shown.`,
      );
  }

  private async checkSession(): Promise<void> {
    if (this.untouched) await checkSession(this.visit, this.untouched);
  }

  private async checkSignIn(): Promise<void> {
    const [{ page, context }, redirect] = [this.visit, this.redirect];
    if (redirect?.to !== page.url()) return;
    const [from, to] = [new URL(redirect.from), new URL(redirect.to)];
    const meansToReturn = [...to.searchParams.values()].some(
      (value) => from.pathname !== "/" && value.includes(from.pathname),
    );
    if (meansToReturn || (await unlessGone(page.locator("input[type=password]").filter({ visible: true }).count())))
      context.warn(
        `${from.pathname} redirected to ${to.origin === from.origin ? "" : to.origin}${to.pathname}, which looks like a sign-in page. Check "session" or "auth", or if that page is wanted, give its address.`,
      );
  }

  private checkTitle(): void {
    const [{ scene, site, context }, { title }] = [this.visit, this.clock.pictures];
    if (scene.type === "web" && !site.allowStatus.includes(404) && NOT_FOUND.test(title))
      context.warn(
        `the page's title is "${title}". ${explainBasePath(site.basePath)}Check "url", or set "allow_status = [404]" if that page is wanted.`,
      );
  }

  private refuseReload(): void {
    // After a command has run, a reload may be what the scene is there to show.
    if (!this.clock.isExposed) this.devServer.refuseReload(this.lastAction);
  }

  /** A script may count on a slow server: it waits for a spinner that comes late, or cancels an upload. */
  private withSlowServer(error: Error): Error {
    const { scene } = this.visit;
    const request = this.clock.hold.slowRequest ?? this.slowRequest;
    if (!request || scene.page.latency !== undefined || scene.clock === "real") return error;
    const slow = request.name;
    // A second play would change the server twice, so it takes a sign that the step would then pass.
    if (this.lastWrite && !request.outranTimer && !this.earlyMatches.has(this.step)) return error;
    return new Retake(error.message, {
      reason: `step ${this.step?.number} (${this.step?.type}) may need a slow server`,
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
