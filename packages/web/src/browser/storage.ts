import { bestEffort } from "@teasr/system";
import type { BrowserContext } from "playwright-core";

/** Whether the next page would find the context as a new one is. In doubt, it would not. */
export async function hasStoredNothing(context: BrowserContext): Promise<boolean> {
  const [page, ...others] = context.pages();
  if (!page || others.length > 0 || page.frames().length > 1) return false;
  const count = page.evaluate(() => __teasr.storedCount());
  const [stored, cookies] = (await bestEffort(1000, Promise.all([count, context.cookies()]))) ?? [];
  return stored === 0 && cookies?.length === 0;
}
