import { expect, test } from "vitest";
import { mentions } from "../src/lost-words.ts";
import { diffLines, linesIn } from "../src/text-diff.ts";

const lost = (before, after) =>
  diffLines(linesIn(before), linesIn(after), { kinds: [], patterns: [], selectors: [] }).lost.map(
    ({ was, now }) => `${was} > ${now ?? ""}`,
  );

test.each([
  ["a renamed button", "Ships\nSave Delete", "Ships\nSave Remove", ["Delete > Remove"]],
  ["a word of a name", "Delete selected ships", "Remove selected ships", ["Delete > Remove"]],
  [
    "a word that shows elsewhere too",
    "Delete ship\nx\nDelete port",
    "Scrap ship\nx\nDelete port",
    ["Delete ship > Scrap ship"],
  ],
  [
    "names in a row",
    "Delete Cancel",
    "Remove Close",
    ["Delete Cancel > Remove Close", "Delete > Remove", "Cancel > Close"],
  ],
  ["a line that has gone", "Home\nSign out\nEnd", "Home\nEnd", ["Sign out > "]],
  ["a name that has lost a word", "Save changes\nEnd", "Save\nEnd", ["Save changes > Save"]],
  ["a flag", "Use --force here", "Use --yes here", ["force > yes"]],
  ["a script with no spaces", "項目を削除", "項目を移動", ["削除 > 移動"]],
  ["a line that has only moved", "One\nTwo\nThree", "Two\nThree\nOne", []],
  ["a number", "3", "4", []],
])("tells what is lost for %s", (_, before, after, wanted) => expect(lost(before, after)).toEqual(wanted));

test("finds whole words only, in their own case", () => {
  const lines = ["Click **Delete**.", "Deleted", "delete", "Undelete"];
  expect([lines.map((line) => mentions(line, "Delete")), mentions("「削除」を押す", "削除")]).toEqual([
    [true, false, false, false],
    true,
  ]);
});
