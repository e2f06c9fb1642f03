import type { Place } from "../diagnostics/diagnostic.ts";
import type { KeyPath } from "../diagnostics/mistake.ts";

/** A path that is not in the file gives its nearest parent. `onKey` points at the key rather than at its value. */
export type Locate = (path: KeyPath, onKey?: boolean) => Place;

/** One file as data, before validation, with the way back to where each value was written. */
export interface ConfigDocument {
  path: string;
  /** What relative paths are relative to. */
  folder: string;
  data: Record<string, unknown>;
  /** Another type that chooses a scene on the command line, by the scene's index. */
  aliases?: Map<number, string>;
  locator(): Promise<Locate>;
}
