import { createHash, randomUUID } from "node:crypto";
import { existsSync, mkdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { EITHER_FORMATS, type Output, type Scene, wantsVectors, withParts } from "@teasr/config";
import { cachePath, renameOver } from "@teasr/system";
import { type Spool, stillFor, type Take } from "@teasr/take";
import { type KeptScene, readKept, writeKept } from "./file.ts";
import { captureSettingsOf, changedKey } from "./settings.ts";
import { MOST_BYTES, OWNER_FILE, sweepTakes } from "./sweep.ts";

/** The last masked take of each of a config's scenes, in the user's cache. */
export class KeptTakes {
  private readonly config: string;
  private readonly folder: string;

  constructor(config: string) {
    this.config = resolve(config);
    this.folder = cachePath("takes", digestOf(this.config));
  }

  /** A take that cannot be kept only costs a capture later, but must not leave an older one in its place. */
  keep(scene: Scene, kept: Omit<KeptScene, "settings">, spool?: Spool): void {
    const [path, draft] = [this.pathOf(scene), join(this.folder, randomUUID())];
    try {
      rmSync(path, { force: true });
      const contents = spool?.contentsOf(kept.takes) ?? { ranges: [], images: new Map() };
      if (contents.ranges.reduce((sum, { length }) => sum + length, 0) > MOST_BYTES) return;
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      if (!existsSync(join(this.folder, OWNER_FILE))) writeFileSync(join(this.folder, OWNER_FILE), this.config);
      writeKept(draft, { ...kept, settings: captureSettingsOf(scene) }, contents, spool);
      renameOver(draft, path);
    } catch {
      quietly(() => rmSync(draft));
    }
  }

  /** Throws if the scene needs a new capture. With a spool, the pictures are put there. */
  open(scene: Scene, spool?: Spool): KeptScene {
    const path = this.pathOf(scene);
    if (!existsSync(path)) throw needsCapture("no take of it is kept");
    const kept = quietly(() => readKept(path, spool));
    if (!kept) throw needsCapture("its kept take is damaged");
    if (kept === "outdated") throw needsCapture("teasr has been installed anew");
    // A terminal's cells name their colours, and do not hold them.
    const hasFreeTheme =
      withParts(scene).every(({ type }) => type !== "file") && !kept.takes.some(({ hasReadTheme }) => hasReadTheme);
    const key = changedKey(kept.settings, captureSettingsOf(scene), hasFreeTheme ? ["theme"] : []);
    if (key) throw needsCapture(`"${key}" has changed`);
    const [take] = scene.type === "reel" ? [] : kept.takes;
    const lacking = take && scene.outputs.find((output) => !canDraw(output, take, scene));
    if (lacking) throw needsCapture(`"formats" has changed, and the take lacks what ${basename(lacking.path)} shows`);
    return kept;
  }

  /** Whether the scene can be drawn from what is kept. */
  suffices(scene: Scene): boolean {
    if (scene.type !== "reel" || scene.isTogether) return quietly(() => this.open(scene)) !== undefined;
    return !scene.steps.some(({ type }) => type === "exec") && scene.parts.every((part) => this.suffices(part));
  }

  /** Says that the scene's files have just been written from its kept take. */
  touch(scene: Scene): void {
    quietly(() => utimesSync(this.pathOf(scene), new Date(), new Date(Date.now() + 1)));
  }

  /** The files that something else has written since, as git does with those of a newer product. */
  newerFiles(scene: Scene): string[] {
    const timeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Number.NaN;
    return scene.outputs.flatMap(({ path }) => (timeOf(path) > timeOf(this.pathOf(scene)) ? [path] : []));
  }

  sweep(): void {
    quietly(() => sweepTakes(cachePath("takes")));
  }

  private pathOf(scene: Scene): string {
    return join(this.folder, digestOf(`${scene.type === "web" && Boolean(scene.crawl)} ${scene.name}`));
  }
}

export function needsCapture(reason: string): Error {
  return new Error(`it needs a new capture, since ${reason}. Run \`teasr showme\`.`);
}

function canDraw(output: Output, take: Take, scene: Scene): boolean {
  const still = stillFor(take, output);
  const isFilm = output.film && (take.shots.length > 1 || !EITHER_FORMATS.includes(output.format));
  if (output.format === "svg" && wantsVectors(scene)) return still?.drawing !== undefined;
  return isFilm || still !== undefined;
}

function digestOf(text: string): string {
  return createHash("sha1").update(text).digest("hex").slice(0, 20);
}

function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
