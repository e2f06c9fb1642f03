import type { WebScene } from "@teasr/config";
import type { Aim, Deed, Point } from "@teasr/page-agent";
import { abortable, type Owner } from "@teasr/system";
import type { CDPSession, Frame, Page } from "playwright-core";
import { DEV_BADGES_CSS, newContext } from "../browser/context.ts";
import { launchWindow } from "../browser/launch.ts";
import { explainFailedVisit } from "../browser/tab.ts";
import { authorScript, pathTo } from "./author.ts";

/** A page that moves through its history does so this soon after the click that asks for it. */
const ANSWER_MS = 1000;

interface Watch {
  owner: Owner;
  signal: AbortSignal;
  onOpen(): void;
  onDeed(deed: Deed): void;
}

/** Opens the scene's page in a window, on the real clock, and reports what a person does until they close it. */
export async function watchPerson(scene: WebScene, { owner, signal, onOpen, onDeed }: Watch): Promise<void> {
  const { browser, family } = await abortable(launchWindow(owner), signal);
  let [queue, actedAt] = [Promise.resolve(), Number.NEGATIVE_INFINITY];
  const sessions = new Map<Page, Promise<CDPSession>>();
  const report = (deed: Deed, complete = async (): Promise<Deed> => deed): void => {
    if (deed.kind !== "view") actedAt = performance.now();
    // What a deed lacks is asked for at once, since the page may be about to go.
    const completed = complete().catch(() => deed);
    queue = queue.then(async () => onDeed(await completed));
  };

  async function follow(page: Page): Promise<CDPSession> {
    const cdp = await page.context().newCDPSession(page);
    const { frameTree } = await cdp.send("Page.getFrameTree");
    let [isRequested, question] = [false, ""];
    cdp.on("Page.frameRequestedNavigation", ({ frameId, disposition }) => {
      isRequested ||= frameId === frameTree.frame.id && disposition === "currentTab";
    });
    cdp.on("Page.frameStartedNavigating", ({ frameId, url, navigationType }) => {
      if (frameId !== frameTree.frame.id) return;
      const isPages =
        isRequested || (navigationType !== "differentDocument" && performance.now() - actedAt < ANSWER_MS);
      if (!isPages && /^https?:/.test(url) && page.url() !== "about:blank") report({ kind: "goto", url });
      isRequested = false;
    });
    cdp.on("Page.javascriptDialogOpening", ({ type }) => {
      question = type;
    });
    cdp.on("Page.javascriptDialogClosed", ({ result, userInput }) => {
      if (question === "prompt" || (question === "confirm" && !result))
        report({ kind: "answer", answer: result && userInput });
    });
    await cdp.send("Page.enable");
    return cdp;
  }

  try {
    const context = await newContext(browser, { ...scene, scale: undefined }, scene);
    // With a listener, Playwright leaves a dialog to the person.
    context.on("dialog", () => {});
    await context.exposeBinding("__teasrDeed", ({ page, frame }, deed: Deed) =>
      report(deed, async () =>
        withPaths(await fromTop(deed, frame), await (sessions.get(page) as Promise<CDPSession>)),
      ),
    );
    const style = `const sheet = new CSSStyleSheet(); sheet.replaceSync(${JSON.stringify(DEV_BADGES_CSS)}); document.adoptedStyleSheets.push(sheet)`;
    await context.addInitScript(`${authorScript(scene)}__teasrAuthor.watch((deed) => __teasrDeed(deed)); {${style}}`);
    const closed = new Promise<void>((resolve) => {
      browser.on("disconnected", () => resolve());
      context.on("page", (page) => {
        sessions.set(page, follow(page));
        sessions.get(page)?.catch(() => {});
        page.on("close", () => context.pages().length === 0 && resolve());
      });
    });
    const page = await context.newPage();
    await sessions.get(page);
    await abortable(page.goto(scene.url, { waitUntil: "commit", timeout: 0 }), signal).catch((error: Error) => {
      signal.throwIfAborted();
      if (!page.isClosed())
        throw new Error(`could not open ${scene.url}: ${explainFailedVisit(error.message.split("\n")[0] ?? "")}`);
    });
    onOpen();
    await abortable(closed, signal).catch(() => {});
  } finally {
    await family?.end({ graceMs: 0 });
  }
  await queue;
}

/** A deed in a frame, as a step sees it from the top. A step looks in the page itself first. */
async function fromTop(deed: Deed, frame: Frame): Promise<Deed> {
  if (!frame.parentFrame()) return deed;
  const named = async (selectors: string[]): Promise<string[]> => {
    const [path, page] = [await pathTo(frame), frame.page()];
    const earlier = page.frames().slice(0, page.frames().indexOf(frame));
    const isTaken = async (selector: string): Promise<boolean> =>
      (await Promise.all(earlier.map((one) => one.locator(selector).filter({ visible: true }).count()))).some(Boolean);
    return Promise.all(selectors.map(async (one) => ((await isTaken(one)) ? path + one : one)));
  };
  const placed = async ({ x, y }: Point): Promise<Point> => {
    const box = await (await frame.frameElement()).boundingBox();
    return { x: Math.round(x + (box?.x ?? 0)), y: Math.round(y + (box?.y ?? 0)) };
  };
  const aimed = (aim: Aim): Promise<Aim> => (Array.isArray(aim) ? named(aim) : placed(aim));
  if (deed.kind === "click")
    return { ...deed, aim: await aimed(deed.aim), hovers: await Promise.all(deed.hovers.map(named)) };
  if (deed.kind === "drag") return { ...deed, from: await aimed(deed.from), to: await aimed(deed.to) };
  if (deed.kind === "scroll") return { ...deed, at: deed.at && (await placed(deed.at)) };
  if (deed.kind === "upload") return { kind: "unrecorded", what: "an upload in a frame" };
  return "selectors" in deed ? { ...deed, selectors: await named(deed.selectors) } : deed;
}

/** A page knows only the names of its files. */
async function withPaths(deed: Deed, cdp: CDPSession): Promise<Deed> {
  if (deed.kind !== "upload") return deed;
  const pathOf = async (_: string, index: number): Promise<string> => {
    const { result } = await cdp.send("Runtime.evaluate", { expression: `__teasrAuthor.files[${index}]` });
    return (await cdp.send("DOM.getFileInfo", { objectId: result.objectId ?? "" })).path;
  };
  return { ...deed, files: await Promise.all(deed.files.map(pathOf)) };
}
