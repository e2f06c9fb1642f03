import type { WebScene } from "@teasr/config";
import type { Aim, Deed, Point } from "@teasr/page-agent";
import { abortable, type Owner } from "@teasr/system";
import { BrowserWindow } from "@teasr/web";
import type { Frame, Page } from "playwright-core";
import { authorScript, pathTo } from "./author.ts";

interface Watch {
  owner: Owner;
  signal: AbortSignal;
  onOpen(): void;
  onDeed(deed: Deed): void;
}

/** Opens the scene's page in a window, on the real clock, and reports what a person does until they close it. */
export async function watchPerson(scene: WebScene, { owner, signal, onOpen, onDeed }: Watch): Promise<void> {
  let queue = Promise.resolve();
  const window = await BrowserWindow.open(scene, owner, signal, {
    onGoto: (url) => report({ kind: "goto", url }),
    onDialog(type, isAccepted, typed) {
      if (type === "prompt" || (type === "confirm" && !isAccepted))
        report({ kind: "answer", answer: isAccepted && typed });
    },
  });

  function report(deed: Deed, complete = async (): Promise<Deed> => deed): void {
    if (deed.kind !== "view") window.actedAt = performance.now();
    // What a deed lacks is asked for at once, since the page may be about to go.
    const completed = complete().catch(() => deed);
    queue = queue.then(async () => onDeed(await completed));
  }

  try {
    await window.context.exposeBinding("__teasrDeed", ({ page, frame }, deed: Deed) =>
      report(deed, async () => withPaths(await fromTop(deed, frame), window, page)),
    );
    await window.context.addInitScript(`${authorScript(scene)}__teasrAuthor.watch((deed) => __teasrDeed(deed));`);
    await window.goto(scene.url, signal);
    onOpen();
    await abortable(window.closed, signal).catch(() => {});
  } finally {
    await window.close();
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

async function withPaths(deed: Deed, window: BrowserWindow, page: Page): Promise<Deed> {
  if (deed.kind !== "upload") return deed;
  const paths = deed.files.map((_, index) => window.pathOf(page, `__teasrAuthor.files[${index}]`));
  return { ...deed, files: await Promise.all(paths) };
}
