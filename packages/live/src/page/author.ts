import { readFileSync } from "node:fs";
import type { PageView } from "@teasr/page-agent";
import { assetPath } from "@teasr/system";
import type { PageScene } from "@teasr/web";
import type { Frame, Page } from "playwright-core";

let source: string | undefined;

/** A script that gives a document its `__teasrAuthor`. */
export function authorScript({ redact }: PageScene): string {
  source ??= readFileSync(assetPath("author.js"), "utf8");
  return `(() => {if (window.__teasrAuthor) return;${source}\nauthor.install(${JSON.stringify(redact.selectors)})})();`;
}

export async function viewOf(page: Page, scene: PageScene): Promise<PageView> {
  await page.evaluate(authorScript(scene));
  return page.evaluate(() => __teasrAuthor.view());
}

/** What goes before a selector to look in this frame alone. */
export async function pathTo(frame: Frame): Promise<string> {
  const parent = frame.parentFrame();
  if (!parent) return "";
  const element = await frame.frameElement();
  const place = await parent
    .locator("iframe, frame")
    .evaluateAll((all, own) => all.indexOf(own as HTMLElement), element);
  return `${await pathTo(parent)}iframe, frame >> nth=${place} >> internal:control=enter-frame >> `;
}
