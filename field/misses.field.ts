import { expect, test } from "vitest";
import { huntMisses, twoMachines, unlisted } from "../tests/support/edits.ts";
import { serve } from "../tests/support/servers.ts";
import { VARIED } from "../tests/support/varied-page.ts";

const EDITS = 300;

test.each([2, 3, 4, 5])(`with other fonts, check catches ${EDITS} edits of seed %i`, async (seed) => {
  const [{ url }, machines] = [await serve({ "/": VARIED }), await twoMachines({ width: 900, height: 500 })];
  const { misses, falseAlarms } = await huntMisses(machines, (page) => page.goto(url), seed, EDITS);
  console.log(`${misses.length} misses in all`);
  expect([unlisted(misses), falseAlarms]).toEqual([[], 0]);
});
