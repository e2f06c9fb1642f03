// Makes a fresh clone ready: installs the dependencies if they are missing or old, and builds.
// With --for-tests it also gets the programs that the tests drive, and with --for-field those of the field suite.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const isForField = process.argv.includes("--for-field");

// Each program, and the Debian package that has it.
const TEST_PROGRAMS = {
  ffprobe: "ffmpeg",
  zsh: "zsh",
  fish: "fish",
  less: "less",
  vim: "vim",
  python3: "python3",
  git: "git",
  openssl: "openssl",
  "espeak-ng": "espeak-ng",
};
const LINUX_TEST_PROGRAMS = { Xvfb: "xvfb", xterm: "xterm", openbox: "openbox", dash: "dash", ps: "procps" };

const FIELD_PROGRAMS = "fzf nvim starship btop chafa textual powershell actionlint helix";
// Neither conda-forge nor Debian 12 has gum, so the suite builds a Bubble Tea program of its own.
const FIELD_GO_PACKAGES = "golang-go golang-github-charmbracelet-bubbles-dev";
const FIELD_APPLICATIONS = "django gettext-tools jupyterlab gitea mkdocs-material pngquant";

function run(command) {
  const { status } = spawnSync(command, {
    shell: true,
    stdio: "inherit",
    env: { DEBIAN_FRONTEND: "noninteractive", ...process.env },
  });
  if (status !== 0) process.exit(status ?? 1);
}

function has(program) {
  return process.env.PATH.split(delimiter).some((folder) =>
    ["", ".exe"].some((ending) => existsSync(join(folder, program + ending))),
  );
}

function installTestPrograms(wanted) {
  if (process.platform === "win32") return;
  const missing = Object.entries(wanted).flatMap(([program, name]) => (has(program) ? [] : [name]));
  // The current Node LTS, which a test runs, links to it.
  if (has("dpkg") && spawnSync("dpkg", ["-s", "libatomic1"]).status !== 0) missing.push("libatomic1");
  if (missing.length > 0) installPackages(missing);
}

function installPackages(missing) {
  const sudo = process.getuid() === 0 ? "" : "sudo ";
  if (has("apt-get") && (!sudo || has("sudo")))
    run(`${sudo}apt-get update -qq && ${sudo}apt-get install -y -qq --no-install-recommends ${missing.join(" ")}`);
  else if (has("brew")) run(`brew install ${missing.join(" ")}`);
  else {
    console.error(`The tests need these packages, which it takes root to install: ${missing.join(" ")}`);
    process.exit(1);
  }
}

function installFromConda(folder, packages) {
  if (!has("micromamba")) {
    console.error("The field suite gets its programs from conda-forge. Install micromamba, and run it again.");
    process.exit(1);
  }
  run(`micromamba create -y -q -p "${resolve(folder)}" --override-channels -c conda-forge ${packages}`);
}

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
if (modified("node_modules/.package-lock.json") < modified("package-lock.json"))
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
if (isForField && modified("field/node_modules/.package-lock.json") < modified("field/package-lock.json"))
  run("npm ci --prefix field --ignore-scripts --no-audit --no-fund");
if (isForField && !existsSync("field/.programs/bin/hx")) installFromConda("field/.programs", FIELD_PROGRAMS);
if (isForField && !existsSync("field/.applications/bin/pngquant"))
  installFromConda("field/.applications", FIELD_APPLICATIONS);
// For npm 12. It has a folder of its own, to stay off the PATH of other tests.
if (isForField && !existsSync("field/.node/bin/node")) installFromConda("field/.node", "nodejs=26");
if (!process.argv.includes("--no-build")) run("node scripts/build.js");
if (process.argv.includes("--for-tests")) {
  installTestPrograms({ ...TEST_PROGRAMS, ...(process.platform === "linux" && LINUX_TEST_PROGRAMS) });
  if (isForField && process.platform === "linux") installTestPrograms({ firefox: "firefox-esr" });
  if (isForField && has("dpkg") && !existsSync("/usr/share/gocode/src/github.com/charmbracelet/bubbles"))
    installPackages(FIELD_GO_PACKAGES.split(" "));
  run("node dist/teasr.js setup");
  // For a window. It comes last, since `setup` would otherwise do without the quicker headless shell.
  if (process.platform === "linux" && !has("google-chrome")) installTestPrograms({ chromium: "chromium" });
}
