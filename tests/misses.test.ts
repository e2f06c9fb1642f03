import { expect, test } from "vitest";
import { huntMisses, twoMachines } from "./support/edits.ts";
import { serve } from "./support/servers.ts";
import { isListedMiss, VARIED } from "./support/varied-page.ts";

test("with other fonts, check catches each seeded edit that shows in a screenshot", async () => {
  const [{ url }, machines] = [await serve({ "/": VARIED }), await twoMachines({ width: 900, height: 500 })];
  const { misses, falseAlarms } = await huntMisses(machines, url, 1, 20);
  expect([misses.filter((miss) => !isListedMiss(miss)), falseAlarms]).toEqual([[], 0]);
});
