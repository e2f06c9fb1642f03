import { isTable } from "../schema/values.ts";

/** The way to a value from the top of the file, such as `["scenes", 0, "url"]`. */
export type KeyPath = readonly (string | number)[];

/** A stretch of one source line. Line and column count from 1. */
export interface SourceSpan {
  line: number;
  column: number;
  length: number;
}

export interface Mistake {
  path: KeyPath;
  message: string;
  hint?: string;
  /** Point at the key rather than at its value. */
  onKey?: boolean;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>(
    (value, key) => (typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined),
    root,
  );
}

/** Names the table at `path` as a person would: `step 2 of scene "home"`. */
export function describePlace(root: unknown, path: KeyPath): string {
  const names = (keys: KeyPath): string => keys.filter((key) => typeof key === "string").join(".");
  if (path[0] !== "scenes" || typeof path[1] !== "number") return path.length ? `[${names(path)}]` : "the top level";
  const written = valueAt(root, path.slice(0, 2));
  const scene = isTable(written) && typeof written.name === "string" ? `"${written.name}"` : path[1] + 1;
  if (path[2] === "interactions" && typeof path[3] === "number") return `step ${path[3] + 1} of scene ${scene}`;
  return path.length > 2 ? `"${names(path.slice(2))}" of scene ${scene}` : `scene ${scene}`;
}
