import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { consumer, INSTALL } from "../tests/support/consumer.ts";
import { project, ROOT } from "../tests/support/project.ts";
import { key, run, wait } from "../tests/support/steps.ts";
import { env, HERE } from "./programs.ts";

test("PowerShell runs several lines, reports each status, fails a missing command, and has no history", async () => {
  const own = { ...env, DOTNET_ROOT: join(HERE, ".programs/lib/dotnet"), POWERSHELL_TELEMETRY_OPTOUT: "1" };
  const scenes = {
    lines: { interactions: [run("if ($true) {\n  'yes' + 1\n}\n'two'")] },
    status: {
      interactions: [run("sh -c 'exit 3'", { exit_code: 3 }), run("Get-Item nope", { exit_code: 1 }), run("'ok'")],
    },
    up: { interactions: [key("up"), wait(300)] },
    missing: { command: "nosuchthing" },
  };
  const p = project({
    scenes: Object.entries(scenes).map(([name, scene]) => ({
      type: "terminal",
      name,
      shell: "pwsh",
      env: own,
      formats: "txt",
      ...scene,
    })),
  });
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual([
    null,
    null,
    null,
    expect.stringContaining("status 127"),
  ]);
  expect([p.text("lines.txt"), p.text("up.txt")]).toEqual([
    expect.stringMatching(/\nyes1\n\$ 'two'\ntwo\n\$\n$/),
    "$\n",
  ]);
});

test("actionlint finds nothing in the workflows", () => {
  const paths = [".github/workflows", "examples/workflows"].flatMap((folder) =>
    readdirSync(join(ROOT, folder)).map((name) => join(folder, name)),
  );
  expect(execFileSync(join(HERE, ".programs/bin/actionlint"), paths, { cwd: ROOT, encoding: "utf8" })).toBe("");
});

test("installs from a git URL", async () => {
  const { p, sh, expectCaptures } = await consumer();
  await sh(
    `mkdir ${p.home}/teasr && git ls-files -coz --exclude-standard | tar --null --ignore-failed-read -T - -cf - | tar -xf - -C ${p.home}/teasr`,
    ROOT,
  );
  await sh("git init -q && git add . && git -c user.name=t -c user.email=t@localhost commit -qm a", `${p.home}/teasr`);
  await sh(`${INSTALL} git+file://${p.home}/teasr`);
  await expectCaptures(process.execPath);
}, 300_000);
