import type { Auth, FileScene, WebScene } from "@teasr/config";
import type { BrowserContext, Page } from "playwright-core";

export type PageScene = WebScene | FileScene;

/** What a page scene opens, and on what terms. */
export interface Site {
  url: string;
  auth?: Auth;
  allowStatus: number[];
  /** Readies the context before the first page opens. */
  prepare?(context: BrowserContext): Promise<void>;
  /** Draws what the first page still lacks once it has loaded. The page's clock runs meanwhile, unfilmed. */
  complete?(page: Page): Promise<void>;
  /** Is shown the page as the scene leaves it. */
  conclude?(page: Page): Promise<void>;
}
