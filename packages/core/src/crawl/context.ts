import type { Owner } from "@teasr/system";
import type { BrowserPool } from "@teasr/web";
import type { ProgressEvent } from "../api.ts";
import type { App } from "../app/app.ts";
import type { Scenes } from "../run/scenes.ts";

export interface CrawlContext {
  scenes: Scenes;
  app: App;
  owner: Owner;
  browsers: BrowserPool;
  signal: AbortSignal;
  emit(event: ProgressEvent): void;
}
