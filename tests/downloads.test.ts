import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findBrowser } from "../packages/system/src/programs/browser.ts";
import { still } from "./support/decode.ts";
import { machineWithout } from "./support/programs.ts";
import { project } from "./support/project.ts";
import { serve } from "./support/servers.ts";
import { terminal } from "./support/terminal.ts";
import { web } from "./support/web.ts";

/** A machine with no browser, and a stand-in for Playwright's host whose browser is a shell `script`. */
async function withDownload(p, script) {
  const zip = `import zipfile, sys
entry = zipfile.ZipInfo("chrome-headless-shell-linux64/chrome-headless-shell")
entry.external_attr = 0o100755 << 16
with zipfile.ZipFile("browser.zip", "w") as archive: archive.writestr(entry, sys.argv[1])`;
  execFileSync("python3", ["-c", zip, `#!/bin/sh\n${script}`], { cwd: p.dir });
  const body = readFileSync(p.path("browser.zip"));
  const host = await serve({
    "*": (_, response) => response.writeHead(200, { "content-length": body.length }).end(body),
  });
  return { env: { ...machineWithout(p, /chrom|edge/), PLAYWRIGHT_DOWNLOAD_HOST: host.url } };
}

test("fetches Playwright's browser once, where there is none", async () => {
  const p = await web("<body style='background:red'>");
  const options = await withDownload(p, `exec '${findBrowser()}' "$@"`);
  expect((await p.capture([], options)).stderr).toMatch(/fetching Playwright's(?!.*from npm)/s);
  expect((await still(p.out("w.png"))).hex(9, 9)).toBe("#ff0000");
  expect((await p.run(["doctor"], options)).stdout).toContain(`${p.home}/cache/teasr/browsers/`);
});

test("fetches a browser from npm when Playwright's does not run", async () => {
  const p = await web("<body style='background:red'><h1>Text");
  const { stderr } = await p.capture([], await withDownload(p, "echo 'libnss3.so: not found' >&2; exit 127"));
  const picture = await still(p.out("w.png"));
  expect([stderr.includes("from npm"), picture.hex(9, 9), picture.has("#000000")]).toEqual([true, "#ff0000", true]);
});

test.each([
  ["the system's package", "as root", 0, 0, "bin/ffmpeg"],
  ["the pinned build", "when the package fails", 0, 100, "cache/teasr/ffmpeg-"],
  ["the pinned build", "without root", 1000, 0, "cache/teasr/ffmpeg-"],
])("setup gets ffmpeg as %s %s", async (_, __, user, aptStatus, place) => {
  const p = project();
  const env = machineWithout(p, /^(ffmpeg|apt-get)$/);
  const apt = `#!/bin/sh
[ ${aptStatus} = 0 ] || exit ${aptStatus}
case "$*" in install*ffmpeg) ln -s "$(PATH='${process.env.PATH}' command -v ffmpeg)" '${env.PATH}';; esac`;
  writeFileSync(join(env.PATH, "apt-get"), apt, { mode: 0o755 });
  const { status, stdout } = await p.run(["setup"], {
    env: {
      ...env,
      TEASR_BROWSER: findBrowser(),
      NODE_OPTIONS: `--import=data:text/javascript,process.getuid=()=>${user}`,
    },
  });
  expect([status, stdout]).toEqual([0, expect.stringContaining(join(p.home, place))]);
});

test("fetches a font family, which a scene then finds", async () => {
  const p = terminal({ command: "echo g", formats: "png", font: { family: "FiraCode Nerd Font" } });
  const options = { env: { XDG_CACHE_HOME: p.path("cache") } };
  expect((await p.run(["fonts", "Fira Code"], options)).status).toBe(0);
  expect((await p.run(["fonts"], options)).stdout).toContain("fira-code (fetched)");
  expect((await p.capture([], options)).warnings).toEqual([]);
});
