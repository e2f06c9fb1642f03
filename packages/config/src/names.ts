// What the command line needs in order to describe itself. It loads nothing else, so that `--help` is instant.

export const FORMAT_NAMES = ["png", "jpg", "gif", "webp", "mp4", "webm", "svg", "txt", "cast", "frames"] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

export { LIMITS } from "./limits.ts";

/** Accepts `"GIF"`, `".gif"` and `"jpeg"`. */
export function formatName(written: unknown): unknown {
  return typeof written === "string"
    ? written
        .trim()
        .toLowerCase()
        .replace(/^\./, "")
        .replace(/^jpeg$/, "jpg")
    : written;
}

/** The kinds of text that differ from run to run, and that `ignore` knows by name. Fingerprints depend on their order. */
export const VARYING_KINDS = ["durations", "times", "dates", "temp-paths"] as const;
export type VaryingKind = (typeof VARYING_KINDS)[number];
