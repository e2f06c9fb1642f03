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
  isUnknownKey?: boolean;
}

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>(
    (value, key) => (typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined),
    root,
  );
}

/** The widest thing that a message names. A scene that was made from flags, or steps sent alone, have no scene to name. */
export type PlaceDetail = "scene" | "step" | "key";

/** Says where the table at `path` is, as a person would: ` in step 2 of scene "home"`. */
export function inPlace(root: unknown, path: KeyPath, detail: PlaceDetail): string {
  const names = (keys: KeyPath): string => keys.filter((key) => typeof key === "string").join(".");
  if (path[0] === "sessions" && path[2] === "interactions" && typeof path[3] === "number")
    return ` in step ${path[3] + 1} of session "${path[1]}"`;
  if (path[0] === "steps" && typeof path[2] === "number") return ` in step ${path[2] + 1} of "${path[1]}"`;
  if (path[0] !== "scenes" || typeof path[1] !== "number")
    return path.length ? ` in [${names(path)}]` : " in the top level";
  const written = valueAt(root, path.slice(0, 2));
  const scene = isTable(written) && typeof written.name === "string" ? `"${written.name}"` : path[1] + 1;
  const ofScene = detail === "scene" ? ` of scene ${scene}` : "";
  if (path[2] === "interactions" && typeof path[3] === "number")
    return detail === "key" ? "" : ` in step ${path[3] + 1}${ofScene}`;
  if (path.length > 2) return ` in "${names(path.slice(2))}"${ofScene}`;
  return detail === "key" ? "" : ` in scene ${scene}`;
}
