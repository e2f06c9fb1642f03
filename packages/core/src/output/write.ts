import { appendFile, readFile, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { castLines, screenText } from "@teasr/cells";
import { stillTrack } from "@teasr/compositor";
import { EITHER_FORMATS, type Output, snapshotOf } from "@teasr/config";
import { encodeStill, type StillFormat, trailerFor, withComment } from "@teasr/encoder";
import { filmOf, renderSvg } from "@teasr/render";
import { type Stored, stillFor, type Take } from "@teasr/take";
import { sizeOf } from "./drafts.ts";
import { type Attempt, encodeFilms, firstAttempt } from "./films.ts";
import { mainFileOf } from "./freshness.ts";
import type { Job } from "./job.ts";
import { describe, formatBytes, nextAttempt } from "./max-size.ts";

const LARGE_GIF = 10e6;

/** Writes each output as a draft, and again with lower settings while it is over its `max_size`. */
export async function writeOutputs(
  wanted: Output[],
  job: Job,
  fingerprintOf?: (output: Output) => Promise<string | undefined>,
): Promise<void> {
  const { renderer, drafts, warn } = job;
  const { timing } = renderer.scene;
  const take = wanted.some(({ film }) => film) ? await renderer.edit() : renderer.take;
  const moves = renderer.moves(take);
  const isFilm = ({ film, format }: Output): boolean => film && (moves || !EITHER_FORMATS.includes(format));
  const pictureFor = (output: Output): Stored => stillFor(renderer.take, output) as Stored;
  const isPixelFilm = ({ output }: Attempt): boolean => isFilm(output) && !["svg", "cast"].includes(output.format);

  const comments = new Map<Output, string | undefined>();
  const fingerprint = async (): Promise<void> => {
    for (const output of wanted) if (!comments.has(output)) comments.set(output, await fingerprintOf?.(output));
  };
  let attempts = wanted.map(firstAttempt);
  for (let round = 0; attempts.length > 0; round++) {
    for (const attempt of attempts.filter((one) => !isPixelFilm(one))) {
      const { output } = attempt;
      const content = isFilm(output)
        ? await textFilm(output, take, job)
        : await still(attempt, pictureFor(output), job);
      await writeFile(drafts.start(output.path), content);
    }
    await encodeFilms(attempts.filter(isPixelFilm), take, job, fingerprint);
    await fingerprint();
    for (const { output } of attempts) await stamp(output, drafts.pathOf(output.path) as string, comments.get(output));
    attempts = attempts.flatMap((attempt) => {
      const { output } = attempt;
      const [name, bytes] = [basename(output.path), sizeOf(drafts.pathOf(output.path) as string)];
      if (output.maxSize && bytes > output.maxSize) {
        const { width } = isFilm(output) ? filmOf(renderer, take).size : renderer.sizeOf(pictureFor(output));
        return [nextAttempt(attempt, bytes, { width, fps: isFilm(output) ? (output.fps ?? timing.fps) : undefined })];
      }
      if (round > 0) warn(`${name} was lowered to ${describe(attempt)} to fit its "max_size"`);
      if (output.format === "gif" && !output.maxSize && bytes > LARGE_GIF) {
        warn(
          `${name} is ${formatBytes(bytes)}, and GitHub shows no GIF over 10 MB. Set max_size = "10MB" on the format, or use webp or avif. A committed MP4 does not play in a README.`,
        );
      }
      return [];
    });
  }
  if (renderer.painter.hasBrokenImage) warn("a picture in the terminal is broken, and is left out");
  const missing = renderer.typeface.missingCharacters().slice(0, 10);
  const named = missing.map(
    (text) => `${text} (U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")})`,
  );
  if (named.length > 0) warn(`no font has ${named.join(", ")}. Install one that does, or name it in "font.family".`);
}

async function stamp({ format }: Output, path: string, comment: string | undefined): Promise<void> {
  if (!comment) return;
  const [file, trailer] = [mainFileOf(format, path), trailerFor(format, comment)];
  if (trailer) await appendFile(file, trailer);
  else await writeFile(file, withComment(format === "frames" ? "png" : format, await readFile(file), comment));
}

async function still({ output, quality, reduction }: Attempt, picture: Stored, job: Job): Promise<Uint8Array | string> {
  const { cropLook } = job.renderer.scene;
  const isCrop = cropLook && snapshotOf(job.renderer.scene, output)?.selector;
  const renderer = isCrop ? await job.renderer.restyled(cropLook) : job.renderer;
  if (output.format === "txt") return `${screenText(renderer.spool.screen(picture))}\n`;
  if (output.format === "svg")
    return renderSvg({ ...stillTrack(picture.labels), shots: [{ at: 0, picture }], stretches: [] }, output, {
      ...job,
      renderer,
    });
  return encodeStill(output.format as StillFormat, await renderer.still(picture), {
    quality,
    width: reduction.width,
    matte: renderer.matte,
  });
}

async function textFilm(output: Output, take: Take, job: Job): Promise<string | Iterable<string>> {
  const { renderer } = job;
  if (output.format === "svg") return renderSvg(take, output, job);
  const { theme, title } = renderer.scene;
  return castLines(renderer.screens(take), theme, title, output.version);
}
