import type { Config, Scene } from "@teasr/config";
import { App, Log, onceKey, Servers, type Services, type Turn } from "@teasr/core";
import type { Secrets } from "@teasr/take";

/** A live page's hold on its app. */
export interface AppLease {
  turn: Turn;
  mask(text: string): string;
  /** Runs the page's `after_each`, and if it is the last of its app, `after_all`. */
  release(): Promise<void>;
}

/** The apps of live pages. Pages with the same servers and the same `before_all` share one. */
export class Apps {
  readonly servers: Servers;
  private readonly all = new Map<string, { app: App; started: Promise<void>; users: number }>();

  constructor(private readonly services: Services) {
    this.servers = new Servers(services);
  }

  async lease(
    config: Config,
    scene: Scene,
    options: { secrets: Secrets; signal: AbortSignal; warn(message: string): void },
  ): Promise<AppLease> {
    const key = JSON.stringify(config.servers) + onceKey(scene.hooks);
    const entry = this.all.get(key) ?? this.start(config, scene, options.signal);
    const { app } = entry;
    this.all.set(key, entry);
    entry.users++;
    const leave = async (): Promise<void> => {
      if (--entry.users > 0) return;
      this.all.delete(key);
      await app.tidy().finally(() => app.stopServers());
    };
    return new Promise((resolve, reject) => {
      const keep = (turn: Turn): Promise<void> =>
        new Promise((end) => {
          const release = (): Promise<void> => Promise.resolve(end()).then(() => ended);
          resolve({ turn, mask: (text) => app.log.mask(text), release });
        });
      const ended = entry.started.then(() => app.turn(scene, options, keep)).finally(leave);
      ended.catch(reject);
    });
  }

  private start(
    config: Config,
    scene: Scene,
    signal: AbortSignal,
  ): { app: App; started: Promise<void>; users: number } {
    const app = new App(this.services, new Log(), this.servers);
    return { app, started: app.start(config, [scene], signal), users: 0 };
  }
}
