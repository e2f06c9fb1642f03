// What the command line needs in order to describe itself. It loads nothing else, so that `--help` is instant.

export const FORMAT_NAMES = [
  "png",
  "jpg",
  "gif",
  "webp",
  "avif",
  "mp4",
  "webm",
  "svg",
  "txt",
  "cast",
  "frames",
  "vtt",
  "srt",
  "guide",
  "html",
] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/** Each of these is a film if the scene moves, and else a still. */
export const EITHER_FORMATS: FormatName[] = ["webp", "avif", "svg"];

/** These tell of a scene's steps, and are no pictures. */
export const TUTORIAL_FORMATS: FormatName[] = ["vtt", "srt", "guide", "html"];
export const SUBTITLE_FORMATS: FormatName[] = ["vtt", "srt"];
export const TEXT_FORMATS: FormatName[] = ["txt", "guide", ...SUBTITLE_FORMATS];
export const SOUND_FORMATS: FormatName[] = ["mp4", "webm", "html"];

/** ffmpeg's names for them, with a hyphen. */
export const HARDWARE_CODECS = (["h264", "hevc"] as const).flatMap((codec) =>
  (["nvenc", "qsv", "vaapi", "amf", "videotoolbox"] as const).map((maker) => `${codec}-${maker}` as const),
);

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

export const TIME_UNITS = { ms: 1, s: 1000, sec: 1000, m: 60_000, min: 60_000, h: 3_600_000 };
