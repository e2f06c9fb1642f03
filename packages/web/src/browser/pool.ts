import type { Scene } from "@teasr/config";
import { bestEffort, type Owner } from "@teasr/system";
import type { Browser } from "playwright-core";
import { DevServerLog } from "../frameworks/log.ts";
import { Archives } from "../network/archive.ts";
import { type BrowserKind, kindOf, PLAIN } from "./kind.ts";
import { type Launched, launchBrowser } from "./launch.ts";

/** A scene's hold on a browser. */
export interface BrowserLease extends Pick<Launched, "browser" | "drivesFrames" | "display" | "userAgent"> {
  /** A browser that `isBroken` gets no more scenes, and ends with the last that it has. */
  release(isBroken: boolean): Promise<void>;
}

/** Tabs that wait for the next scene with their key. */
export interface Spare {
  key: string;
  close(): Promise<void>;
}

interface Pooled {
  key: string;
  launched: Promise<Launched>;
  users: number;
}

/** A run's browsers. Each starts on first need, and again if it has died or failed to start. */
export class BrowserPool {
  readonly spare: Spare[] = [];
  /** What a run's pages learn for one another: recorded calls, requests that never end, and the dev server's doings. */
  readonly archives = new Archives();
  readonly endless = new Set<string>();
  readonly devServer = new DevServerLog();
  private readonly running = new Set<Pooled>();

  constructor(
    private readonly owner: Owner,
    private readonly say: (message: string) => void,
  ) {}

  /** Settles when a browser for the scene is running. */
  async warm(scene: Scene): Promise<void> {
    const kind = kindOf(scene);
    await this.find(JSON.stringify(kind), kind, false);
  }

  async lease(scene: Scene): Promise<BrowserLease> {
    const kind = kindOf(scene);
    const pooled = await this.find(JSON.stringify(kind), kind, true);
    const release = async (isBroken: boolean): Promise<void> => {
      if (isBroken) pooled.key = "broken";
      if (--pooled.users === 0 && pooled.key === "broken") await this.end(pooled);
    };
    return { ...(await pooled.launched), release };
  }

  /** A browser for teasr's own pages, which no scene can bring down. */
  async forTools(): Promise<Browser> {
    return (await (await this.find("tools", PLAIN, false)).launched).browser;
  }

  /** The next run may find another server, and other files. */
  forget(): void {
    for (const known of [this.archives, this.endless, this.devServer.reloads]) known.clear();
  }

  async closeSpare(keptKey?: string): Promise<void> {
    const all = this.spare.splice(0);
    this.spare.push(...all.filter(({ key }) => key === keptKey));
    await Promise.all(all.filter(({ key }) => key !== keptKey).map(({ close }) => close()));
  }

  async close(): Promise<void> {
    await Promise.all([...this.running].map((pooled) => this.end(pooled)));
  }

  private async find(key: string, kind: BrowserKind, isLease: boolean): Promise<Pooled> {
    for (const pooled of this.running) {
      if (pooled.key !== key) continue;
      const { browser, drivesFrames } = await pooled.launched;
      if (!browser.isConnected()) await this.end(pooled);
      // Chromium's GPU process dies if two tabs are told to paint at once.
      else if (!(isLease && drivesFrames && pooled.users > 0))
        return Object.assign(pooled, { users: pooled.users + Number(isLease) });
    }
    const pooled = { key, launched: launchBrowser(this.owner, this.say, kind), users: Number(isLease) };
    this.running.add(pooled);
    await pooled.launched.catch((error: unknown) => {
      this.running.delete(pooled);
      throw error;
    });
    return pooled;
  }

  private async end(pooled: Pooled): Promise<void> {
    this.running.delete(pooled);
    const launched = await bestEffort(1000, pooled.launched);
    // It holds nothing worth saving, and takes a while to close by itself.
    await launched?.family?.end({ graceMs: 0 });
    launched?.display?.close();
    if (launched) await bestEffort(2000, launched.browser.close());
  }
}
