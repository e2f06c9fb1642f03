import { differingCells } from "@teasr/page-agent";
import type { Judge } from "@teasr/page-svg";
import type { Browser } from "playwright-core";

export async function openJudge(browser: Browser): Promise<Judge> {
  const page = await browser.newPage();
  return {
    differingCells: (comparison) => page.evaluate(differingCells, comparison),
    close: () => page.close().catch(() => {}),
  };
}
