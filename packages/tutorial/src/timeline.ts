import type { Scene } from "@teasr/config";
import { loopOrder, type Note, type NoteOf, type Take } from "@teasr/take";

export type Caption = NoteOf<"caption"> & { until: number };
export type TimedNote = Exclude<Note, { kind: "caption" }> | Caption;

export interface Chapter {
  title: string;
  at: number;
  until: number;
}

/** A first chapter that begins within this time begins with the film. */
const OPENING_MS = 1000;

/** An edited take's notes in the order of its script, at the times at which the film plays them. Each caption has its end. */
export function notesOf({ notes = [], cues, duration }: Take, scene: Scene): TimedNote[] {
  const isJoint = scene.type === "reel" && scene.isTogether;
  const ordered = notes.toSorted((a, b) => (isJoint ? a.step - b.step : a.at - b.at || rankOf(a) - rankOf(b)));
  const end = cues.find(({ kind, at }) => kind === "card" && at > 0)?.at ?? duration;
  const start = loopOrder(duration, scene.timing.loopOffset)[0]?.[0] ?? 0;
  const played = (time: number): number => (time >= start ? time - start : time + duration - start);
  return ordered.flatMap((note, index): TimedNote[] => {
    if (note.kind !== "caption")
      return [{ ...note, at: played(note.at), ...("until" in note && note.until && { until: played(note.until) }) }];
    const next = ordered
      .slice(index + 1)
      .find((one) => one.kind === "caption" && String(one.parts) === String(note.parts));
    const until = Math.max(note.at, note.until ?? next?.at ?? end);
    const isSplit = note.at < start && until > start;
    const own = { ...note, at: played(note.at), until: isSplit ? duration : played(note.at) + until - note.at };
    return isSplit ? [own, { ...note, at: 0, until: until - start }] : [own];
  });
}

/** They cover the whole film, so what comes before the first is named `opening`. */
export function chaptersOf(notes: TimedNote[], duration: number, opening: string): Chapter[] {
  const own = notes.filter((note) => note.kind === "chapter").toSorted((a, b) => a.at - b.at);
  const [first] = own;
  const all = first && first.at > OPENING_MS ? [{ title: opening, at: 0 }, ...own] : own;
  return all
    .map(({ title, at }, index) => ({
      title: title.replace(/\s+/g, " ").trim(),
      at: index === 0 ? 0 : at,
      until: all[index + 1]?.at ?? duration,
    }))
    .filter(({ at, until }) => until > at);
}

/** At one time, the part that ends comes first, then the reel's own words, and then the part that begins. */
function rankOf({ kind, parts }: Note): number {
  return kind === "ending" ? -1 : Number(parts !== undefined);
}
