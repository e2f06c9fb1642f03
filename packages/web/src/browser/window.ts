import type { WebScene } from "@teasr/config";
import { DEV_BADGES_CSS } from "@teasr/page-agent";
import { abortable, type Owner } from "@teasr/system";
import type { BrowserContext, CDPSession, Page } from "playwright-core";
import type { Site } from "../site.ts";
import { addInitScripts, newContext } from "./context.ts";
import { launchWindow } from "./launch.ts";
import { explainFailedVisit } from "./tab.ts";

/** A page that moves through its history does so this soon after the click that asks for it. */
const ANSWER_MS = 1000;

interface WindowEvents {
  /** The person has gone to an address by the browser's own controls. */
  onGoto(url: string): void;
  onDialog(type: string, isAccepted: boolean, typed: string): void;
}

/** A plain browser window that a person uses. It runs on the real clock, with no agent. */
export class BrowserWindow {
  /** When the person last did something in a page. */
  actedAt = Number.NEGATIVE_INFINITY;
  /** Settles when the last tab has closed. */
  readonly closed: Promise<void>;
  private readonly sessions = new Map<Page, Promise<CDPSession>>();

  static async open(
    scene: WebScene & Site,
    owner: Owner,
    signal: AbortSignal,
    events: WindowEvents,
  ): Promise<BrowserWindow> {
    const { browser, family } = await abortable(launchWindow(owner), signal);
    const close = async (): Promise<void> => void (await family?.end({ graceMs: 0 }));
    try {
      const context = await newContext(browser, { ...scene, scale: undefined }, scene);
      await context.addInitScript(
        `{const sheet = new CSSStyleSheet(); sheet.replaceSync(${JSON.stringify(DEV_BADGES_CSS)}); document.adoptedStyleSheets.push(sheet)}`,
      );
      await addInitScripts(context, scene);
      return new BrowserWindow(context, events, close);
    } catch (error) {
      await close();
      throw error;
    }
  }

  private constructor(
    readonly context: BrowserContext,
    private readonly events: WindowEvents,
    readonly close: () => Promise<void>,
  ) {
    // With a listener, Playwright leaves a dialog to the person.
    context.on("dialog", () => {});
    this.closed = new Promise((resolve) => {
      context.browser()?.on("disconnected", () => resolve());
      context.on("page", (page) => {
        this.sessions.set(page, this.follow(page));
        this.sessions.get(page)?.catch(() => {});
        page.on("close", () => context.pages().length === 0 && resolve());
      });
    });
  }

  async goto(url: string, signal: AbortSignal): Promise<void> {
    const page = await this.context.newPage();
    await this.sessions.get(page);
    await abortable(page.goto(url, { waitUntil: "commit", timeout: 0 }), signal).catch((error: Error) => {
      signal.throwIfAborted();
      if (!page.isClosed())
        throw new Error(`could not open ${url}: ${explainFailedVisit(error.message.split("\n")[0] ?? "")}`);
    });
  }

  /** The path of the `File` that `expression` gives. The page itself knows only its name. */
  async pathOf(page: Page, expression: string): Promise<string> {
    const cdp = await (this.sessions.get(page) as Promise<CDPSession>);
    const { result } = await cdp.send("Runtime.evaluate", { expression });
    return (await cdp.send("DOM.getFileInfo", { objectId: result.objectId ?? "" })).path;
  }

  private async follow(page: Page): Promise<CDPSession> {
    const cdp = await page.context().newCDPSession(page);
    const { frameTree } = await cdp.send("Page.getFrameTree");
    let [isRequested, question] = [false, ""];
    cdp.on("Page.frameRequestedNavigation", ({ frameId, disposition }) => {
      isRequested ||= frameId === frameTree.frame.id && disposition === "currentTab";
    });
    cdp.on("Page.frameStartedNavigating", ({ frameId, url, navigationType }) => {
      if (frameId !== frameTree.frame.id) return;
      const isPages =
        isRequested || (navigationType !== "differentDocument" && performance.now() - this.actedAt < ANSWER_MS);
      if (!isPages && /^https?:/.test(url) && page.url() !== "about:blank") this.events.onGoto(url);
      isRequested = false;
    });
    cdp.on("Page.javascriptDialogOpening", ({ type }) => {
      question = type;
    });
    cdp.on("Page.javascriptDialogClosed", ({ result, userInput }) => this.events.onDialog(question, result, userInput));
    await cdp.send("Page.enable");
    return cdp;
  }
}
