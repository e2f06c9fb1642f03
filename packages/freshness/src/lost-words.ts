import { escapePattern } from "@teasr/system";
import { diffArrays } from "diff";

/** Words that a picture showed, and no longer does. */
export interface LostWords {
  was: string;
  /** What stands in their place, if that can be told. */
  now?: string;
}

/** A longer run of words is prose, which no page quotes whole. */
const MOST_WORDS = 6;
/** These scripts have no spaces, so a word may stand right against the next. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Hangul}]/u;

/** `rows` are those of a diff, with all the unchanged ones. */
export function lostWords(rows: { sign: string; text: string }[]): LostWords[] {
  const textOf = (some: typeof rows, left: string): string =>
    some.flatMap(({ sign, text }) => (sign === left ? [] : [text])).join("\n");
  const shown = textOf(rows, "-");
  const lost = new Map<string, LostWords>();
  for (let from = 0, to = 0; from < rows.length; from = Math.max(to, from + 1)) {
    for (to = from; /[-+]/.test(rows[to]?.sign ?? ""); ) to++;
    const hunk = rows.slice(from, to);
    for (const choices of changesIn(wordsOf(textOf(hunk, "+")), wordsOf(textOf(hunk, "-")))) {
      const found = choices.find(({ was }) => isName(was) && !mentions(shown, was));
      if (found && !lost.has(found.was)) lost.set(found.was, found);
    }
  }
  return [...lost.values()];
}

/** Whether `text` has `words` as whole words. */
export function mentions(text: string, words: string): boolean {
  const edge = (letter: string, look: string): string => (UNSPACED.test(letter) ? "" : `(?${look}[\\p{L}\\p{N}])`);
  const pattern = words.split(/\s+/).map(escapePattern).join("\\s+");
  return (
    text.includes(words.slice(0, 1)) &&
    new RegExp(edge(words.at(0) ?? "", "<!") + pattern + edge(words.at(-1) ?? "", "!"), "u").test(text)
  );
}

/** For each run of words that has gone, the ways to name it, the shortest first. */
function changesIn(before: string[], after: string[]): LostWords[][] {
  const isBlank = (word: string): boolean => /^[^\S\n]+$/.test(word);
  const [olds, news] = [before, after].map((all) =>
    all.flatMap((word, at) => (isBlank(word) ? [] : [{ word, at }])),
  ) as [Token[], Token[]];
  const parts = diffArrays(olds, news, { comparator: (a, b) => a.word === b.word, maxEditLength: 400 }) ?? [];
  const spelled = (all: string[], some: Token[]): string =>
    all
      .slice(some[0]?.at ?? 0, (some.at(-1)?.at ?? -1) + 1)
      .join("")
      .trim();
  let at = 0;
  return parts.flatMap(({ added, removed, value }, index) => {
    const from = at;
    if (!added) at += value.length;
    if (!removed) return [];
    const [gone, next] = [linesOf(value), parts[index + 1]];
    const come = next?.added ? linesOf(next.value) : [];
    return gone.flatMap((run, line): LostWords[][] => {
      const own = gone.length === come.length ? (come[line] as Token[]) : [];
      const now = own.length > 0 && own.length <= MOST_WORDS ? spelled(after, own) : undefined;
      // Where the word still shows elsewhere, it takes its neighbour to tell which one a page means.
      const [left, right] = [olds[from - 1], olds[at]].map((one) =>
        gone.length === 1 && one?.word !== "\n" ? one : undefined,
      );
      const wider = [right && [...run, right], left && [left, ...run]].flatMap((some) =>
        some
          ? [{ was: spelled(before, some), now: now && spelled(before, some).replace(spelled(before, run), () => now) }]
          : [],
      );
      // A word in lower case that is only dropped from a name, as from "Save changes", is no name by itself.
      const isTail = left && own.length === 0 && /^\p{Ll}/u.test(run[0]?.word ?? "");
      const choices = isTail
        ? [{ was: spelled(before, [left, ...run]), now: left.word }]
        : [{ was: spelled(before, run), now }, ...wider];
      const whole = run.length <= MOST_WORDS ? [choices] : [];
      // The names of buttons in a row run together.
      const names = run.flatMap(({ word }, place) =>
        run.length > 1 &&
        run.length <= MOST_WORDS &&
        /^\p{Lu}/u.test(word) &&
        run.slice(1).some((one) => /^\p{Lu}/u.test(one.word))
          ? [[{ was: word, now: own.length === run.length ? own[place]?.word : undefined }]]
          : [],
      );
      return [...whole, ...names];
    });
  });
}

interface Token {
  word: string;
  at: number;
}

function linesOf(tokens: Token[]): Token[][] {
  const lines: Token[][] = [[]];
  for (const token of tokens) token.word === "\n" ? lines.push([]) : lines.at(-1)?.push(token);
  return lines.filter(({ length }) => length > 0);
}

function wordsOf(text: string): string[] {
  return Array.from(new Intl.Segmenter("en", { granularity: "word" }).segment(text), ({ segment }) => segment);
}

/** A number or a short word in lower case is in every page. */
function isName(words: string): boolean {
  return /\p{Lu}\p{L}|\p{L}{4}|\p{Lo}{2}/u.test(words);
}
