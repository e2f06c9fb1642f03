import type { Step } from "@teasr/config";
import type { ErrorOverlay } from "@teasr/page-agent";
import { withLog } from "@teasr/system";
import { Retake } from "@teasr/take";
import type { Visit } from "../visit.ts";

/** Watches what a dev server does to one scene's page: the errors that it shows, and its reloads. */
export class DevServer {
  /** Whether it has reported a problem in the page. */
  hasComplained = false;
  private hasOpened = false;
  private checkedAt = 0;
  private bundlings = 0;

  constructor(private readonly visit: Visit) {}

  /** Opens the scene's first page with `load`. */
  async open(load: () => Promise<void>): Promise<void> {
    [this.hasOpened, this.hasComplained, this.bundlings] = [false, false, this.visit.browsers.devServer.bundlings];
    await load().finally(() => {
      this.checkedAt = performance.now();
      this.refuseReload(undefined);
    });
    this.hasOpened = true;
  }

  checkOverlay(overlay: ErrorOverlay | undefined): void {
    const { site, browsers, context, page } = this.visit;
    if (!overlay || site.allowStatus.includes(overlay.status ?? 0)) return;
    // Vite hands the error of one page to the next that connects.
    if (overlay.isFatal && !this.hasOpened && browsers.devServer.isFirstAt(`error ${page.url()}`))
      throw new Retake("the dev server shows an error that may be another page's");
    this.hasComplained = true;
    if (overlay.isFatal) throw new Error(withLog("the dev server shows an error in the page", overlay.text));
    context.warn(withLog("the dev server reports a problem", overlay.text));
  }

  /** With a cold cache, it bundles what a route needs when that is first asked for, and then reloads the page. */
  refuseReload(action: Step | undefined): void {
    const { tab, browsers, scene, context } = this.visit;
    // A page that was not yet listening misses the order to reload, and runs a mix of old and new bundles.
    if (browsers.devServer.bundlings !== this.bundlings)
      throw new Retake("the dev server keeps bundling its dependencies. List them in Vite's optimizeDeps.include.", {
        reason: "the dev server bundled its dependencies anew",
      });
    if (tab.reloadOrderedAt <= this.checkedAt) return;
    this.checkedAt = performance.now();
    if (browsers.devServer.isFirstAt(`${action?.number} ${scene.name}`))
      throw new Retake(
        "the dev server keeps reloading the page. Have its watcher ignore the files that change meanwhile.",
        { reason: "the dev server reloaded the page" },
      );
    // One that comes again is the app's own doing, as when it saves a file.
    context.warn(`the dev server reloaded the page${action ? ` after step ${action.number} (${action.type})` : ""}`);
  }
}
