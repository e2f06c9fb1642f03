import { type Scene, wantsFilm, wantsStill } from "@teasr/config";
import type { Owner } from "@teasr/system";
import { bestEffort } from "@teasr/system";
import type { Browser } from "playwright-core";
import { Archives } from "../network/archive.ts";
import { swappedFonts } from "./fonts.ts";
import { DENSE_SCALE, type Launched, launchBrowser, type Manner } from "./launch.ts";

export interface Spare {
  key: string;
  close(): Promise<void>;
}

/**
 * The run's browser, started on first need and again if it dies. Stills have one that draws beyond the window. That
 * squashes a long page in a view transition, so films have another. So do dense pages, and those with the bundled fonts.
 */
export class BrowserPool {
  /** Whether its tabs paint only when asked to. */
  controlsFrames = false;
  private isShared = false;
  private mayControlFrames = true;
  /** Tabs that wait for the next page with their key. */
  readonly spare: Spare[] = [];
  /** What a run's pages learn for one another: recorded calls, requests that never end, and where they were reloaded. */
  readonly archives = new Archives();
  readonly endless = new Set<string>();
  readonly reloads = new Set<string>();
  /** How often the dev server has said that it bundled its dependencies anew. */
  bundlings = 0;
  /** The names of scenes that would have the first, but whose film has a view transition. */
  readonly clipped = new Set<string>();
  private readonly running = new Map<string, Promise<Launched>>();

  constructor(
    private readonly owner: Owner,
    private readonly say: (message: string) => void,
  ) {}

  /** Scenes that run side by side cannot take turns to paint, since one that hangs would stop the rest. */
  async share(isShared: boolean): Promise<void> {
    if (isShared !== this.isShared) await this.discard();
    this.isShared = isShared;
  }

  /** From now on its tabs paint on their own time, which a page needs for what it plays by itself. */
  stopControllingFrames(): void {
    this.mayControlFrames = false;
  }

  /** Whether the scene's browser draws what lies outside a page's window without resizing that. */
  drawsBeyondWindow(scene: Scene | undefined): boolean {
    if (!scene || !("page" in scene) || process.env.TEASR_BROWSER_ENDPOINT || this.clipped.has(scene.name))
      return false;
    const { fullPage, selector, clip } = scene.page;
    const isPosed = scene.steps.some((step) => step.type === "snapshot" && (step.full || step.selector));
    const hasStill = wantsStill(scene) || scene.steps.some(({ type }) => type === "snapshot");
    return !wantsFilm(scene) || isPosed || (hasStill && Boolean(fullPage || selector || clip));
  }

  async get(scene?: Scene): Promise<Browser> {
    if (this.controlsFrames && !this.mayControlFrames) {
      this.controlsFrames = false;
      await this.discard();
    }
    const manner = {
      drawsBeyondWindow: this.drawsBeyondWindow(scene),
      hasBundledFonts: swappedFonts(scene) === "emoji",
      isDense: process.platform === "linux" && scene !== undefined && scene.scale * scene.density >= DENSE_SCALE,
    };
    const kind = JSON.stringify(manner);
    const started = this.running.get(kind) ?? this.start(manner);
    const { browser, family } = await started;
    if (browser.isConnected()) return browser;
    await family?.end({ graceMs: 0 });
    if (this.running.get(kind) === started) void this.start(manner);
    return (await (this.running.get(kind) ?? started)).browser;
  }

  /** The next run may find another server, and other files. */
  forget(): void {
    for (const known of [this.archives, this.endless, this.reloads, this.clipped]) known.clear();
  }

  async closeSpare(keptKey?: string): Promise<void> {
    const all = this.spare.splice(0);
    this.spare.push(...all.filter(({ key }) => key === keptKey));
    await Promise.all(all.filter(({ key }) => key !== keptKey).map(({ close }) => close()));
  }

  /** Gives up a browser that no longer answers. */
  async discard(): Promise<void> {
    const all = [...this.running.values()];
    this.running.clear();
    await Promise.all(all.map(end));
  }

  private start(manner: Omit<Manner, "mayControlFrames">): Promise<Launched> {
    const mayControlFrames = this.mayControlFrames && !this.isShared;
    const started = launchBrowser(this.owner, this.say, { ...manner, mayControlFrames }).then((launched) => {
      this.controlsFrames = launched.controlsFrames;
      return launched;
    });
    this.running.set(JSON.stringify(manner), started);
    return started;
  }
}

async function end(started: Promise<Launched>): Promise<void> {
  const running = await bestEffort(1000, started);
  // It holds nothing worth saving, and takes a while to close by itself.
  if (running?.family) await running.family.end({ graceMs: 0 });
  await bestEffort(2000, running?.browser.close() ?? Promise.resolve());
}
