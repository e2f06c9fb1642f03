import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

export const MOST_BYTES = 500e6;
/** In each config's folder of takes, this file holds the config's path. */
export const OWNER_FILE = "config";

/** Removes the takes of configs that are gone, and then the oldest, until the rest fit into `most` bytes. */
export function sweepTakes(root: string, most = MOST_BYTES): void {
  const files: { path: string; size: number; mtimeMs: number }[] = [];
  for (const folder of readdirSync(root).map((name) => join(root, name))) {
    // Another run may be sweeping too, or may just have made the folder.
    try {
      const owner = join(folder, OWNER_FILE);
      const config = existsSync(owner) ? readFileSync(owner, "utf8") : "";
      if (config && !existsSync(config)) rmSync(folder, { recursive: true });
      else
        for (const path of readdirSync(folder).map((name) => join(folder, name)))
          if (path !== owner) files.push({ path, ...statSync(path) });
    } catch {}
  }
  let total = 0;
  for (const { path, size } of files.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    total += size;
    if (total > most) rmSync(path, { force: true });
  }
}
