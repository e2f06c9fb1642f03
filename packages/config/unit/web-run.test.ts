import { expect, test } from "vitest";
import { pageFor } from "../src/deck/web-run.ts";

test("reads a web run block, and says what is wrong with a line", () => {
  const { url, interactions } = pageFor(
    '# @goto /a\n# a note\n# @type form [name="q"] "say \\"hi\\""\nif (x) {\n}\n# @wait 2s\n# @click "#go"\n',
    1,
  );
  const pause = { type: "wait", duration: 500 };
  expect([url, ...interactions]).toEqual([
    "/a",
    pause,
    { type: "type", selector: 'form [name="q"]', text: 'say "hi"' },
    pause,
    { type: "eval", script: "if (x) {\n}" },
    { type: "wait", duration: "2s" },
    { type: "click", selector: "#go" },
  ]);
  expect(() => pageFor("# @clik a", 2)).toThrow(/slide 2.*did you mean "click"/);
  expect(() => pageFor("# @type #a b", 2)).toThrow(/write it as # @type SELECTOR "TEXT"/);
});
