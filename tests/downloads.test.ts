import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findBrowser } from "../packages/system/src/programs/browser.ts";
import { which } from "../packages/system/src/programs/which.ts";
import { still } from "./support/decode.ts";
import { machineWithout } from "./support/programs.ts";
import { project } from "./support/project.ts";
import { serve } from "./support/servers.ts";
import { terminal } from "./support/terminal.ts";
import { web } from "./support/web.ts";

const asUser = (id) => ({ NODE_OPTIONS: `--import=data:text/javascript,process.getuid=()=>${id}` });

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
  expect((await p.capture([], options)).stderr).toMatch(/fetching Playwright's/);
  expect((await still(p.out("w.png"))).hex(9, 9)).toBe("#ff0000");
  expect((await p.run(["doctor"], options)).stdout).toContain(`${p.home}/cache/teasr/browsers/`);
});

test("says how to get a browser when Playwright's does not run", async () => {
  const p = await web("");
  const { error } = await p.attempt([], await withDownload(p, "echo 'libnss3.so: not found' >&2; exit 127"));
  expect(error).toMatch(/no browser was found.*teasr setup.*libnss3\.so: not found/s);
});

test("passes over Ubuntu's stub for a snap, and a browser that does not start", async () => {
  const p = await web("<body style='background:red'>");
  const env = machineWithout(p, /chrom|edge/);
  const script = (name, text) => writeFileSync(join(env.PATH, name), `#!/bin/sh\n${text}`, { mode: 0o755 });
  script("chromium-browser", `touch '${p.path("stub")}'; exec /snap/bin/chromium "$@"`);
  script("google-chrome", "exit 1");
  expect(await p.run(["doctor"], { env })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("it does not work"),
  });
  rmSync(p.path("stub"));
  // Where an earlier release left the browser that it fetched.
  p.write("../cache/teasr/chromium-158.0.1/chrome-headless-shell", `#!/bin/sh\nexec '${findBrowser()}' "$@"`);
  await p.capture([], { env });
  expect([(await still(p.out("w.png"))).hex(9, 9), existsSync(p.path("stub"))]).toEqual(["#ff0000", false]);
});

test("asks for Chromium's sandbox unless it is root, and does without if that does not start", async () => {
  const p = await web("<body style='background:red'>");
  const log = p.path("starts");
  p.write(
    "chrome",
    `#!/bin/sh\ncase "$*" in *--no-sandbox*) echo bare >> '${log}';; *) echo sandboxed >> '${log}'; exit 1;; esac\nexec '${findBrowser()}' "$@"`,
  );
  await p.capture([], { env: { TEASR_BROWSER: p.path("chrome"), ...asUser(1000) } });
  expect(readFileSync(log, "utf8")).toBe("sandboxed\nbare\n");
});

test.each([
  ["apt-get", 0, /✓ ffmpeg.*bin\/ffmpeg/],
  ["pacman", 0, /✓ ffmpeg.*bin\/ffmpeg/],
  ["dnf", 1000, /! ffmpeg.*run: sudo dnf install -y/],
  ["brew", 1000, /✓ ffmpeg.*bin\/ffmpeg/],
  ["micromamba", 1000, /✓ ffmpeg.*cache\/teasr\/conda-ffmpeg\/bin\/ffmpeg/],
  ["apk", 0, /! ffmpeg.*it does not work.*does not run: broken/s],
])("setup turns to %s for ffmpeg as user %i, and tries what it gets", async (manager, user, outcome) => {
  const p = project();
  const env = machineWithout(p, /^(ffmpeg|apt-get|dnf|pacman|apk|brew|(micro)?mamba|conda)$/);
  const folder = manager === "micromamba" ? `${p.home}/cache/teasr/conda-ffmpeg/bin` : env.PATH;
  p.write("ffmpeg", manager === "apk" ? "#!/bin/sh\necho broken; exit 1" : `#!/bin/sh\nexec '${which("ffmpeg")}' "$@"`);
  writeFileSync(
    join(env.PATH, manager),
    `#!/bin/sh\ncase "$*" in *ffmpeg) mkdir -p '${folder}'; cp '${p.path("ffmpeg")}' '${folder}';; esac`,
    { mode: 0o755 },
  );
  const { status, stdout } = await p.run(["setup"], {
    env: { ...env, TEASR_BROWSER_ENDPOINT: "ws://127.0.0.1:9", ...asUser(user) },
  });
  expect([status, stdout]).toEqual([0, expect.stringMatching(outcome)]);
});

test("still uses the ffmpeg that an earlier release fetched", async () => {
  const p = terminal({ command: "true", formats: "mp4" });
  const fetched = `../cache/teasr/ffmpeg-${process.platform}-${process.arch}-4.1.0/ffmpeg`;
  p.write(fetched, `#!/bin/sh\ntouch '${p.path("used")}'; exec '${which("ffmpeg")}' "$@"`);
  await p.capture([], { env: machineWithout(p, /^ffmpeg$/) });
  expect(existsSync(p.path("used"))).toBe(true);
});

test("the Action installs only what the scenes need", async () => {
  const p = terminal({ command: "true", formats: "gif" });
  const env = {
    ...machineWithout(p, /^(ffmpeg|apt-get|Xvfb|(micro)?mamba|conda)$|chrom|edge/),
    TEASR_ACTION_INSTALLS: "true",
    ...asUser(0),
  };
  writeFileSync(
    join(env.PATH, "apt-get"),
    `#!/bin/sh\necho "$*" >> '${p.path("log")}'; [ $1 = update ] || ln -s '${which("ffmpeg")}' '${env.PATH}'`,
    { mode: 0o755 },
  );
  await p.capture([], { env });
  expect(existsSync(p.path("log"))).toBe(false);
  p.write("teasr.toml", {
    scenes: [{ type: "terminal", command: "true", formats: [{ output_type: "mp4", codec: "hevc" }] }],
  });
  await p.capture([], { env });
  expect(readFileSync(p.path("log"), "utf8")).toBe("update\ninstall -y --no-install-recommends ffmpeg\n");
});

test("fetches a font family, which a scene then finds", async () => {
  const p = terminal({ command: "echo g", formats: "png", font: { family: "FiraCode Nerd Font" } });
  const options = { env: { XDG_CACHE_HOME: p.path("cache") } };
  expect((await p.run(["fonts", "Fira Code"], options)).status).toBe(0);
  expect((await p.run(["fonts"], options)).stdout).toContain("fira-code (fetched)");
  expect((await p.capture([], options)).warnings).toEqual([]);
});
