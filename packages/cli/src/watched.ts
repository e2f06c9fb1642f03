import { spawnSync } from "node:child_process";
import type { Stats } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { type Config, isWithin, type Scene, withParts } from "@teasr/config";

const NEVER = /[\\/](node_modules|target|__pycache__|site-packages|\.(git|hg|svn|jj|history|teasr[^\\/]*))([\\/]|$)|~$/;

export interface Loaded {
  config: Config;
  scenes: Scene[];
}

/** Which of a project's files may change a picture. */
export class WatchedFiles {
  readonly folder: string;
  named = new Set<string>();
  outputs = new Set<string>();
  private own: string[] = [];
  /** The folders that lead to a named file or an output. */
  private ways = new Set<string>();
  /** For a dot folder and those in it: whether git ignores it, or undefined where git cannot say. */
  private readonly caches = new Map<string, boolean | undefined>();

  constructor(
    loaded: Loaded,
    private readonly reportDir?: string,
  ) {
    this.folder = dirname(loaded.config.path);
    this.follow(loaded);
  }

  follow({ config, scenes }: Loaded): void {
    this.named = new Set([config.path, ...config.files, ...scenes.flatMap(withParts).flatMap(({ inputs }) => inputs)]);
    this.outputs = new Set(config.scenes.flatMap(({ outputs }) => outputs.map(({ path }) => path)));
    this.own = [
      ...(config.outputDir === this.folder ? [] : [config.outputDir]),
      ...(this.reportDir ? [resolve(this.reportDir)] : []),
      ...this.outputs,
    ];
    this.ways = new Set([...this.named, ...this.outputs]);
    for (const path of this.ways) this.ways.add(dirname(path));
  }

  /** Whether teasr itself writes there. */
  isOwn(path: string): boolean {
    return this.own.some((one) => isWithin(one, path));
  }

  /** A dot folder may hold a site's theme, or a tool's cache. A dot file is most often an editor's. */
  isIgnored(path: string, info?: Stats): boolean {
    if (this.ways.has(path)) return false;
    if (NEVER.test(this.within(path)) || this.isOwn(path)) return true;
    if (info?.isFile()) return basename(path).startsWith(".");
    if (!info?.isDirectory() || !this.isInDotFolder(`${path}${sep}x`)) return false;
    if (!this.caches.has(path)) {
      const { status } = spawnSync("git", ["check-ignore", "--quiet", path], { cwd: this.folder, stdio: "ignore" });
      this.caches.set(path, status === 0 || status === 1 ? status === 0 : undefined);
    }
    return this.caches.get(path) === true;
  }

  /** Whether a change is a tool's. Where git cannot say, a dot folder is taken for a cache once a capture has written in it. */
  isCache(path: string, isCapturing: boolean): boolean {
    if (this.named.has(path) || !this.isInDotFolder(path)) return false;
    if (isCapturing && this.caches.get(dirname(path)) === undefined) this.caches.set(dirname(path), true);
    return this.caches.get(dirname(path)) === true;
  }

  private isInDotFolder(path: string): boolean {
    return /[\\/]\.[^\\/]+[\\/]/.test(this.within(path));
  }

  private within(path: string): string {
    return sep + relative(this.folder, path).replace(/^(\.\.[\\/])+/, "");
  }
}
