import { expect, test } from "vitest";
import { placeAfterSave } from "../src/local/present/place.ts";

/** A slide is its title's letter, and then its text. */
const deck = (slides) => slides.split(" ").map((digest) => ({ title: digest[0], digest }));

test.each([
  ["a slide is put in before the second of one heading", "A1 A2 B", 1, "C A1 A2 B", 2],
  ["that is also edited", "A1 A2 B", 1, "C A1 A3 B", 2],
  ["two are the same", "A1 A1 B", 1, "C A1 A1 B", 2],
  ["its heading is edited", "A B C", 1, "A D C", 1],
])("keeps the speaker's place when %s", (_, before, index, after, wanted) =>
  expect(placeAfterSave(deck(before), deck(after), index)).toBe(wanted),
);
