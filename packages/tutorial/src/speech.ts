import type { Hold } from "@teasr/take";
import type { Caption, TimedNote } from "./timeline.ts";

/** The silence after a line. */
const BREATH_MS = 350;

export interface SpokenLine {
  text: string;
  /** In the film as it is held. */
  at: number;
  length: number;
}

export function spokenText(note: TimedNote): string {
  return note.kind === "caption" ? (note.say ?? note.text).trim() : "";
}

/** Where the film must stand still for each line to end while its caption shows. `notes` have the times of the film before that. */
export function planSpeech(
  notes: TimedNote[],
  lengthOf: (text: string) => number,
): { holds: Hold[]; lines: SpokenLine[] } {
  const captions = notes.filter((note): note is Caption => spokenText(note) !== "").toSorted((a, b) => a.at - b.at);
  const [holds, lines] = [[] as Hold[], [] as SpokenLine[]];
  const held = (time: number): number => holds.reduce((sum, { at, length }) => sum + (at <= time ? length : 0), time);
  let free = 0;
  for (const [index, caption] of captions.entries()) {
    // Of two parts side by side, each may have a caption at once. The second then waits.
    const [text, at] = [spokenText(caption), Math.max(free, held(caption.at))];
    const later = captions.slice(index + 1).find((one) => one.at > caption.at);
    const end = Math.max(caption.at + 1, Math.min(caption.until, later?.at ?? caption.until));
    lines.push({ text, at, length: lengthOf(text) });
    free = at + lengthOf(text) + BREATH_MS;
    const last = holds.at(-1);
    if (free <= held(end)) continue;
    if (last && last.at >= end) last.length += free - held(end);
    else holds.push({ at: end, length: free - held(end) });
  }
  return { holds, lines };
}
