import type { Typeface } from "@teasr/cells";
import type { Scene } from "@teasr/config";
import type { Spool } from "@teasr/take";

/** What it takes to read a scene's pictures. */
export interface PictureSource {
  scene: Scene;
  spool: Spool;
  typeface: Typeface;
  /** Long work ends when it aborts. */
  signal: AbortSignal;
}
