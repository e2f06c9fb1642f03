import type { Config } from "@teasr/config";
import { Servers, Services } from "@teasr/core";
import { LiveRegistry } from "../registry.ts";
import { openPage, type PagePlan } from "./open.ts";
import { LivePage } from "./page.ts";

const MOST_PAGES = 8;

/** The live pages of one server or caller. They share a browser, and a dev server if they name the same. */
export class Pages {
  private readonly services = new Services(() => {});
  private readonly servers = new Servers(this.services);
  private readonly registry: LiveRegistry<LivePage>;

  /** `idleMs` is how long a page stays open with no call. */
  constructor(idleMs?: number) {
    this.registry = new LiveRegistry("page", MOST_PAGES, { idleMs });
  }

  open(plan: PagePlan, signal = new AbortController().signal): Promise<LivePage> {
    const { services, servers } = this;
    return this.registry.add(plan.scene.name as string | undefined, async (name) => {
      const named = { ...plan, scene: { type: plan.scene.type, name, ...plan.scene } };
      return new LivePage(await openPage(named, services, servers, signal), named, services);
    });
  }

  get(id: string): LivePage {
    return this.registry.get(id);
  }

  /** The config as a capture must have it, while a page keeps its server running. */
  sharing(config: Config): Config {
    const { server } = config;
    return server && this.servers.has(server) ? { ...config, server: { ...server, reuse: true } } : config;
  }

  close(id: string): Promise<void> {
    return this.registry.close(id);
  }

  async closeAll(): Promise<void> {
    await Promise.all(this.registry.members.map((page) => page.close()));
    await this.services.close();
  }
}
