import { expect, test } from "vitest";
import { didYouMean } from "../src/diagnostics/suggest.ts";

test.each([
  ["gfi", "gif"],
  ["pnh", "png"],
  ["Full-Page", "full_page"],
  ["page", "full_page"],
  ["pdf", undefined],
  ["x", undefined],
])("for %s, suggests %s", (written, meant) => {
  expect(didYouMean(written, ["gif", "png", "y", "full_page"])).toBe(meant && `did you mean "${meant}"?`);
});
