import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

export const CONFIG_NAME = "teasr.toml";

/** The `teasr.toml` in `start` or its nearest parent. */
export function nearestConfig(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const path = join(folder, CONFIG_NAME);
    if (existsSync(path)) return path;
    if (folder === dirname(folder)) return undefined;
  }
}

export function findConfig(start: string): string {
  const path = nearestConfig(start);
  if (path) return path;
  throw new Error(`no ${CONFIG_NAME} in ${start} or any folder above it. Write one, or name one with --config.`);
}
