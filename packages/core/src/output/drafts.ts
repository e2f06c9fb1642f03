import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Owner, renameOver } from "@teasr/system";
import { dropVersions, keepVersion } from "./history.ts";

/** A scene's files while they are being written. They take their places together, or not at all. */
export class Drafts {
  private readonly files = new Map<string, { path: string; remove(): void }>();
  private readonly forgotten = new Set<string>();
  private isDiscarded = false;

  /** With `isTrial` they are written elsewhere, and never take their places. */
  constructor(
    private readonly owner: Owner,
    private readonly isTrial = false,
  ) {}

  /**
   * A fresh path to write `target` at. It is beside it, since a rename cannot cross file systems, and in a folder of its
   * own, so that an encoder that starts late cannot bring back a draft that has been given up.
   */
  start(target: string): string {
    if (this.isDiscarded) throw new Error("the scene has ended");
    this.drop(target);
    if (!this.isTrial) mkdirSync(dirname(target), { recursive: true });
    const { path: folder, remove } = this.owner.scratchIn(dirname(this.isTrial ? this.owner.tempPath("") : target));
    const path = join(folder, basename(target));
    this.files.set(target, { path, remove });
    return path;
  }

  /** Where `target` is being written. */
  pathOf(target: string): string | undefined {
    return this.files.get(target)?.path;
  }

  drop(target: string): void {
    this.files.get(target)?.remove();
    this.files.delete(target);
  }

  /** The file that `target` replaces may show a secret, so neither it nor its earlier versions are kept. */
  forget(target: string): void {
    this.forgotten.add(target);
  }

  /** `history` is how many replaced versions of each file to keep. Returns the files whose earlier versions it removed. */
  commit(history = 0): string[] {
    for (const [target, { path }] of this.files) checkReplaceable(target, path);
    for (const target of this.files.keys()) if (!this.forgotten.has(target)) keepVersion(target, history);
    for (const [target, { path }] of this.files) {
      // A folder cannot be renamed over another.
      if (statSync(path).isDirectory() && existsSync(target)) renameOver(target, `${path}.old`);
      renameOver(path, target);
    }
    return [...this.forgotten].filter(dropVersions);
  }

  discard(): void {
    this.isDiscarded = true;
    for (const target of this.files.keys()) this.drop(target);
  }
}

export function sizeOf(path: string): number {
  const info = statSync(path);
  return info.isDirectory() ? readdirSync(path).reduce((sum, name) => sum + sizeOf(join(path, name)), 0) : info.size;
}

function checkReplaceable(target: string, draft: string): void {
  const old = statSync(target, { throwIfNoEntry: false });
  if (!old) return;
  if (old.isDirectory() !== statSync(draft).isDirectory())
    throw new Error(`${target} is in the way. Move it, or give the scene another name.`);
  const stranger = old.isDirectory() && readdirSync(target).find((name) => !/^\d+\.png$|^\.DS_Store$/.test(name));
  if (stranger)
    throw new Error(
      `the folder ${target} holds ${stranger}, which is not a frame, so it was not replaced. Give the scene another name.`,
    );
}
