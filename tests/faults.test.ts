import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { film } from "./support/decode.ts";
import { CLI, project, until } from "./support/project.ts";
import { freePort, serverScript } from "./support/servers.ts";
import { run, waitFor } from "./support/steps.ts";
import { terminal } from "./support/terminal.ts";

const SLOW_FFMPEG =
  "#!/bin/sh\ncase $1 in -encoders) echo ' V..... libx264 x';; *) for last; do :; done; echo half > \"$(echo $last | cut -c6-)\"; touch reached; sleep 99;; esac";
const QUICK = { type: "terminal", name: "t", command: "echo new", formats: ["gif", "mp4"] };

/** Each makes the file `reached` when the run is at that stage. */
const STAGES = {
  "server start": (port) => ({
    server: { command: "touch reached; sleep 99", url: `localhost:${port}`, timeout: "90s" },
    scenes: [QUICK],
  }),
  capture: (port) => ({
    server: { command: `node server.cjs ${port}`, url: `localhost:${port}` },
    scenes: [
      {
        type: "web",
        name: "t",
        formats: "gif",
        interactions: [{ type: "exec", command: "sleep 99 & touch reached" }, waitFor({ text: "never" })],
      },
    ],
  }),
  "encoding and writing": () => ({ scenes: [QUICK] }),
};

async function expectTidy(p) {
  await until(() => [p.survivors(), readdirSync(p.temp), p.outputs()]).toEqual([[], [], ["t.gif"]]);
  expect(p.text("t.gif")).toBe("old");
}

test.each(
  Object.keys(STAGES).flatMap((stage) => [
    ["SIGINT", stage, 130],
    ["SIGTERM", stage, 143],
    ["SIGKILL", stage, "SIGKILL"],
  ]),
)("%s during %s leaves no process, no scrap and the old file", async (signal, stage, status) => {
  const p = project(STAGES[stage](await freePort()), {
    ffmpeg: SLOW_FFMPEG,
    "server.cjs": serverScript(),
    "teasr-output/t.gif": "old",
  });
  const { child, done } = p.start(["showme"], { env: { TEASR_FFMPEG: p.path("ffmpeg") } });
  await until(() => existsSync(p.path("reached"))).toBe(true);
  child.kill(signal);
  expect(await done).toMatchObject({
    status,
    stderr: expect.stringContaining(signal === "SIGKILL" ? "" : `stopped by ${signal}`),
  });
  await expectTidy(p);
});

test("names a shell or a server that was killed", async () => {
  const port = await freePort();
  const p = project(
    {
      server: { command: `exec node server.cjs ${port}`, url: `localhost:${port}` },
      scenes: [
        { type: "terminal", name: "t", formats: "gif", interactions: [run("kill -9 $$")] },
        {
          type: "web",
          interactions: [
            { type: "exec", command: "kill -9 $(cat pid); sleep 0.3" },
            { type: "goto", url: "/next" },
          ],
        },
      ],
    },
    {
      "server.cjs": serverScript("", 'require("fs").writeFileSync("pid", String(process.pid));'),
      "teasr-output/t.gif": "old",
    },
  );
  expect((await p.attempt()).scenes.map(({ error }) => error)).toEqual([
    expect.stringContaining("status 137"),
    expect.stringMatching(/the server .* exited with status 137/),
  ]);
  await expectTidy(p);
});

// A private mount needs no privileges where user namespaces are on, and binds root too.
test.each([
  ["is full", "mount -t tmpfs -o size=16k none teasr-output && printf old > teasr-output/t.gif", /disk is full/],
  [
    "is read-only",
    "mount -t tmpfs none teasr-output && printf old > teasr-output/t.gif && mount -o remount,ro teasr-output",
    /read-only/,
  ],
])("keeps the old file when the output folder %s", async (_, prepare, message) => {
  const p = terminal({ command: "seq -s ' ' 900", formats: "gif" }, { "teasr-output/.keep": "" });
  const script = `${prepare} && { '${process.execPath}' '${CLI}' showme -q 2>&1; echo "status $?"; ls -A teasr-output; cat teasr-output/t.gif; }`;
  const log = execFileSync("unshare", [process.getuid() === 0 ? "-m" : "-rm", "sh", "-c", script], {
    cwd: p.dir,
    env: p.environment(),
    encoding: "utf8",
  });
  expect(log).toMatch(message);
  expect(log).toMatch(/status 1\nt\.gif\nold$/);
});

test("finishes with its output closed, and beside another run on the same folder", async () => {
  const p = terminal({ command: "seq 9", formats: ["gif", "frames"] });
  const runs = [1, 2].map(() => p.start(["showme", "--force", "--format", "json"]));
  for (const stream of [runs[0].child.stdout, runs[0].child.stderr]) stream.destroy();
  expect((await Promise.all(runs.map(({ done }) => done))).map(({ status }) => status)).toEqual([0, 0]);
  expect([readdirSync(p.out()), (await film(p.out("t.gif"))).duration]).toEqual([["t", "t.gif"], 1500]);
});

test("runs alike whether its cache of compiled code is empty, damaged or cannot be written", async () => {
  const p = project({ scenes: [{ type: "terminal", command: "true" }] }, { blocked: "" });
  const validate = async (cache) => (await p.run(["validate"], { env: { XDG_CACHE_HOME: p.path(cache) } })).status;
  expect(await validate("cache")).toBe(0);
  const [name] = readdirSync(p.path("cache/teasr/code")).map((file) => `cache/teasr/code/${file}`);
  const damaged = readFileSync(p.path(name)).fill(255, 5000, 90_000);
  p.write(name, damaged);
  expect([await validate("cache"), await validate("blocked")]).toEqual([0, 0]);
  expect(readFileSync(p.path(name)).equals(damaged)).toBe(false);
});
