import { cpSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { escapePattern } from "@teasr/system";

/** Copies a file that is about to be replaced into `.history` beside it, which then holds its last `count` versions. */
export function keepVersion(path: string, count: number): void {
  const info = statSync(path, { throwIfNoEntry: false });
  if (!info || count === 0) return;
  const { dir, name, ext, base } = parse(path);
  const [stem, ending] = info.isDirectory() ? [base, ""] : [name, ext];
  const folder = join(dir, ".history");
  // Windows allows no colon in a name.
  const own = `${stem}.${info.mtime.toISOString().replaceAll(":", "-")}${ending}`;
  mkdirSync(folder, { recursive: true });
  cpSync(path, join(folder, own), { recursive: true, preserveTimestamps: true });
  const version = new RegExp(`^${escapePattern(stem)}\\.\\d{4}-[\\d-]+T[\\d.-]+Z${escapePattern(ending)}$`);
  const others = readdirSync(folder).filter((one) => one !== own && version.test(one));
  for (const old of others.sort().slice(0, Math.max(0, others.length + 1 - count)))
    rmSync(join(folder, old), { recursive: true });
}
