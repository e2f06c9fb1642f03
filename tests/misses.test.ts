import { expect, test } from "vitest";
import { huntMisses, twoMachines, unlisted } from "./support/edits.ts";
import { serve } from "./support/servers.ts";
import { VARIED } from "./support/varied-page.ts";

test("with other fonts, check catches each seeded edit that shows in a screenshot", async () => {
  const [{ url }, machines] = [await serve({ "/": VARIED }), await twoMachines({ width: 900, height: 500 })];
  const { misses, falseAlarms } = await huntMisses(machines, (page) => page.goto(url), 1, 20);
  expect([unlisted(misses), falseAlarms]).toEqual([[], 0]);
});
