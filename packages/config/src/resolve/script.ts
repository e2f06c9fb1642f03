import { isTable, plainName } from "../schema/values.ts";
import type { Overrides } from "./context.ts";

// Keys that the fingerprint's script leaves out: they change nothing, or only what the pictures show
// anyway. Some may hold a password.
const UNSEEN = [
  "name",
  "alt",
  "formats",
  "scene_timeout",
  "auth",
  "redact",
  "env",
  "server",
  "output",
  "scenes",
  "crawl",
  "bold_is_bright",
  "ignore",
  "replace",
  "hooks",
  "read_only",
  "session",
  "init_script",
];

/**
 * A scene's script and look as text, for its fingerprint. It is made from what was written, with presets and shared steps
 * written out, and not from the resolved scene. So it stays the same in another folder and in a release that has more keys.
 */
export function scriptOf(top: Record<string, unknown>, scene: unknown, { fps, length }: Overrides): string {
  const seen = (table: unknown): unknown =>
    isTable(table)
      ? Object.fromEntries(
          Object.entries(table).filter(
            ([key, value]) =>
              !UNSEEN.includes(key) && !(key === "interactions" && Array.isArray(value) && value.length === 0),
          ),
        )
      : table;
  return JSON.stringify([seen(top), seen(scene), fps, length], (_, value: unknown) => {
    if (isTable(value) && plainName(value.type) === "snapshot" && "alt" in value)
      return Object.fromEntries(
        Object.entries(value)
          .filter(([key]) => key !== "alt")
          .sort(byKey),
      );
    if (typeof value === "bigint") return String(value);
    return isTable(value) ? Object.fromEntries(Object.entries(value).sort(byKey)) : value;
  });
}

function byKey([a]: [string, unknown], [b]: [string, unknown]): number {
  return a < b ? -1 : 1;
}
