import { tmpdir } from "node:os";
import { VARYING_KINDS, type VaryingKind } from "@teasr/config";
import { escapePattern, withPatternLimit } from "@teasr/system";
import { MASKED, RELATIVE } from "./node.ts";
import { RELATIVE_TIME } from "./relative-times.ts";

const MONTH =
  "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\\.?";
const WEEKDAY = "(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)(?:s|nes|rs|ur)?(?:day)?,? +)?";
const DAY = "\\d{1,2}(?:st|nd|rd|th)?";
const AMOUNT =
  "\\d+(?:[.,]\\d+)? ?(?:[nµμum]s|(?:milli|micro|nano)?sec(?:ond)?s?|min(?:ute)?s?|hours?|hrs?|[smh])(?![a-zA-Z])";
const TEMP_FOLDERS = [
  "(?:/private)?/var/folders",
  "(?:/private|/var)?/tmp",
  "(?:/home/runner/work|[A-Z]:\\\\a)[/\\\\]_temp",
  "[A-Z]:\\\\Users\\\\[^\\\\]+\\\\AppData\\\\Local\\\\Temp",
  escapePattern(tmpdir()),
];

// What these match is a part of the stored format. They are tried in this order.
const PATTERNS: [VaryingKind, RegExp][] = [
  ["temp-paths", new RegExp(`(?<![\\w.])(?:${TEMP_FOLDERS.join("|")})[/\\\\][^\\s"'\`<>|,;)\\]]+`, "g")],
  [
    "dates",
    new RegExp(
      [
        `(?<![\\w.-])${WEEKDAY}(?:\\d{4}[-/]\\d\\d?[-/]\\d\\d?|\\d\\d?[/.]\\d\\d?[/.]\\d{4}|\\d\\d?/\\d\\d?/\\d\\d)(?!\\d)`,
        `\\b${WEEKDAY}(?:${MONTH} +${DAY}|${DAY}[ -]${MONTH})(?:,?[ -]\\d{4})?(?![\\w:])`,
        "(?<=\\d\\d:\\d\\d:\\d\\d (?:[AP]M )?(?:[A-Z]{2,5} )?)\\d{4}\\b",
        "\\b(?:\\d+|an?) (?:day|week|month|year)s? ago\\b",
      ].join("|"),
      "g",
    ),
  ],
  [
    "times",
    /(?<![\d:.]|[^\WT])\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?!\d)(?:\s?[AP]M\b|\s?[ap]m\b)?(?:Z\b| ?[+-]\d\d:?\d\d\b| (?:UTC|GMT|[A-Z]{1,2}[SDE]T)\b)?/g,
  ],
  ["durations", new RegExp(`(?:< ?)?(?<![\\w.])${AMOUNT}(?: ?${AMOUNT})*`, "g")],
];

export interface VaryingRange {
  from: number;
  to: number;
  /** An index into `VARYING_KINDS`, or a later slot. Left out for a match of the user's own. */
  slot?: number;
}

/** Patterns that are tried before those of the four kinds, each with its slot. */
export type MorePatterns = [slot: number, pattern: RegExp][];

/** What version 3 adds. `mask` is the character of a terminal's masks. */
export function morePatterns(mask: string | undefined): MorePatterns {
  const masks: MorePatterns = mask ? [[MASKED, new RegExp(`(?:${escapePattern(mask)}){3,}`, "gu")]] : [];
  return [...masks, [RELATIVE, RELATIVE_TIME]];
}

/** The slots that count when `kinds` are ignored. */
export function slotsWithout(kinds: VaryingKind[]): number[] {
  const own = VARYING_KINDS.flatMap((kind, slot) => (kinds.includes(kind) ? [] : [slot]));
  return kinds.includes("dates") || kinds.includes("durations") ? own : [...own, RELATIVE];
}

/** The parts of a line that may differ from run to run, in order and without overlaps. */
export function findVarying(
  text: string,
  patterns: RegExp[],
  more: MorePatterns,
  given: VaryingRange[] = [],
): VaryingRange[] {
  const found = [...given];
  const add = (matches: RegExpExecArray[], slot?: number): void => {
    for (const { 0: own, index: from } of matches) {
      const to = from + own.length;
      if (own && (slot === undefined || !found.some((other) => other.from < to && other.to > from)))
        found.push({ from, to, slot });
    }
  };
  for (const pattern of patterns)
    add(withPatternLimit(pattern, () => [...text.matchAll(new RegExp(pattern, `${pattern.flags}g`))]));
  for (const [slot, pattern] of more) add([...text.matchAll(pattern)], slot);
  if (/\d|[/\\]| ago/.test(text))
    for (const [kind, pattern] of PATTERNS) add([...text.matchAll(pattern)], VARYING_KINDS.indexOf(kind));
  const apart: VaryingRange[] = [];
  for (const one of found.sort((a, b) => a.from - b.from)) {
    const last = apart.at(-1);
    if (last && one.from < last.to) last.to = Math.max(last.to, one.to);
    else apart.push({ ...one });
  }
  return apart;
}

/** The text without what is ignored, and without the spacing that its width decides. */
export function withoutIgnored(
  text: string,
  { kinds, patterns }: { kinds: VaryingKind[]; patterns: RegExp[] },
  mask?: string,
): string {
  if (kinds.length + patterns.length === 0 && !(mask && text.includes(mask))) return text;
  const counted = slotsWithout(kinds);
  const found = findVarying(text, patterns, morePatterns(mask)).filter(({ slot }) => !counted.includes(slot ?? -1));
  const rest = found.reduceRight((own, { from, to }) => `${own.slice(0, from)} ${own.slice(to)}`, text);
  return (found.length > 0 ? rest.trim() : rest).replace(/(?<=\S)\s+/g, " ").replace(RULE, "$1");
}

/** A table's lines and leaders, which are as long as its columns are wide. */
export const RULE = /([-─━═=_.·])\1{2,}/g;
