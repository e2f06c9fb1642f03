import { expect, test } from "vitest";
import { project } from "../../../tests/support/project.ts";

const ANSWER = "echo '<body>42works</body>'";

async function doctor(script) {
  const p = project(undefined, { chrome: `#!/bin/sh\n${script}\n` });
  const { stdout } = await p.run(["doctor"], { env: { TEASR_BROWSER: p.path("chrome") } });
  return { p, verdict: stdout.split("\n")[0] };
}

test("goes on once a browser has answered, and ends one that stays, as Chrome on macOS does", async () => {
  // A teasr that waited for its end would find that the answer had scrolled out of the log.
  const { p, verdict } = await doctor(`${ANSWER}; sleep 50; seq 100000; sleep 999`);
  expect([verdict, p.survivors()]).toEqual([expect.stringMatching(/^✓ browser/), []]);
});

test.each(["--do-not-de-elevate", "--edge-skip-compat-layer-relaunch"])(
  "accepts a browser that starts itself anew without %s, as on Windows",
  async (flag) => {
    expect((await doctor(`case "$*" in *${flag}*) ${ANSWER} ;; esac`)).verdict).toMatch(/^✓ browser/);
  },
);
