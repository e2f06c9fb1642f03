import type { SceneContext } from "@teasr/take";
import type { Page } from "playwright-core";
import type { BrowserPool } from "./browser/pool.ts";
import type { Tab } from "./browser/tab.ts";
import type { Tabs } from "./browser/tabs.ts";
import type { PageScene, Site } from "./site.ts";

/** One scene's visit to its site: what every part of its capturer is given. It has no state of its own. */
export class Visit {
  constructor(
    readonly scene: PageScene,
    readonly site: Site,
    readonly context: SceneContext,
    readonly tabs: Tabs,
    readonly browsers: BrowserPool,
  ) {}

  get tab(): Tab {
    return this.tabs.front;
  }

  get page(): Page {
    return this.tab.page;
  }
}
