import type { Phrases } from "@teasr/config";
import type { Action, NoteOf } from "@teasr/take";
import type { Piece, PlayerStep } from "./player-data.ts";
import type { TimedNote } from "./timeline.ts";

/** One item of a guide or of a player's list. */
export type Entry =
  | NoteOf<"chapter" | "ending">
  | { kind: "text"; at: number; text: string }
  | (NoteOf<"action"> & Pick<PlayerStep, "words" | "detail">);

/** A caption gives its words to the first action under it. One that has none stands alone. */
export function entriesOf(notes: TimedNote[], phrases: Phrases, mask: string): Entry[] {
  const [entries, seen] = [[] as Entry[], new Set<string>()];
  let waiting: { at: number; text: string } | undefined;
  const flush = (): void => {
    if (waiting) entries.push({ kind: "text", ...waiting });
    waiting = undefined;
  };
  for (const note of notes) {
    if (note.kind === "action") {
      const { verb, text = "" } = note.action;
      const own = joined(
        partsOf(note, phrases).map((action) => wordsFor(action, phrases, mask)),
        ". ",
      );
      const isTold = verb !== "run" && text.replaceAll(mask, "").trim() !== "";
      const isUntold = waiting && (isTold || note.answer !== undefined);
      entries.push({
        ...note,
        words: waiting ? [{ kind: "text", text: waiting.text }] : own,
        detail: isUntold ? own : undefined,
      });
      waiting = undefined;
    } else if (note.kind !== "caption") {
      if (note.kind === "ending" || (waiting && waiting.at < note.at)) flush();
      entries.push(note);
    } else if (!seen.has(`${note.parts} ${note.step}`)) {
      // A film that starts in the middle of a caption has it twice.
      seen.add(`${note.parts} ${note.step}`);
      flush();
      const text = (note.isHidden ? "" : note.text).replace(/\s+/g, " ").trim();
      waiting = text ? { at: note.at, text } : undefined;
    }
  }
  flush();
  return entries;
}

export function plainText(words: Piece[]): string {
  return words.map(({ text }) => text).join("");
}

/** A step as the reader takes it: Enter after a line, and the answer to a dialog, are told apart. */
function partsOf({ action, answer }: NoteOf<"action">, { ok, cancel }: Phrases): Action[] {
  const { verb, text = "" } = action;
  const isLine = (verb === "type" || verb === "replace") && /^[^\n]+\n$/.test(text);
  const all: (Action | false)[] = [
    isLine ? { ...action, text: text.slice(0, -1) } : action,
    isLine && { verb: "key", text: "Enter" },
    typeof answer === "string" && { verb: "type", text: answer },
    answer !== undefined && { verb: "click", target: answer === false ? cancel : ok },
  ];
  return all.filter((one) => one !== false);
}

function wordsFor({ verb, target, to, text = "" }: Action, phrases: Phrases, mask: string): Piece[] {
  const named = (name: string | undefined, otherwise: string): Piece[] => [
    name ? { kind: "name", text: name } : { kind: "text", text: otherwise },
  ];
  const isSecret = text.split(mask).join("").trim() === "" && text.includes(mask);
  const isTyped = verb === "type" || verb === "replace";
  const phrase =
    phrases[isTyped && target && (isSecret || !text) ? "fill" : verb === "type" && target ? "type_in" : verb];
  const fillings: Record<string, Piece[]> = {
    target: named(target, phrases.here),
    to: named(to, phrases.there),
    text: verb === "key" ? keysIn(text) : isTyped ? typedIn(text) : [{ kind: verb === "goto" ? "code" : "name", text }],
  };
  return phrase
    .split(/\{\{? *(target|to|text) *\}\}?/)
    .flatMap((piece, index): Piece[] =>
      index % 2 ? (fillings[piece] ?? []) : piece ? [{ kind: "text", text: piece }] : [],
    );
}

function keysIn(chords: string): Piece[] {
  const keysOf = (chord: string): Piece[] =>
    /^×\d/.test(chord)
      ? [{ kind: "text", text: chord }]
      : joined(
          chord.split("\t").map((text) => [{ kind: "key", text }]),
          "+",
        );
  return joined(chords.split("\n").map(keysOf), " ");
}

/** A line break and a tab are keys, and any other control character is left out. */
function typedIn(text: string): Piece[] {
  const keys: Record<string, string> = { "\n": "Enter", "\t": "Tab", "\x1b": "Esc" };
  const pieces = text.replaceAll("\r\n", "\n").match(/\p{Cc}|\P{Cc}+/gu) ?? [];
  return joined(
    pieces.flatMap((one): Piece[][] =>
      keys[one] ? [[{ kind: "key", text: keys[one] }]] : /\p{Cc}/u.test(one) ? [] : [[{ kind: "code", text: one }]],
    ),
    " ",
  );
}

function joined(groups: Piece[][], text: string): Piece[] {
  return groups.flatMap((group, index): Piece[] => (index > 0 ? [{ kind: "text", text }, ...group] : group));
}
