import type { Ignore } from "@teasr/config";
import { diffArrays } from "diff";
import { CUT, lineDigest } from "./codec.ts";
import { type LostWords, lostWords } from "./lost-words.ts";
import { withoutIgnored } from "./nodes/varying.ts";
import type { ShownLine } from "./shown-lines.ts";
import type { SectionSummary } from "./summary.ts";

const [CONTEXT, MOST_LINES, LONGEST_LINE] = [2, 60, 200];
/** Without the old text, a long diff tells no more than a short one. */
const MOST_BLIND_LINES = 8;
const NO_ROOM = "(text that the fingerprint had no room for)";

export interface TextDiff {
  /** In the unified form. A line that differs only in its style begins with `~`. */
  text: string;
  hasOtherWords: boolean;
  lost: LostWords[];
}

type SummaryLine = SectionSummary["shownLines"][number];

export function linesIn(text: string): ShownLine[] {
  return text
    .trimEnd()
    .split("\n")
    .map((line) => ({ text: line, style: 0 }));
}

/** Undefined if nothing differs but what is ignored. With other fonts, a line at the picture's edge may be cut or gone. */
export function diffLines(
  before: SummaryLine[],
  after: ShownLine[],
  ignore: Ignore,
  mayHaveOtherFonts = true,
): TextDiff | undefined {
  const mayBeCut = ({ isAtEdge }: SummaryLine): boolean => mayHaveOtherFonts && Boolean(isAtEdge);
  const isCut = before.some((line) => "digest" in line && line.digest === CUT.digest);
  const plain = new Map(
    [...before, ...after].map((line) => [line, "text" in line ? withoutIgnored(line.text, ignore) : ""]),
  );
  const comparator = (old: SummaryLine, fresh: SummaryLine): boolean => {
    if ("digest" in old) return "text" in fresh && old.digest === lineDigest(fresh.text);
    const [a = "", b = ""] = [plain.get(old), plain.get(fresh)];
    return a === b || (mayBeCut(old) && b.includes(a.trim())) || (mayBeCut(fresh) && a.includes(b.trim()));
  };
  const olds = isCut ? before.slice(0, -1) : before;
  const changes = diffArrays<SummaryLine>(olds, after, { comparator, maxEditLength: 1000 }) ?? [
    { removed: true, added: false, value: olds },
    { removed: false, added: true, value: after },
  ];
  let at = 0;
  const all = changes
    .slice(0, isCut && changes.at(-1)?.added ? -1 : undefined)
    .flatMap(({ added, removed, value }, index) =>
      value.flatMap((line) => {
        const old = added ? undefined : olds[at++];
        const isRestyled =
          old?.style !== line.style && (!old || !("text" in old) || !("text" in line) || old.text === line.text);
        const isAlone = added ? !changes[index - 1]?.removed : removed && !changes[index + 1]?.added;
        if (isAlone && mayBeCut(line)) return [];
        const sign = added ? "+" : removed ? "-" : isRestyled ? "~" : " ";
        return { sign, text: "text" in line ? line.text : NO_ROOM };
      }),
    );
  const rows = all.filter(({ text }, index) => text !== NO_ROOM || all[index - 1]?.text !== NO_ROOM);
  const hasOtherWords = rows.some(({ sign }) => sign === "+" || sign === "-");
  const isChanged = (index: number): boolean => (rows[index]?.sign ?? " ") !== " ";
  const shown = rows.flatMap(({ sign, text }, index) => {
    const isNear = (place: number): boolean =>
      Array.from({ length: 2 * CONTEXT + 1 }, (_, step) => place - CONTEXT + step).some(isChanged);
    if (!isNear(index)) return [];
    const line = sign + (text.length > LONGEST_LINE && sign === " " ? `${text.slice(0, LONGEST_LINE)}…` : text);
    return index > 0 && !isNear(index - 1) ? ["…", line] : [line];
  });
  if (shown[0] === "…") shown.shift();
  const most = rows.some(({ text }) => text === NO_ROOM) ? MOST_BLIND_LINES : MOST_LINES;
  if (shown.length === 0) return undefined;
  const lost = lostWords(rows.filter(({ text }) => text !== NO_ROOM));
  return { text: shown.slice(0, most).join("\n"), hasOtherWords, lost };
}
