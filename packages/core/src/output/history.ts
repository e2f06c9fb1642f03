import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { copyPath, escapePattern } from "@teasr/system";

/** Copies a file that is about to be replaced into `.history` beside it, which then holds its last `count` versions. */
export function keepVersion(path: string, count: number): void {
  const info = statSync(path, { throwIfNoEntry: false });
  if (!info || count === 0) return;
  const { folder, stem, ending, versions } = historyOf(path);
  // Windows allows no colon in a name.
  const own = `${stem}.${info.mtime.toISOString().replaceAll(":", "-")}${ending}`;
  copyPath(path, join(folder, own));
  const others = versions.filter((one) => one !== own);
  for (const old of others.slice(0, Math.max(0, others.length + 1 - count)))
    rmSync(join(folder, old), { recursive: true });
}

/** True if there were any. */
export function dropVersions(path: string): boolean {
  const { folder, versions } = historyOf(path);
  for (const old of versions) rmSync(join(folder, old), { recursive: true });
  return versions.length > 0;
}

function historyOf(path: string): { folder: string; stem: string; ending: string; versions: string[] } {
  const { dir, name, ext, base } = parse(path);
  const [stem, ending] = statSync(path).isDirectory() ? [base, ""] : [name, ext];
  const folder = join(dir, ".history");
  const version = new RegExp(`^${escapePattern(stem)}\\.\\d{4}-[\\d-]+T[\\d.-]+Z${escapePattern(ending)}$`);
  const versions = existsSync(folder) ? readdirSync(folder).filter((one) => version.test(one)) : [];
  return { folder, stem, ending, versions: versions.sort() };
}
