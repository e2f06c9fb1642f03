import type { Config, Server } from "@teasr/config";
import { Services } from "@teasr/core";
import { LiveRegistry } from "../registry.ts";
import { Apps } from "./apps.ts";
import { openPage, type PagePlan } from "./open.ts";
import { LivePage } from "./page.ts";

const MOST_PAGES = 8;

/** The live pages of one server or caller. They share a browser, and a dev server if they name the same. */
export class Pages {
  private readonly services = new Services(() => {});
  private readonly apps = new Apps(this.services);
  private readonly registry: LiveRegistry<LivePage>;

  /** `idleMs` is how long a page stays open with no call. */
  constructor(idleMs?: number) {
    this.registry = new LiveRegistry("page", MOST_PAGES, { idleMs });
  }

  open(plan: PagePlan, signal = new AbortController().signal): Promise<LivePage> {
    const { services, apps } = this;
    return this.registry.add(plan.scene.name as string | undefined, async (name) => {
      const named = { ...plan, scene: { type: plan.scene.type, name, ...plan.scene } };
      return new LivePage(await openPage(named, services, apps, signal), named, services);
    });
  }

  get(id: string): LivePage {
    return this.registry.get(id);
  }

  /** The config as a capture must have it, while a page keeps its server running. */
  sharing(config: Config): Config {
    const shared = (server: Server): Server => (this.apps.servers.has(server) ? { ...server, reuse: true } : server);
    return { ...config, servers: config.servers.map(shared) };
  }

  close(id: string): Promise<void> {
    return this.registry.close(id);
  }

  async closeAll(): Promise<void> {
    const closings = await Promise.allSettled(this.registry.members.map((page) => page.close()));
    await this.services.close();
    for (const closing of closings) if (closing.status === "rejected") throw closing.reason;
  }
}
