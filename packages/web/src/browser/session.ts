import type { CDPSession, Page } from "playwright-core";
import type { PageScene } from "../site.ts";

/** All that teasr has attached to each page, so that it can leave one that is the user's own. */
const attached = new WeakMap<Page, (() => unknown)[]>();

export function onDetach(page: Page, undo: () => unknown): void {
  attached.set(page, [undo, ...(attached.get(page) ?? [])]);
}

/** Ends every session and removes every listener, the newest first. */
export async function detachFrom(page: Page): Promise<void> {
  const all = attached.get(page) ?? [];
  attached.delete(page);
  for (const undo of all)
    await Promise.resolve()
      .then(undo)
      .catch(() => {});
}

/** A stand-in for `page.on`, whose listeners `detachFrom` removes. */
export function listenersOf(page: Page): Pick<Page, "on"> {
  const on = (event: "close", listener: () => void): Page => {
    onDetach(page, () => page.off(event, listener));
    return page.on(event, listener);
  };
  return { on: on as Page["on"] };
}

export async function attach(page: Page): Promise<CDPSession> {
  const cdp = await page.context().newCDPSession(page);
  onDetach(page, () => cdp.detach());
  return cdp;
}

/** A session of the page's own. At a navigation the newest one sets the pace of animations, so each must hold them still. */
export async function openSession(page: Page, { clock }: PageScene): Promise<CDPSession> {
  const cdp = await attach(page);
  if (clock === "controlled") await cdp.send("Animation.setPlaybackRate", { playbackRate: 0 });
  return cdp;
}
