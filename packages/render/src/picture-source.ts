import type { Typeface } from "@teasr/cells";
import type { Scene } from "@teasr/config";
import type { Spool } from "@teasr/take";

/** All that is needed to read a scene's pictures. */
export interface PictureSource {
  scene: Scene;
  spool: Spool;
  typeface: Typeface;
  /** Long work ends when it aborts. */
  signal: AbortSignal;
}
