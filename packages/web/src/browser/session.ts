import type { CDPSession, Page } from "playwright-core";
import type { PageScene } from "../site.ts";

/** A session of the page's own. At a navigation the newest one sets the pace of animations, so each must hold them still. */
export async function openSession(page: Page, { clock }: PageScene): Promise<CDPSession> {
  const cdp = await page.context().newCDPSession(page);
  if (clock === "controlled") await cdp.send("Animation.setPlaybackRate", { playbackRate: 0 });
  return cdp;
}
