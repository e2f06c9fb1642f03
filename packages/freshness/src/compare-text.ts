import type { Scene, VaryingKind } from "@teasr/config";
import { escapePattern } from "@teasr/system";
import { ignoreAdvice, kindsThatExplain } from "./advice.ts";
import type { SectionAnalysis } from "./analysis.ts";
import { withoutIgnored } from "./nodes/varying.ts";
import { maskOf } from "./settings.ts";
import { diffLines, linesIn } from "./text-diff.ts";
import type { FileVerdict } from "./verdict.ts";

/** The verdict on two plain texts that differ. They may still agree but for what moves by itself or is ignored. */
export function compareText(
  before: string,
  after: string,
  { shownLines, spanDigests }: SectionAnalysis,
  scene: Scene,
): FileVerdict {
  const moving = shownLines.flatMap(({ text }) => (text.includes("⋯") ? [patternFor(text)] : []));
  const plain = (text: string, kinds: VaryingKind[]): string =>
    linesIn(text)
      .filter((line) => !spanDigests[0]?.isRealTime || /[\p{L}\p{N}]/u.test(line.text))
      .map(
        (line) =>
          moving.find((pattern) => pattern.test(line.text))?.source ??
          withoutIgnored(line.text, { ...scene.ignore, kinds }, maskOf(scene)),
      )
      .join("\n");
  const agrees = (kinds: VaryingKind[]): boolean => plain(before, kinds) === plain(after, kinds);
  const varying = kindsThatExplain(scene.ignore.kinds, agrees);
  return {
    isCurrent: agrees(scene.ignore.kinds),
    hasSameSettings: true,
    notes: [],
    reason: "The text has changed.",
    diff: diffLines(linesIn(before), linesIn(after), scene.ignore),
    advice: ignoreAdvice(varying, [before.split("\n"), after.split("\n")], scene),
  };
}

/** Matches the line with anything in place of each `⋯`. */
function patternFor(line: string): RegExp {
  const steady = line.trim().split(/\s*⋯\s*/);
  return new RegExp(`^\\s*${steady.map(escapePattern).join(".*").replace(/ +/g, " +")}$`);
}
