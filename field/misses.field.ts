import { expect, test } from "vitest";
import { huntMisses, twoMachines } from "../tests/support/edits.ts";
import { serve } from "../tests/support/servers.ts";
import { isListedMiss, VARIED } from "../tests/support/varied-page.ts";

const EDITS = 250;

test.each([2, 3, 4, 5])(`with other fonts, check catches ${EDITS} edits of seed %i`, async (seed) => {
  const [{ url }, machines] = [await serve({ "/": VARIED }), await twoMachines({ width: 900, height: 500 })];
  const { misses, falseAlarms } = await huntMisses(machines, url, seed, EDITS);
  const unlisted = misses.filter((miss) => !isListedMiss(miss));
  console.log(`${misses.length - unlisted.length} listed misses`);
  expect([unlisted.map(({ kind, what, element }) => `${kind} ${what} ${element}`), falseAlarms]).toEqual([[], 0]);
});
