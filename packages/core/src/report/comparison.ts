import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { type Output, TUTORIAL_FORMATS } from "@teasr/config";
import { decodeImage, openImage, toBitmap } from "@teasr/encoder";
import { type Bitmap, copyRect, createBitmap, intersect, type Rect, wholeOf } from "@teasr/encoder/frame";
import type { FileVerdict } from "@teasr/freshness";
import type { Services } from "../run/services.ts";
import { changedPart, markDifference } from "./difference.ts";

const MOST_LOOKS = 8;
/** Where the time of a change is known only roughly, frames this far apart are compared to find it. */
const LEAST_GAP_MS = 120;
/** In pixels at scale 1. Three pictures that are larger than the first could not be read side by side. */
const [LARGEST_WHOLE, CLOSE_UP] = [
  { width: 2000, height: 1300 },
  { width: 560, height: 320 },
];

export interface PictureComparison {
  before: Bitmap;
  after: Bitmap;
  difference: Bitmap;
  /** The time in the new film. */
  at: number | undefined;
  /** Set if the pictures are only this part of the files'. */
  part?: Rect;
}

/** The same, cut down to where the pictures first differ. `scale` is the scene's. */
export function closeUp(whole: PictureComparison, scale: number): PictureComparison {
  if (whole.part) return whole;
  const part = changedPart(whole.difference, { width: CLOSE_UP.width * scale, height: CLOSE_UP.height * scale });
  const cut = (bitmap: Bitmap): Bitmap => {
    const own = createBitmap(part);
    copyRect(bitmap, intersect(part, wholeOf(bitmap)), own, -part.x, -part.y);
    return own;
  };
  return { before: cut(whole.before), after: cut(whole.after), difference: cut(whole.difference), at: whole.at, part };
}

/** Where in the files a comparison is, to follow a caption's first word. */
export function placeIn({ at, part }: PictureComparison, scale: number): string {
  const down = part && part.y > 0 ? `, ${Math.round(part.y / scale)} pixels down` : "";
  return (at === undefined ? "" : `, at ${(at / 1000).toFixed(1)} s`) + down;
}

/** A file's picture at a time, or its last. */
type FrameReader = (ms: number) => Promise<Bitmap>;

/** The old and the new picture where two files differ. Undefined for a format that has no pixels. */
export async function compareFiles(
  output: Output,
  paths: [old: string, fresh: string],
  { moment, fps, duration, scale }: Pick<FileVerdict, "moment"> & { fps: number; duration: number; scale: number },
  services: Services,
): Promise<PictureComparison | undefined> {
  if (["txt", "svg", "cast", ...TUTORIAL_FORMATS].includes(output.format)) return undefined;
  const { was, now, length } = output.film
    ? (moment ?? { was: 0, now: 0, length: duration })
    : { was: 0, now: 0, length: 0 };
  const looks = Math.max(1, Math.min(MOST_LOOKS, Math.ceil(length / LEAST_GAP_MS)));
  let best: (PictureComparison & { count: number }) | undefined;
  try {
    const [old, fresh] = paths.map((path) => frameReaderOf(output, path, output.fps ?? fps, services)) as [
      FrameReader,
      FrameReader,
    ];
    for (let look = 1; look <= looks; look++) {
      const offset = Math.max(0, (length * look) / looks - 1);
      const [before, after] = await Promise.all([old(was + offset), fresh(now + offset)]);
      const { picture, count } = markDifference(before, after, !["png", "frames"].includes(output.format));
      if (count > (best?.count ?? -1))
        best = { before, after, difference: picture, at: output.film ? now + offset : undefined, count };
    }
  } catch {
    // The old file may be damaged, and the report then goes without a comparison.
  }
  const { width = 0, height = 0 } = best?.difference ?? {};
  return best && (width > LARGEST_WHOLE.width * scale || height > LARGEST_WHOLE.height * scale)
    ? closeUp(best, scale)
    : best;
}

function frameReaderOf({ format }: Output, path: string, fps: number, { ffmpeg, owner }: Services): FrameReader {
  const isAvifFilm = format === "avif" && readFileSync(path).toString("latin1", 8, 12) === "avis";
  if (format === "frames") {
    return async (ms) => {
      const names = readdirSync(path)
        .filter((name) => name.endsWith(".png"))
        .sort();
      return decodeImage(await readFile(join(path, names[Math.floor((ms * fps) / 1000)] ?? names.at(-1) ?? "")));
    };
  }
  if (format === "mp4" || format === "webm" || isAvifFilm) {
    return async (ms) => {
      const target = owner.tempPath("frame.png");
      // Each frame up to that time replaces the one before, since a still stretch has none of its own.
      const seek = [
        "-ss",
        String(Math.max(0, ms / 1000 - 1)),
        "-noaccurate_seek",
        "-copyts",
        "-i",
        path,
        "-to",
        String(ms / 1000 + 0.001),
      ];
      const run = await (await ffmpeg())?.start([
        "-v",
        "error",
        "-y",
        ...seek,
        // An AVIF's still picture is a stream too, and the film is the second.
        ...(isAvifFilm ? ["-map", "0:i:1"] : ["-an"]),
        "-compression_level",
        "0",
        "-update",
        "1",
        target,
      ]);
      await run?.done;
      return decodeImage(await readFile(target));
    };
  }
  return async (ms) => {
    const bytes = await readFile(path);
    const { delay = [0] } = await (await openImage(bytes)).metadata();
    let [page, end] = [0, delay[0] ?? 0];
    while (page < delay.length - 1 && end <= ms) end += delay[++page] ?? 0;
    return toBitmap(await openImage(bytes, { page }));
  };
}
