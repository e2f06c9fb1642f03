import type { KeyPath } from "../diagnostics/mistake.ts";
import type { Scope } from "../expand/variables.ts";
import type { WrittenSettings } from "../schema/file.ts";
import type { WrittenScene } from "../schema/scenes.ts";
import type { Resolver } from "./context.ts";

/** A scene as written, with all that resolving it needs. */
export interface SceneSource<Written extends WrittenScene = WrittenScene> {
  written: Written;
  settings: WrittenSettings;
  at: KeyPath;
  settingsAt: KeyPath;
  resolver: Resolver;
  alias?: string;
  /** These four are as expanding left them. */
  entry: number;
  variant: Record<string, string>;
  suffix: string;
  writtenName?: string;
  warnings: string[];
  scope: Scope;
  script: string;
  /** For the scenes that a deck expands to: its reel has `slides`, and each of those `isSlide`. */
  slides?: { slide: number; source: SceneSource }[];
  isSlide?: boolean;
  markdown?: string;
  /** The deck's name, which chooses all its variants on the command line. */
  deck?: string;
}
