import type { Step } from "@teasr/config";
import type { Page } from "playwright-core";
import type { Site } from "../site.ts";
import { markOf, type PageMark } from "./sign-in-page.ts";
import { SignedIn } from "./signed-in.ts";
import { tokensInCookies, tokensInStorage } from "./tokens.ts";

/** Watches a session's own scene, to learn what its sign-in page looks like and what signing in has stored. */
export class SignIn {
  /** Set once the scene has ended well. */
  result: SignedIn | undefined;
  private typedOn: PageMark[] = [];
  private lastActedOn: PageMark | undefined;

  constructor(
    private readonly site: Site,
    private readonly onTokens: (tokens: string[]) => void,
  ) {}

  /** What the scene's site needs beyond its own keys. */
  readonly watchers: Partial<Site> = {
    prepare: async () => {
      [this.typedOn, this.lastActedOn] = [[], undefined];
    },
    beforeAction: (page, step) => this.noteAction(page, step),
    conclude: (page) => this.conclude(page),
    onCookies: (cookies) => this.onTokens(tokensInCookies(cookies)),
  };

  private async noteAction(page: Page, { type }: Step): Promise<void> {
    if (type === "goto") return;
    this.lastActedOn = await markOf(page);
    if (type === "type" || this.lastActedOn.form) this.typedOn.push(this.lastActedOn);
  }

  private async conclude(page: Page): Promise<void> {
    const { typedOn, lastActedOn } = this;
    // Steps after the password may set up a profile, on pages that a signed-in user may well see again.
    const pages = typedOn.slice(
      0,
      Math.max(
        0,
        typedOn.findIndex(({ form }) => form),
      ) + 1,
    );
    if (pages.length === 0 && lastActedOn) pages.push(lastActedOn);
    const end = await markOf(page);
    if (end.form && pages.some(({ form }) => form === end.form))
      throw new Error(
        'its steps ended on the sign-in form, so it is not signed in. Check the name and the password. If the app is only slow, end with a "wait-for" step.',
      );
    const state = await page.context().storageState({ indexedDB: true });
    const { userAgent, language, origin, tabStorage } = await page.evaluate(() => ({
      userAgent: navigator.userAgent,
      language: navigator.language,
      origin: location.origin,
      tabStorage: Object.entries(sessionStorage).map(([name, value]) => ({ name, value: String(value) })),
    }));
    const stored = [...state.origins.flatMap(({ localStorage }) => localStorage), ...tabStorage];
    this.onTokens([...tokensInCookies(state.cookies), ...tokensInStorage(stored)]);
    if (state.cookies.length + state.origins.length + tabStorage.length === 0)
      throw new Error("its steps left no cookie and nothing in storage, so it is not signed in. Check its steps.");
    this.result = new SignedIn({
      state,
      tab: { origin, items: tabStorage },
      forms: pages.flatMap(({ form }) => form ?? []),
      // An app that asks for the password in place has no address that tells.
      pages: pages.filter(({ address }) => address !== end.address),
      site: this.site,
      userAgent,
      language,
    });
    await this.result.learnToAsk();
  }
}
