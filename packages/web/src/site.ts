import type { Auth, FileScene, Step, WebScene } from "@teasr/config";
import type { BrowserContext, Cookie, Page } from "playwright-core";
import type { SignedIn } from "./sessions/signed-in.ts";

export type PageScene = WebScene | FileScene;

/** A session as one take is given it. */
export interface Pass {
  name: string;
  signedIn: SignedIn;
  /** Whether it has signed in since the scene's hooks ran, and whether that was because a take found itself signed out. */
  isNew: boolean;
  isSecond: boolean;
}

/** What a page scene opens, and on what terms. */
export interface Site {
  url: string;
  auth?: Auth;
  allowStatus: number[];
  basePath?: string;
  pass?: Pass;
  /** A page that is the user's own, and is already open. */
  guest?: Page;
  /** Is shown the page before each step that acts on it. */
  beforeAction?(page: Page, step: Step): Promise<void>;
  /** Is shown the cookies as the scene ends, well or not. */
  onCookies?(cookies: Cookie[]): void;
  /** Readies the context before the first page opens. */
  prepare?(context: BrowserContext): Promise<void>;
  /** Draws what the first page still lacks once it has loaded. The page's clock runs meanwhile, unfilmed. */
  complete?(page: Page): Promise<void>;
  /** Is shown the page as the scene leaves it. */
  conclude?(page: Page): Promise<void>;
}
