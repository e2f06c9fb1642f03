import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { isWithin } from "../confine.ts";
import type { KeyPath, Mistake, PlaceDetail } from "../diagnostics/mistake.ts";
import type { FormatName } from "../names.ts";
import type { ColorScheme, Device, Theme } from "../scene.ts";
import type { WrittenDefaults } from "../schema/defaults.ts";

/** Names that other packages own. Each table loads only when a config needs it. */
export interface Catalog {
  theme(name: string): Theme | undefined;
  themeNames(): string[];
  devices(): Record<string, Device>;
}

/** Flags, which beat the file. Times are in milliseconds. */
export interface Overrides {
  outputDir?: string;
  formats?: FormatName[];
  fps?: number;
  length?: number;
  sceneTimeout?: number;
  colorSchemes?: ColorScheme[];
  /** In place of teasr's own defaults, under the file's. */
  defaults?: WrittenDefaults;
  /** Gives each of a deck's slides a page, also one that is only a heading. */
  isPresented?: boolean;
  placeDetail?: PlaceDetail;
  /** For a config that is not the user's own: it may read only within `root`, and no secrets unless `mayReadEnv`. */
  confine?: { root: string; mayReadEnv: boolean };
}

/** What resolving asks about the place where a value was written. */
export interface Origins {
  /** The folder of its file, from which a path starts. */
  folderOf(path: KeyPath): string;
  /** Whether it is a default, which a scene may leave unused. */
  isInherited(path: KeyPath): boolean;
}

/** What resolving needs from outside, and where it notes what is wrong. */
export class Resolver {
  readonly mistakes: Mistake[] = [];
  readonly warnings: Mistake[] = [];
  readonly secrets: string[] = [];
  readonly sessionSecrets: string[] = [];
  /** The unset variables of the scene that is being resolved. */
  readonly unset: string[] = [];
  /** The local files that the scene being resolved reads. */
  readonly inputs: string[] = [];
  /** The names of scenes that have mistakes, and so are not among the resolved ones. */
  readonly unread = new Set<unknown>();

  constructor(
    readonly folder: string,
    readonly catalog: Catalog,
    readonly overrides: Overrides,
    readonly origins: Origins = { folderOf: () => folder, isInherited: () => false },
  ) {}

  mistake(path: KeyPath, message: string, hint?: string): void {
    note(this.mistakes, { path, message, hint });
  }

  /** A mistake only if the scene sets the key itself. */
  misfit(path: KeyPath, message: string, hint?: string): void {
    if (!this.origins.isInherited(path)) this.mistake(path, message, hint);
  }

  path(written: string, at: KeyPath): string {
    if (/\p{Cc}/u.test(written)) {
      this.mistake(
        at,
        "this path has a backslash that TOML read as an escape",
        "use single quotes, or forward slashes",
      );
      return this.folder;
    }
    const path = resolve(
      this.origins.folderOf(at),
      /^~([\\/]|$)/.test(written) ? join(homedir(), written.slice(1)) : written,
    );
    // A config that was written on Windows works elsewhere too.
    return written.includes("\\") && !existsSync(path) ? this.path(written.replaceAll("\\", "/"), at) : path;
  }

  /** Text, or the secret that `{ env }` names. One that is not set fails only its own scene, when that runs. */
  text(written: string | { env: string }, at: KeyPath): string {
    if (typeof written === "string") return written;
    if (this.overrides.confine?.mayReadEnv === false) {
      this.mistake(at, "the environment may not be read here", 'that takes "terminal" in --allow');
      return "";
    }
    const value = process.env[written.env];
    if (value) {
      if (!this.secrets.includes(value)) this.secrets.push(value);
      return value;
    }
    this.unset.push(written.env);
    note(this.warnings, { path: at, message: `the environment variable ${written.env} is not set` });
    return "";
  }

  /** A path that must lie within the root, if there is one. */
  confined(written: string, at: KeyPath): string {
    const path = this.path(written, at);
    const root = this.overrides.confine?.root;
    if (root && !isWithin(root, path)) this.mistake(at, `${written} lies outside ${root}`);
    return path;
  }

  /** A path that the scene will read. An earlier scene may yet write it, so a missing one is only noted. */
  input(written: string, at: KeyPath): string {
    const path = this.confined(written, at);
    this.inputs.push(path);
    if (!existsSync(path)) note(this.warnings, { path: at, message: `${path} does not exist` });
    return path;
  }
}

// Each variant, and each scene that uses a default, would report the same mistake again.
function note(list: Mistake[], mistake: Mistake): void {
  if (list.length > 1000) return;
  const place = mistake.path.join();
  if (!list.some((known) => known.message === mistake.message && known.path.join() === place)) list.push(mistake);
}
