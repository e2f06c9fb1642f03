// What teasr is measured against. Each is installed on first need, beside this file.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const RELEASE = "09b3fc3";
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The command line of an earlier release. */
export function releaseCli() {
  const folder = join(ROOT, "bench/.release", RELEASE);
  const cli = join(folder, "dist/teasr.js");
  if (existsSync(cli)) return cli;
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x", "-C", folder], {
    input: execFileSync("git", ["archive", RELEASE], { cwd: ROOT, maxBuffer: 1e9 }),
  });
  execSync("npm ci --ignore-scripts --no-audit --no-fund && node scripts/build.js", { cwd: folder, stdio: "ignore" });
  return cli;
}

/** The folder that holds VHS, ttyd and fzf. */
export function vhsFolder() {
  const prefix = join(ROOT, "bench/.programs");
  const create = ["create", "-y", "-q", "-p", prefix, "--override-channels", "-c", "conda-forge", "vhs=0.10", "fzf"];
  if (!existsSync(join(prefix, "bin/fzf"))) execFileSync("micromamba", create, { stdio: "inherit" });
  return join(prefix, "bin");
}
