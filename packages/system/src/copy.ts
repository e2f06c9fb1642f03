import { copyFileSync, mkdirSync, readdirSync, statSync, utimesSync } from "node:fs";
import { dirname, join } from "node:path";

/** Copies a file or a folder, with its times. On Windows, Node 22's own `cpSync` crashes on a path that is not ASCII. */
export function copyPath(from: string, to: string): void {
  const info = statSync(from);
  mkdirSync(info.isDirectory() ? to : dirname(to), { recursive: true });
  if (info.isDirectory()) for (const name of readdirSync(from)) copyPath(join(from, name), join(to, name));
  else copyFileSync(from, to);
  utimesSync(to, info.atime, info.mtime);
}
