import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { run } from "../../../tests/support/steps.ts";
import { terminals } from "../../../tests/support/terminal.ts";

const STAND_IN = fileURLToPath(new URL("cmd-stand-in.js", import.meta.url));

test("judges each status in cmd, and shows only what was typed", async () => {
  const fails = { ...run("false"), exit_code: 1 };
  const scripts = [
    [fails, run("echo hi")],
    [run("true"), run("false")],
    [run("nope\ntrue")],
    [fails, run("if a==b false")],
  ];
  const p = terminals(
    scripts.map((interactions) => ({ shell: "cmd", prompt: "> ", interactions })),
    { "bin/cmd": `#!/bin/sh\nexec node ${STAND_IN} "$@"` },
  );
  const { scenes } = await p.attempt([], { env: { PATH: `${p.path("bin")}:${process.env.PATH}` } });
  expect(scenes.map(({ name, error, warnings }) => error ?? (warnings.join() || p.text(`${name}.txt`)))).toEqual([
    "> false\n> echo hi\nhi\n>\n",
    expect.stringContaining("`false` ended with status 1, not 0"),
    expect.stringContaining("`nope` ended with status 9009, not 0. Is it installed"),
    expect.stringContaining("cmd gave no status for `if"),
  ]);
});
