import type { Secrets, TextRange } from "./secrets.ts";

const NO_ROOM = /[\u00ad\u200b\u200e\u200f\u2060\ufeff]|\u200c|\u200d/;
// Line breaks between boxes, the blanks around those, and characters that take no room.
const UNSEEN = new RegExp(`\\s*\\n\\s*|${NO_ROOM.source}`, "g");

/** The secrets in a page's text, also those that run from one box into the next. */
export function secretsIn(text: string, secrets: Secrets, tips: number[] = []): TextRange[] {
  const ranges = secrets.rangesIn(text, tips);
  const gaps = [...text.matchAll(UNSEEN)];
  // Joining all boxes may glue text to a secret's end and break a `\b` in its pattern, so they are
  // also joined in pairs.
  const choices = [gaps, ...[0, 1].map((turn) => gaps.filter((_, index) => index % 2 === turn))];
  return mergeRanges([...ranges, ...choices.flatMap((some) => splitBy(some, text, secrets))]);
}

function splitBy(gaps: RegExpExecArray[], text: string, secrets: Secrets): TextRange[] {
  const places: number[] = [];
  let [joined, at] = ["", 0];
  for (const { 0: gap, index } of [...gaps, { 0: "", index: text.length }]) {
    joined += text.slice(at, index);
    for (; at < index; at++) places.push(at);
    at += gap.length;
  }
  const isWhole = (part: string): boolean => secrets.matchesIn(part).length > 0 && !NO_ROOM.test(part);
  return (
    secrets
      .matchesIn(joined)
      .map(([start, end]): TextRange => [places[start] as number, (places[end - 1] as number) + 1])
      // A pattern that matches within one box would only run on into its neighbours.
      .filter(([from, to]) => !isWhole(text.slice(from, to)))
  );
}

export function mergeRanges(ranges: TextRange[]): TextRange[] {
  const all: TextRange[] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const last = all.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else all.push([start, end]);
  }
  return all;
}
