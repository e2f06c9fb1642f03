import type { Auth, FileScene, WebScene } from "@teasr/config";
import type { BrowserContext } from "playwright-core";

export type PageScene = WebScene | FileScene;

/** What a page scene opens, and on what terms. */
export interface Site {
  url: string;
  auth?: Auth;
  allowStatus: number[];
  /** Readies the context before the first page opens. */
  prepare?(context: BrowserContext): Promise<void>;
}
