import { expect, test } from "vitest";
import { reportingWords } from "../src/shell/cmd.ts";

test("gives no macro to a word whose line it would change", () => {
  const open = ['echo "a', "dir ^", "git (", "cd . & rem x", "for %i in (1) do x", '"a b"'];
  expect(reportingWords("> ", [...open, "echo b", 'NPM run "a)"', "npm test && x", ".\\a.cmd"])).toEqual([
    "npm",
    ".\\a.cmd",
  ]);
  expect(reportingWords("> ", ["npm test", "echo %ERRORLEVEL%"])).toEqual([]);
  expect(reportingWords("100% ", ["npm test"])).toEqual([]);
});
