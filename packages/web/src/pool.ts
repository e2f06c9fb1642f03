import type { Owner } from "@teasr/system";
import { within } from "@teasr/system";
import type { Browser } from "playwright-core";
import { type Launched, launchBrowser } from "./launch.ts";
import { Archives } from "./network/archive.ts";

export interface Spare {
  key: string;
  close(): Promise<void>;
}

/** One browser for the run, started on first need and again if it dies. */
export class BrowserPool {
  /** Whether its tabs paint only when asked to. */
  controlsFrames = false;
  private isShared = false;
  private mayControlFrames = true;
  /** Tabs that wait for the next page of their crawl. */
  readonly spare: Spare[] = [];
  /** What a run's pages learn for one another: recorded calls, requests that never end, and where they were reloaded. */
  readonly archives = new Archives();
  readonly endless = new Set<string>();
  readonly reloads = new Set<string>();
  /** How often the dev server has said that it bundled its dependencies anew. */
  bundlings = 0;
  /** Whether it can draw what lies outside a page's window without resizing that. */
  drawsBeyondWindow = false;
  private current: Promise<Launched> | undefined;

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

  async get(): Promise<Browser> {
    if (this.controlsFrames && !this.mayControlFrames) {
      this.controlsFrames = false;
      await this.discard();
    }
    this.current ??= this.start();
    const started = this.current;
    const { browser, family } = await started;
    if (browser.isConnected()) return browser;
    await family?.end({ graceMs: 0 });
    if (this.current === started) this.current = this.start();
    return (await (this.current ?? started)).browser;
  }

  /** The next run may find another server, and other files. */
  forget(): void {
    for (const known of [this.archives, this.endless, this.reloads]) known.clear();
  }

  async closeSpare(): Promise<void> {
    await Promise.all(this.spare.splice(0).map(({ close }) => close()));
  }

  /** Gives up a browser that no longer answers. */
  async discard(): Promise<void> {
    const running = await within(1000, this.current ?? Promise.resolve(undefined));
    this.current = undefined;
    // It holds nothing worth saving, and takes a while to close by itself.
    if (running?.family) await running.family.end({ graceMs: 0 });
    await within(2000, running?.browser.close() ?? Promise.resolve());
  }

  private async start(): Promise<Launched> {
    const launched = await launchBrowser(this.owner, this.say, this.mayControlFrames && !this.isShared);
    this.controlsFrames = launched.controlsFrames;
    this.drawsBeyondWindow = launched.family !== undefined;
    return launched;
  }
}
