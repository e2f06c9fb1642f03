import type { WebScene } from "@teasr/config";
import type { ClientPoint, PointerTarget, UserAction } from "@teasr/page-agent";
import { abortable, type Owner } from "@teasr/system";
import { BrowserWindow, type Site } from "@teasr/web";
import type { Frame, Page } from "playwright-core";
import { authorScript, pathTo } from "./author.ts";

interface WatchOptions {
  owner: Owner;
  signal: AbortSignal;
  onOpen(): void;
  onAction(action: UserAction): void;
}

/** Opens the scene's page in a window, on the real clock, and reports what a person does until they close it. */
export async function watchPerson(
  scene: WebScene & Site,
  { owner, signal, onOpen, onAction }: WatchOptions,
): Promise<void> {
  let queue = Promise.resolve();
  const window = await BrowserWindow.open(scene, owner, signal, {
    onGoto: (url) => report({ kind: "goto", url }),
    onDialog(type, isAccepted, typed) {
      if (type === "prompt" || (type === "confirm" && !isAccepted))
        report({ kind: "answer", answer: isAccepted && typed });
    },
  });

  function report(action: UserAction, complete = async (): Promise<UserAction> => action): void {
    if (action.kind !== "view") window.actedAt = performance.now();
    // Frame offsets and file paths are fetched at once, since the action may be about to unload the page.
    const completed = complete().catch(() => action);
    queue = queue.then(async () => onAction(await completed));
  }

  try {
    await window.context.exposeBinding("__teasrUserAction", ({ page, frame }, action: UserAction) =>
      report(action, async () => withPaths(await fromTop(action, frame), window, page)),
    );
    await window.context.addInitScript(
      `${authorScript(scene)}__teasrAuthor.watch((action) => __teasrUserAction(action));`,
    );
    await window.goto(scene.url, signal);
    onOpen();
    await abortable(window.closed, signal).catch(() => {});
  } finally {
    await window.close();
  }
  await queue;
}

/**
 * Restates an iframe's action for the top page. A selector gets the frame's path only if an earlier frame matches it
 * too.
 */
async function fromTop(action: UserAction, frame: Frame): Promise<UserAction> {
  if (!frame.parentFrame()) return action;
  const named = async (selectors: string[]): Promise<string[]> => {
    const [path, page] = [await pathTo(frame), frame.page()];
    const earlier = page.frames().slice(0, page.frames().indexOf(frame));
    const isTaken = async (selector: string): Promise<boolean> =>
      (await Promise.all(earlier.map((one) => one.locator(selector).filter({ visible: true }).count()))).some(Boolean);
    return Promise.all(selectors.map(async (one) => ((await isTaken(one)) ? path + one : one)));
  };
  const placed = async ({ x, y }: ClientPoint): Promise<ClientPoint> => {
    const box = await (await frame.frameElement()).boundingBox();
    return { x: Math.round(x + (box?.x ?? 0)), y: Math.round(y + (box?.y ?? 0)) };
  };
  const aimed = (aim: PointerTarget): Promise<PointerTarget> => (Array.isArray(aim) ? named(aim) : placed(aim));
  if (action.kind === "click")
    return { ...action, aim: await aimed(action.aim), hovers: await Promise.all(action.hovers.map(named)) };
  if (action.kind === "drag") return { ...action, from: await aimed(action.from), to: await aimed(action.to) };
  if (action.kind === "scroll") return { ...action, at: action.at && (await placed(action.at)) };
  if (action.kind === "upload") return { kind: "unrecorded", what: "an upload in a frame" };
  return "selectors" in action ? { ...action, selectors: await named(action.selectors) } : action;
}

async function withPaths(action: UserAction, window: BrowserWindow, page: Page): Promise<UserAction> {
  if (action.kind !== "upload") return action;
  const paths = action.files.map((_, index) => window.pathOf(page, `__teasrAuthor.files[${index}]`));
  return { ...action, files: await Promise.all(paths) };
}
