import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isDamaged } from "../src/damage.ts";

const stored = (format) =>
  readFileSync(join(import.meta.dirname, `../../../tests/stored/fingerprint-2/out/shell.${format}`));
const cut = (file) => file.subarray(0, file.length - 40);
const zeroed = (file) => Buffer.from(file).fill(0, file.length >> 1, (file.length >> 1) + 60);
const merged = (file) => Buffer.from(`<<<<<<< ours\n${file}\n=======\n${file}\n>>>>>>> theirs\n`);

test.each([
  ["png", [cut, zeroed]],
  ["jpg", [cut]],
  ["gif", [cut]],
  ["webp", [cut]],
  ["mp4", [cut]],
  ["webm", [merged]],
  ["svg", [cut, merged]],
  ["cast", [merged]],
])("tells a whole %s from a damaged one", async (format, harms) => {
  const files = [stored(format), ...harms.map((harm) => harm(stored(format)))];
  expect(await Promise.all(files.map((file) => isDamaged(format, file)))).toEqual([false, ...harms.map(() => true)]);
});
