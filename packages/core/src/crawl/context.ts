import type { Owner } from "@teasr/system";
import type { BrowserPool } from "@teasr/web";
import type { ProgressEvent } from "../api.ts";
import type { App } from "../app/app.ts";
import type { KeptTakes } from "../kept/kept-takes.ts";
import type { Scenes } from "../run/scenes.ts";

export interface CrawlContext {
  scenes: Scenes;
  app: App;
  kept?: KeptTakes;
  isRedraw?: boolean;
  owner: Owner;
  browsers: BrowserPool;
  signal: AbortSignal;
  emit(event: ProgressEvent): void;
}
