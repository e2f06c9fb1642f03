import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { digest, measure } from "./measure.js";

export const CLI = fileURLToPath(new URL("../dist/teasr.js", import.meta.url));

/** A copy of the workloads, which lasts as long as the benchmark. */
export const WORK = mkdtempSync(join(tmpdir(), "teasr-bench-"));
cpSync(new URL("workloads", import.meta.url), WORK, { recursive: true });
process.on("exit", () => rmSync(WORK, { recursive: true, force: true }));

export const WORKLOADS = readFileSync(join(WORK, "teasr.toml"), "utf8");
export const LOOK = `[look]
frame = "browser"
background = "linear-gradient(135deg, #0ea5e9, #6366f1)"
zoom = 1.6
`;
export const output = (name) => join(WORK, "out", name);

/** One whole run of the CLI, into an empty folder. */
export function showme(config, ...args) {
  return showmeBy({}, config, ...args);
}

/** As `showme`, by another release or command, or with more in its environment. */
export function showmeBy({ cli = CLI, env = {}, command = "showme" }, config, ...args) {
  writeFileSync(join(WORK, "run.toml"), config);
  rmSync(output(""), { recursive: true, force: true });
  const words = [process.execPath, cli, command, "-c", "run.toml", "-o", "out", ...args];
  return measure(words, { cwd: WORK, env: { ...process.env, ...env } });
}

export async function gifOf(name, config = WORKLOADS) {
  const cost = await showme(config, "--scenes", name);
  const bytes = readFileSync(output(`${name}.gif`));
  const { delay } = await sharp(bytes, { animated: true, limitInputPixels: false }).metadata();
  const playing = delay.reduce((sum, ms) => sum + ms) / 1000;
  return { ...cost, playing, frames: delay.length, kilobytes: bytes.length / 1000, digest: digest(bytes) };
}
