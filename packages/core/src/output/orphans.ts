import { existsSync, readdirSync, rmdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { type Config, isWithin, withParts } from "@teasr/config";
import type { SceneReport } from "../api.ts";
import { keepVersion } from "./history.ts";
import { writerOf } from "./owner.ts";

const MOST_NAMED = 10;

/** Outputs that belong to no scene. Of those that an earlier release wrote, it is not known whose they are. */
export interface Orphans {
  own: string[];
  unknown: string[];
}

/** `reports` are of a run of every scene, so they name all that a crawl has found. */
export async function findOrphans(config: Config, reports: SceneReport[]): Promise<Orphans> {
  const { glob } = await import("tinyglobby");
  const scenes = config.scenes.flatMap(withParts);
  const used = [
    ...scenes.flatMap(({ outputs, inputs }) => [...outputs.map(({ path }) => path), ...inputs]),
    ...reports.flatMap(({ files }) => files),
  ];
  // A link, or a file system that ignores case, gives one file several names.
  const known = new Set(used.map(identityOf));
  const options = { cwd: config.outputDir, absolute: true, followSymbolicLinks: false, ignore: "**/node_modules/**" };
  const orphans: Orphans = { own: [], unknown: [] };
  for (const found of (await glob("**/*.{png,jpg,gif,webp,avif,svg,mp4,webm,cast,vtt,md,html}", options)).sort()) {
    const file = resolve(found);
    if (known.has(identityOf(file))) continue;
    const path = isFirstFrame(file, config.outputDir) && writerOf(config.path, file) !== "this" ? dirname(file) : file;
    const writer = known.has(identityOf(path)) ? undefined : writerOf(config.path, path, file);
    if (writer === "this" || writer === "unknown") orphans[writer === "this" ? "own" : writer].push(path);
  }
  return orphans;
}

/** Deletes them, and the folders that this leaves empty. With `output.history`, each is first kept there. */
export function prune(paths: string[], { outputDir, scenes }: Config): void {
  for (const path of paths) {
    keepVersion(path, scenes[0]?.history ?? 0);
    rmSync(path, { recursive: true });
    for (let folder = dirname(path); folder !== outputDir && isWithin(outputDir, folder); folder = dirname(folder)) {
      if (readdirSync(folder).length > 0) break;
      rmdirSync(folder);
    }
  }
}

export function listed(paths: string[]): string {
  const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : "";
  return (
    paths
      .slice(0, MOST_NAMED)
      .map((path) => relative(".", path))
      .join(", ") + more
  );
}

function isFirstFrame(file: string, outputDir: string): boolean {
  const folder = dirname(file);
  if (!/^0+1\.png$/.test(basename(file)) || folder === outputDir) return false;
  return readdirSync(folder).every(
    (name) => /^\d+\.png$|^\.DS_Store$/.test(name) && statSync(join(folder, name)).isFile(),
  );
}

function identityOf(path: string): string {
  const info = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  return info?.ino ? `${info.dev} ${info.ino}` : path;
}
