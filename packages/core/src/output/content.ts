import { castLines, screenText } from "@teasr/cells";
import { stillTrack } from "@teasr/compositor";
import { type Output, snapshotOf } from "@teasr/config";
import { encodeStill, type StillFormat } from "@teasr/encoder";
import type { Bitmap } from "@teasr/encoder/frame";
import { actionPicture, type Renderer, renderSvg } from "@teasr/render";
import { type Stored, stillFor } from "@teasr/take";
import { subtitleText } from "@teasr/tutorial";
import { guideOf } from "../tutorial/documents.ts";
import { narrationOf } from "../tutorial/narration.ts";
import type { Attempt } from "./films.ts";
import type { Job } from "./job.ts";

/** The content of a file that is no film. */
export async function stillContent({ output, quality, reduction }: Attempt, job: Job): Promise<Uint8Array | string> {
  const picture = stillFor(job.renderer.take, output) as Stored;
  if (output.format === "guide") return guideOf(job.renderer, output);
  if (output.format === "txt") return `${screenText(job.renderer.spool.screen(picture))}\n`;
  const renderer = await rendererFor(output, job);
  if (output.format === "svg")
    return renderSvg({ ...stillTrack(picture.labels), shots: [{ at: 0, picture }], stretches: [] }, output, {
      ...job,
      renderer,
    });
  const options = { quality, width: reduction.width, matte: renderer.matte };
  return encodeStill(output.format as StillFormat, await stillPixels(output, job), options);
}

export async function stillPixels(output: Output, job: Job): Promise<Bitmap> {
  if (output.action) return actionPicture(job.renderer, output.action);
  const picture = stillFor(job.renderer.take, output) as Stored;
  // A guide has its captions as text.
  const labels = output.isForGuide ? { ...picture.labels, caption: undefined } : picture.labels;
  return (await rendererFor(output, job)).still({ ...picture, labels });
}

/** The content of a film that has no pixels. */
export async function textFilmContent(output: Output, job: Job): Promise<string | Iterable<string>> {
  const [{ renderer }, { take, notes, chapters }] = [job, await narrationOf(job)];
  if (output.format === "svg") return renderSvg(take, output, job);
  if (output.format === "vtt" || output.format === "srt") return subtitleText(output.format, notes);
  const { theme, title } = renderer.scene;
  return castLines(renderer.screens(take), theme, title, output.version, chapters);
}

async function rendererFor(output: Output, { renderer }: Job): Promise<Renderer> {
  const { cropLook } = renderer.scene;
  return cropLook && snapshotOf(renderer.scene, output)?.selector ? renderer.restyled(cropLook) : renderer;
}
