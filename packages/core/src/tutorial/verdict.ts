import { basename } from "node:path";
import { type Output, SUBTITLE_FORMATS, voiceOf } from "@teasr/config";
import type { FileVerdict, Freshness } from "@teasr/freshness";
import type { Renderer } from "@teasr/render";
import { isByChance } from "@teasr/take";
import { briefCaptions, notesOf, subtitlesOf, subtitleText, withoutTimes } from "@teasr/tutorial";
import type { Job } from "../output/job.ts";
import { guideOf } from "./documents.ts";

/** Undefined for an output that is judged by its pictures. */
export async function verdictOnWords(
  output: Output,
  file: Buffer | undefined,
  freshness: Freshness,
  renderer: Renderer,
): Promise<FileVerdict | undefined> {
  const { format, path } = output;
  if ((format === "guide" || format === "html") && file?.length && !file.includes("teasr-fingerprint:"))
    throw new Error(
      `${basename(path)} is not a file of teasr's, and would be replaced. Move it, or give the scene another name.`,
    );
  if (format === "guide") return freshness.verdictOnWords(output, file, await guideOf(renderer, output));
  if (format !== "vtt" && format !== "srt") return undefined;
  const fresh = subtitleText(format, notesOf(await renderer.edit(), renderer.scene));
  return freshness.verdictOnWords(output, file, fresh, hasOwnTimes(renderer) ? withoutTimes : undefined);
}

/** Subtitles must be from the same take as their video, if another take may have other times. */
export function writtenTogether(renderer: Renderer): Output[] {
  const { outputs } = renderer.scene;
  const hasSubtitles = outputs.some(({ format }) => SUBTITLE_FORMATS.includes(format));
  return hasSubtitles && hasOwnTimes(renderer)
    ? outputs.filter(({ format }) => ["mp4", "webm", ...SUBTITLE_FORMATS].includes(format))
    : [];
}

export async function warnOfCaptions({ renderer, warn }: Job): Promise<void> {
  const { scene, take } = renderer;
  const hasSubtitles = scene.outputs.some(({ format }) => SUBTITLE_FORMATS.includes(format));
  if (!scene.outputs.some(({ film }) => film) || !(hasSubtitles || take.notes?.length)) return;
  const notes = notesOf(await renderer.edit(), scene);
  if (hasSubtitles && subtitlesOf(notes).length === 0) warn('its subtitles are empty. Give it "caption" steps.');
  // A voice holds the film for the lines that it speaks.
  for (const warning of briefCaptions(
    voiceOf(scene) ? notes.filter((note) => note.kind === "caption" && note.say?.trim() === "") : notes,
  ))
    warn(warning);
}

/** Whether the film's times depend on the machine or on a voice. */
function hasOwnTimes({ scene, take, parts = [] }: Renderer): boolean {
  const isReal =
    scene.clock === "real" ||
    scene.type === "screen" ||
    Boolean(take.unrepeatable?.some((one) => isByChance(one) || one.why === "real time"));
  return (
    isReal || voiceOf(scene) !== undefined || (scene.type === "reel" && scene.isTogether) || parts.some(hasOwnTimes)
  );
}
