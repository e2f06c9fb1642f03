import type { Scene } from "@teasr/config";
import type { Spool, Take } from "@teasr/take";

/** All that this package needs of a scene that has just been captured. */
export interface FreshnessInput {
  /** The words of a player, which need not be in any picture. */
  words?(): Promise<string>;
  scene: Scene;
  /** Already masked. */
  take: Take;
  spool: Pick<Spool, "screen" | "outline" | "view" | "pixelHash">;
  /** The scenes that a reel joins. */
  parts?: FreshnessInput[];
  /** The operating system and the processor type, such as `linux-x64`. */
  system: string;
  /** The families of the user's own fonts that were found. */
  userFonts: string[];
  signal: AbortSignal;
  /** The take as the film shows it. */
  edit(): Promise<Take>;
  /** The contents of the files at `inputPathsOf(scene)`, in that order. */
  inputs(): Promise<Uint8Array[]>;
}
