// The Action's steps before teasr is built: `locate` finds the code to run, and `build` builds it unless the cache had it.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  appendFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const { env } = process;
const OWN = resolve(fileURLToPath(new URL("..", import.meta.url)));

/** Another release of the repository that the Action came from, if there is one by that name. */
function fetchVersion(version) {
  const home = join(env.RUNNER_TEMP, "teasr-release");
  const login = Buffer.from(`x-access-token:${env.INPUT_TOKEN}`).toString("base64");
  const auth = env.INPUT_TOKEN && {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "http.extraheader",
    GIT_CONFIG_VALUE_0: `authorization: basic ${login}`,
  };
  for (const tag of env.ACTION_REPOSITORY ? [`v${version.replace(/^v/, "")}`, version] : []) {
    const folder = mkdtempSync(`${home}-`);
    const args = [
      "clone",
      "--quiet",
      "--depth=1",
      `--branch=${tag}`,
      `${env.GITHUB_SERVER_URL}/${env.ACTION_REPOSITORY}`,
      folder,
    ];
    const { status } = spawnSync("git", args, { env: { ...env, ...auth, GIT_TERMINAL_PROMPT: "0" } });
    if (status !== 0 || !existsSync(join(folder, "scripts/action.js"))) continue;
    rmSync(home, { recursive: true, force: true });
    renameSync(folder, home);
    return home;
  }
  console.log(`::warning::teasr has no version ${version.replace(/[^\w.+-]/g, "?")}, so the Action's own is used`);
  return OWN;
}

function keyOf(home) {
  const sources = ["packages", "scripts"].flatMap((top) =>
    readdirSync(join(home, top), { recursive: true }).map((name) => join(top, name)),
  );
  const hash = createHash("sha256");
  for (const name of [
    "package-lock.json",
    ...sources
      .filter((path) => /\.(ts|js|css|sh|fish|ps1|zshrc)$/.test(path) && !/node_modules|\.types/.test(path))
      .sort(),
  ])
    hash.update(readFileSync(join(home, name)));
  return `teasr-${process.platform}-${process.arch}-${hash.digest("hex").slice(0, 20)}`;
}

if (process.argv[2] === "locate") {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.log(
      `::error::teasr needs Node 20.19 or later, and this job has ${process.version}. Add actions/setup-node before it.`,
    );
    process.exit(1);
  }
  const version = env.INPUT_VERSION?.trim() ?? "";
  const home = ["", "latest"].includes(version) ? OWN : fetchVersion(version);
  appendFileSync(env.GITHUB_OUTPUT, `home=${home}\nkey=${keyOf(home)}\n`);
} else {
  const stamp = join(env.TEASR_HOME, "node_modules", ".teasr-built");
  if (
    !existsSync(stamp) ||
    readFileSync(stamp, "utf8") !== env.TEASR_KEY ||
    !existsSync(join(env.TEASR_HOME, "dist"))
  ) {
    const { status } = spawnSync(process.execPath, [join(env.TEASR_HOME, "scripts/install.js")], { stdio: "inherit" });
    if (status !== 0) process.exit(1);
    writeFileSync(stamp, env.TEASR_KEY);
  }
}
