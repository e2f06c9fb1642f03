import { mkdirSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { quickPng } from "@teasr/encoder";
import type { Bitmap } from "@teasr/encoder/frame";
import { copyPath, type Owner } from "@teasr/system";

/** The files of one capture, kept outside the project until the next replaces them. */
export class PreviewStore {
  private readonly folder: string;
  private readonly paths = new Map<string, string>();

  constructor(owner: Owner) {
    this.folder = owner.tempPath("preview");
    mkdirSync(this.folder);
  }

  /** Each of these returns an id, which no other store has. */
  copy(path: string, name = basename(path)): string {
    const [id, target] = this.place(name);
    copyPath(path, target);
    return id;
  }

  async keep(picture: Bitmap | Uint8Array): Promise<string> {
    const [id, target] = this.place("picture.png");
    await writeFile(target, picture instanceof Uint8Array ? picture : await quickPng(picture));
    return id;
  }

  pathOf(id: string): string | undefined {
    return this.paths.get(id);
  }

  clear(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private place(name: string): [id: string, path: string] {
    const own = `${this.paths.size}-${name.replace(/[^\w.-]/g, "_")}`;
    const [id, path] = [`${basename(this.folder)}-${own}`, join(this.folder, own)];
    this.paths.set(id, path);
    return [id, path];
  }
}
