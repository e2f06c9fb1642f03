import { appendFile, readFile, writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { EITHER_FORMATS, type Output, SOUND_FORMATS, SUBTITLE_FORMATS } from "@teasr/config";
import { trailerFor, withComment } from "@teasr/encoder";
import { filmOf } from "@teasr/render";
import { playerOf } from "../tutorial/documents.ts";
import { narrationOf } from "../tutorial/narration.ts";
import { cutWarning } from "../tutorial/sound.ts";
import { stillContent, stillPixels, textFilmContent } from "./content.ts";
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
  const { timing, audio } = renderer.scene;
  const { take } = wanted.some(({ film }) => film) ? await narrationOf(job) : renderer;
  const moves = renderer.moves(take);
  const isFilm = ({ film, format }: Output): boolean => film && (moves || !EITHER_FORMATS.includes(format));
  const isPixelFilm = ({ output }: Attempt): boolean =>
    isFilm(output) && !["svg", "cast", ...SUBTITLE_FORMATS].includes(output.format);

  const comments = new Map<Output, string | undefined>();
  const fingerprint = async (): Promise<void> => {
    for (const output of wanted) if (!comments.has(output)) comments.set(output, await fingerprintOf?.(output));
  };
  for (let [attempts, round] = [wanted.map(firstAttempt), 0]; attempts.length > 0; round++) {
    for (const attempt of attempts.filter((one) => !isPixelFilm(one))) {
      const { output } = attempt;
      const content = await (isFilm(output) ? textFilmContent(output, job) : stillContent(attempt, job));
      await writeFile(drafts.start(output.path), content);
    }
    await encodeFilms(attempts.filter(isPixelFilm), take, job, fingerprint);
    await fingerprint();
    for (const attempt of attempts.splice(0)) {
      const { output } = attempt;
      const bytes = await finish(output, comments.get(output), job);
      if (output.maxSize && bytes > output.maxSize) {
        const { width } = isFilm(output) ? filmOf(renderer, take).size : await stillPixels(output, job);
        attempts.push(
          nextAttempt(attempt, bytes, { width, fps: isFilm(output) ? (output.fps ?? timing.fps) : undefined }),
        );
      } else if (round > 0) warn(`${basename(output.path)} was lowered to ${describe(attempt)} to fit its "max_size"`);
    }
  }
  const hasSound = audio && wanted.some(({ format }) => SOUND_FORMATS.includes(format));
  const cut = hasSound && (await cutWarning(audio, take.duration, job.services));
  if (cut) warn(cut);
  warnOfGaps(job);
}

/** Puts a player's film into its page, and the fingerprint into any draft. Returns its size. */
async function finish(output: Output, comment: string | undefined, job: Job): Promise<number> {
  const [{ format }, path] = [output, job.drafts.pathOf(output.path) as string];
  if (format === "html") await writeFile(path, playerOf(job.renderer, await narrationOf(job), await readFile(path)));
  const [file, trailer] = [mainFileOf(format, path), comment && trailerFor(format, comment)];
  if (trailer) await appendFile(file, trailer);
  else if (comment)
    await writeFile(file, withComment(format === "frames" ? "png" : format, await readFile(file), comment));
  const bytes = sizeOf(path);
  if (format === "gif" && !output.maxSize && bytes > LARGE_GIF)
    job.warn(
      `${basename(output.path)} is ${formatBytes(bytes)}, and GitHub shows no GIF over 10 MB. Set max_size = "10MB" on the format, or use webp or avif. A committed MP4 does not play in a README.`,
    );
  return bytes;
}

/** Of what could not be drawn. */
function warnOfGaps({ renderer, warn }: Job): void {
  if (renderer.painter.hasBrokenImage) warn("a picture in the terminal is broken, and is left out");
  const missing = renderer.typeface.missingCharacters().slice(0, 10);
  const named = missing.map(
    (text) => `${text} (U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")})`,
  );
  if (named.length > 0) warn(`no font has ${named.join(", ")}. Install one that does, or name it in "font.family".`);
}
