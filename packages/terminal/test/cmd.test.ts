import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { run } from "../../../tests/support/steps.ts";
import { terminal } from "../../../tests/support/terminal.ts";
import { reportingWords } from "../src/shell/cmd.ts";

const STAND_IN = fileURLToPath(new URL("cmd-stand-in.js", import.meta.url));

async function inCmd(...interactions) {
  const p = terminal(
    { shell: "cmd", prompt: "> ", interactions },
    { "bin/cmd": `#!/bin/sh\nexec node ${STAND_IN} "$@"` },
  );
  const { error, warnings } = await p.attempt([], { env: { PATH: `${p.path("bin")}:${process.env.PATH}` } });
  return error ?? (warnings.join() || p.text("t.txt"));
}

test("judges each status in cmd, and shows only what was typed", async () => {
  expect(await inCmd({ ...run("false"), exit_code: 1 }, run("echo hi"))).toBe("> false\n> echo hi\nhi\n>\n");
  expect(await inCmd(run("true"), run("false"))).toContain("`false` ended with status 1, not 0");
  expect(await inCmd(run("nope\ntrue"))).toContain("`nope` ended with status 9009, not 0. Is it installed");
  expect(await inCmd({ ...run("false"), exit_code: 1 }, run("if a==b false"))).toContain("cmd gave no status for `if");
});

test("gives no macro to a word whose line it would change", () => {
  const open = ['echo "a', "dir ^", "git (", "cd . & rem x", "for %i in (1) do x", '"a b"'];
  expect(reportingWords("> ", [...open, "echo b", 'NPM run "a)"', "npm test && x", ".\\a.cmd"])).toEqual([
    "npm",
    ".\\a.cmd",
  ]);
  expect(reportingWords("> ", ["npm test", "echo %ERRORLEVEL%"])).toEqual([]);
  expect(reportingWords("100% ", ["npm test"])).toEqual([]);
});
