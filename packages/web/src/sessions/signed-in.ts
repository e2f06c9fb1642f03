import type { WebScene } from "@teasr/config";
import type { BrowserContext } from "playwright-core";
import { isLocal } from "../network/local.ts";
import { addressOf, type PageMark } from "./sign-in-page.ts";
import type { StorageState } from "./tokens.ts";

const ANSWER_MS = 10_000;

interface Facts {
  state: StorageState;
  /** The `sessionStorage` of the page on which it ended, which Playwright's state leaves out. */
  tab: { origin: string; items: { name: string; value: string }[] };
  /** Its sign-in forms, and the pages that only a signed-out user is sent to. */
  forms: string[];
  pages: PageMark[];
  site: Pick<WebScene, "url" | "auth">;
  userAgent: string;
  /** The browser's language as it signed in. */
  language: string;
}

/** What one sign-in has left in a browser. It is kept in memory only. */
export class SignedIn {
  /** Set by a scene that has found itself signed out. */
  hasEnded = false;
  /** Cookies that a page took away although the session was new, such as one that carries a message. */
  private readonly passing = new Set<string>();
  /** A sign-in page that sends a signed-in user on, and so tells whether the session lives. */
  private tellingUrl: string | undefined;

  constructor(private readonly facts: Facts) {}

  get state(): StorageState {
    return this.facts.state;
  }

  get userAgent(): string {
    return this.facts.userAgent;
  }

  get language(): string {
    return this.facts.language;
  }

  /** What an origin's storage begins with. */
  itemsOf(origin: string): Record<"local" | "session", Facts["tab"]["items"]> {
    const { state, tab } = this.facts;
    const local = state.origins.find((one) => one.origin === origin)?.localStorage ?? [];
    return { local, session: tab.origin === origin ? tab.items : [] };
  }

  /** Gives `sessionStorage` to the first page of its origin. After that, the page may clear it. */
  async restoreTab(context: BrowserContext): Promise<void> {
    const { tab } = this.facts;
    if (tab.items.length === 0) return;
    const script = await context.addInitScript(({ origin, items }) => {
      for (const { name, value } of location.origin === origin ? items : [])
        if (sessionStorage.getItem(name) === null) sessionStorage.setItem(name, value);
    }, tab);
    context.on("page", (page) =>
      page.on("domcontentloaded", () => {
        if (page.url().startsWith(`${tab.origin}/`)) script.dispose().catch(() => {});
      }),
    );
  }

  isSignInAddress(url: string): boolean {
    return this.facts.pages.some(({ address }) => address === addressOf(url));
  }

  isSignInPage({ url, form }: PageMark): boolean {
    return this.isSignInAddress(url) || (form !== undefined && this.facts.forms.includes(form));
  }

  /** Whether the server has taken back one of its own cookies, as many do with one that they no longer know. */
  hasLostCookie(cookies: StorageState["cookies"], isNew: boolean): boolean {
    const lost = this.state.cookies.filter(
      ({ name, httpOnly }) => httpOnly && !this.passing.has(name) && !cookies.some((own) => own.name === name),
    );
    for (const { name } of isNew ? lost : []) this.passing.add(name);
    return !isNew && lost.length > 0;
  }

  async learnToAsk(): Promise<void> {
    const url = this.facts.pages.find((page) => page.url.startsWith(`${new URL(this.facts.site.url).origin}/`))?.url;
    const status = url && (await this.statusOf(url));
    if (status && status >= 300 && status < 400) this.tellingUrl = url;
  }

  /** Asks the server, where it can tell. A page that anyone may see would not show that the session has gone. */
  async isAlive(): Promise<boolean> {
    return !this.hasEnded && !(this.tellingUrl && (await this.statusOf(this.tellingUrl)) === 200);
  }

  private async statusOf(url: string): Promise<number | undefined> {
    const { state, site, userAgent } = this.facts;
    const { request } = await import("playwright-core");
    const client = await request.newContext({
      storageState: { cookies: state.cookies, origins: [] },
      // Some servers end a session that comes from another browser.
      userAgent,
      extraHTTPHeaders: { accept: "text/html", ...site.auth?.headers },
      httpCredentials: site.auth?.credentials,
      ignoreHTTPSErrors: isLocal(url),
    });
    try {
      const response = await client.get(url, { maxRedirects: 0, timeout: ANSWER_MS });
      // A server may give the cookie a new value with each answer.
      for (const { name, domain, path, value } of (await client.storageState()).cookies)
        for (const own of state.cookies)
          if (own.name === name && own.domain === domain && own.path === path) own.value = value;
      return response.status();
    } catch {
      return undefined;
    } finally {
      await client.dispose();
    }
  }
}
