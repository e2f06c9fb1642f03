import type { ColorScheme } from "@teasr/config";
import { bestEffort, unlessLate } from "@teasr/system";
import type { SceneContext } from "@teasr/take";
import type { Page, Request } from "playwright-core";
import type { PageScene } from "../site.ts";
import { detachFrom } from "./session.ts";

const ANSWERS_MS = 3000;
const LEAVING_MS = 5000;

/** What a page that is the user's own is like before teasr touches it. */
export interface GuestFacts {
  viewport: { width: number; height: number };
  scale: number;
  colorScheme: ColorScheme;
  isMobile: boolean;
  locale: string;
  timezone: string;
  time: number;
}

export async function factsOf(page: Page): Promise<GuestFacts> {
  const own = await page.evaluate(() => ({
    viewport: { width: innerWidth, height: innerHeight },
    scale: Math.round(devicePixelRatio * 1e4) / 1e4,
    colorScheme: matchMedia("(prefers-color-scheme: dark)").matches ? ("dark" as const) : ("light" as const),
    // Only an emulated phone lays its scroll bars over the page and has no mouse.
    isMobile: matchMedia("(pointer: coarse)").matches && "onorientationchange" in window,
    locale: navigator.language,
    timezone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    time: Date.now(),
  }));
  return { ...own, viewport: page.viewportSize() ?? own.viewport };
}

/** Gives the page the scene's colour scheme, and has it put back as it was when the scene ends. */
export async function borrow(page: Page, scene: PageScene, context: SceneContext, all: () => Page[]): Promise<void> {
  const [{ colorScheme }, size] = [await factsOf(page), page.viewportSize()];
  context.defer(async () => {
    for (const own of all()) await bestEffort(LEAVING_MS, leave(own));
    if (colorScheme !== scene.colorScheme) await page.emulateMedia({ colorScheme }).catch(() => {});
    // The end of teasr's session ends Playwright's emulation too, and Playwright sends only a size that is new to it.
    for (const extra of size ? [1, 0] : [])
      await page.setViewportSize({ width: size?.width ?? 0, height: (size?.height ?? 0) + extra }).catch(() => {});
  });
  if (colorScheme !== scene.colorScheme) await page.emulateMedia({ colorScheme: scene.colorScheme });
  await awaitAnswers(page, context);
}

async function leave(page: Page): Promise<void> {
  const frames = page.frames().filter((frame) => frame.url());
  await bestEffort(
    LEAVING_MS / 2,
    Promise.allSettled(frames.map((frame) => frame.evaluate(() => globalThis.__teasr?.leave()))),
  );
  await detachFrom(page);
}

/** The agent cannot know of calls that began before it came. Playwright does, from release 1.56. */
async function awaitAnswers(page: Page, { warn }: SceneContext): Promise<void> {
  const all: Request[] = (await (page as Partial<Page>).requests?.()) ?? [];
  const ofDocument = all.slice(
    all.findLastIndex((one) => one.isNavigationRequest() && one.frame() === page.mainFrame()) + 1,
  );
  const calls = ofDocument.filter((one) => /^(fetch|xhr)$/.test(one.resourceType()));
  const answered = (call: Request): Promise<boolean> =>
    call.response().then(
      () => true,
      () => true,
    );
  const answers = await Promise.all(calls.map((call) => unlessLate(ANSWERS_MS, answered(call))));
  const late = calls.find((_, index) => !answers[index]);
  if (late) warn(`${late.url()} was still under way. Unless that is a poll, wait for its result before the capture.`);
}
