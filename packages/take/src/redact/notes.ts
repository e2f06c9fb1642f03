import type { Note } from "../notes.ts";
import type { Secrets } from "./secrets.ts";

export function maskNotes(notes: Note[], secrets: Secrets, mark: string): Note[] {
  const mask = (text: string | undefined): string | undefined => text && secrets.mask(text);
  // A secret may be typed in several steps.
  const typed = notes.map((note) =>
    note.kind !== "action" ? "" : `${note.action.text ?? ""}${/^(type|replace)$/.test(note.action.verb) ? "" : "\n"}`,
  );
  const ends = typed.reduce<number[]>((all, { length }) => all.concat((all.at(-1) ?? 0) + length), []);
  const ranges = secrets.isActive ? secrets.rangesIn(typed.join(""), ends) : [];
  return notes.map((note, index): Note => {
    if (note.kind === "caption") return { ...note, text: secrets.mask(note.text), say: mask(note.say) };
    if (note.kind === "chapter") return { ...note, title: secrets.mask(note.title) };
    if (note.kind === "ending") return note;
    const [{ verb, target, to, text, prompt }, start, { answer }] = [note.action, ends[index - 1] ?? 0, note];
    const own = text?.replace(/[^\n]/g, (unit, at: number) =>
      ranges.some(([from, end]) => start + at >= from && start + at < end) ? mark : unit,
    );
    return {
      ...note,
      answer: typeof answer === "string" ? mask(answer) : answer,
      action: { verb, target: mask(target), to: mask(to), text: mask(own), prompt: mask(prompt) },
    };
  });
}
