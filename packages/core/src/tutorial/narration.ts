import { writeFileSync } from "node:fs";
import { type Scene, voiceOf } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import { type Hold, type Take, withHolds } from "@teasr/take";
import { type Chapter, chaptersOf, notesOf, planSpeech, spokenText, type TimedNote } from "@teasr/tutorial";
import type { Job } from "../output/job.ts";
import { mixSound, RATE } from "./sound.ts";
import { keptClip, speak } from "./voice.ts";

/** For a line that has not been spoken, at an ordinary pace. */
const LETTER_MS = 65;

/** A scene's film as it is written: edited, and then held for its voice. Verdicts go by the film before that, and so need no voice. */
export interface Narration {
  take: Take;
  holds: Hold[];
  notes: TimedNote[];
  chapters: Chapter[];
  /** What a video's encoder is to add. */
  tracks(): Promise<{ audio: Scene["audio"]; chapters?: string }>;
}

const narrations = new WeakMap<Renderer, Promise<Narration>>();

export function narrationOf(job: Job): Promise<Narration> {
  const narration = narrations.get(job.renderer) ?? narrate(job);
  narrations.set(job.renderer, narration);
  return narration;
}

async function narrate(job: Job): Promise<Narration> {
  const { renderer, services } = job;
  const { scene } = renderer;
  const [edited, voice, clips] = [await renderer.edit(), voiceOf(scene), new Map<string, Int16Array | undefined>()];
  const spoken = voice ? notesOf(edited, scene).filter(spokenText) : [];
  for (const text of new Set(spoken.map(spokenText)))
    clips.set(text, voice && (keptClip(voice, text) ?? (job.isSilent ? undefined : await speak(voice, text, job))));
  const lengthOf = (text: string): number =>
    ((clips.get(text)?.length ?? (text.length * LETTER_MS * RATE) / 1000) * 1000) / RATE;
  const { holds, lines } = planSpeech(spoken, lengthOf);
  const take = withHolds(edited, holds);
  const notes = notesOf(take, scene);
  const chapters = chaptersOf(notes, take.duration, scene.title ?? scene.name);
  const makeTracks: Narration["tracks"] = async () => {
    const timed = lines.map(({ at, text }) => ({ at, samples: clips.get(text) ?? new Int16Array() }));
    const file = lines.length > 0 && (await mixSound(timed, scene.audio, take.duration, services));
    const audio = file ? { file, volume: 1, fadeIn: 0, fadeOut: 0 } : scene.audio;
    if (chapters.length === 0) return { audio };
    const path = services.owner.tempPath("chapters.txt");
    writeFileSync(path, metadataOf(chapters));
    return { audio, chapters: path };
  };
  let tracks: ReturnType<Narration["tracks"]> | undefined;
  return { take, holds, notes, chapters, tracks: () => (tracks ??= makeTracks()) };
}

function metadataOf(chapters: Chapter[]): string {
  const sections = chapters.map(
    ({ title, at, until }) =>
      `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${Math.round(at)}\nEND=${Math.round(until)}\ntitle=${title.replace(/[=;#\\]/g, "\\$&")}\n`,
  );
  return `;FFMETADATA1\n${sections.join("")}`;
}
