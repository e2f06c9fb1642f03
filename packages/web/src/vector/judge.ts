import { type Comparison, differingCells } from "@teasr/page-agent";
import type { Browser } from "playwright-core";

export type { Comparison };

/** An empty page that compares SVGs with screenshots. */
export interface Judge {
  differingCells(comparison: Comparison): Promise<number[]>;
  close(): Promise<void>;
}

export async function openJudge(browser: Browser): Promise<Judge> {
  const page = await browser.newPage();
  return {
    differingCells: (comparison) => page.evaluate(differingCells, comparison),
    close: () => page.close().catch(() => {}),
  };
}
