import type { Scene } from "@teasr/config";
import { loopOrder } from "@teasr/take";
import { ignoreAdvice } from "./advice.ts";
import type { SectionDifference } from "./compare-section.ts";
import { legibleLines } from "./legible.ts";
import type { Section } from "./section.ts";
import type { SectionSummary } from "./summary.ts";
import { diffLines, type TextDiff } from "./text-diff.ts";

/** Whether a file shows what has just been captured, and if not, why. */
export interface FileVerdict {
  isCurrent: boolean;
  /** Whether the script, the look and the format's options are as they were. */
  hasSameSettings: boolean;
  /** For the user: where and what has changed, the text that differs, and what may help. */
  reason?: string;
  diff?: TextDiff;
  advice?: string;
  /** The time in the old film and in the new from which they differ, and for how long to look. */
  moment?: { was: number; now: number; length: number };
  notes: string[];
  /** Whether the file may show what a rule of `redact` now hides. It is then shown nowhere, and not kept. */
  isExposed?: boolean;
  /** Whether it was made with other fonts, another browser or another shell, so that its pixels differ anyway. */
  isFromElsewhere?: boolean;
}

/** How far into a state to look, so that its transition is over. */
const SETTLING_MS = 400;

export async function explain(
  difference: SectionDifference,
  old: SectionSummary,
  section: Section,
  whole: Scene,
  isFromElsewhere = false,
): Promise<Pick<FileVerdict, "reason" | "diff" | "advice" | "moment">> {
  const { kind, was, now, until, fresh, varying, hasOtherRules } = difference;
  const { scene, spans, still, surface, captured } = section;
  const lines = await legibleLines(fresh, section);
  const diff = diffLines(old.shownLines, lines, scene.ignore, isFromElsewhere);
  const texts = (all: SectionSummary["shownLines"]): string[] =>
    all.flatMap((line) => ("text" in line ? [line.text] : []));
  const unseen = {
    cells: "the cursor, a colour or the spacing",
    page: "a colour, a size, an image or a motion",
    pixels: "the picture",
  }[surface];
  const changed = diff ? (diff.hasOtherWords ? "the text" : "the look at the lines marked ~") : unseen;
  const what =
    kind === "font"
      ? "a font is there that was missing when the file was made"
      : kind === "timing"
        ? "the same pictures come at other times"
        : `${changed} has changed`;

  const index = still
    ? spans.length - 1
    : Math.max(
        0,
        spans.findLastIndex(({ at }) => at <= now),
      );
  // A step's effect may show at the very time when the next begins, so the sample's span names the cause.
  const sample = fresh.tracker.samples.find(({ at }) => at === now && kind === "content" && !still);
  const cause = sample?.span ?? index;
  // A page is read only now and then, so this is when its change is sure to show.
  const shownAt = now + (sample?.blur ?? 0);
  const step = spans[cause]?.step ?? spans.slice(0, cause).findLast((span) => span.step)?.step;
  const place = step ? `${spans[cause]?.step ? "in" : "after"} step ${step.number} (${step.type})` : "";
  const { duration } = still ? captured.take : await captured.edit();
  const start = still ? 0 : (loopOrder(duration, scene.timing.loopOffset)[0]?.[0] ?? 0);
  const played = (time: number): number => (time >= start ? time - start : time + duration - start);
  const time = still ? "" : `${until === undefined ? "at" : "from"} ${(played(shownAt) / 1000).toFixed(1)} s`;
  const where = [scene.name !== whole.name && `in the part "${scene.name}"`, time, place].filter(Boolean).join(", ");
  const reason = where ? `${where}: ${what}` : `${what}`;

  const offset = until === undefined ? SETTLING_MS : 0;
  const isOwnFilm = !still && scene.name === whole.name;
  return {
    reason: `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`,
    diff: kind === "timing" ? undefined : diff,
    advice: hasOtherRules
      ? 'A new pattern or selector in "ignore" holds once the file has been written again.'
      : ignoreAdvice(
          varying,
          [texts(old.shownLines), texts(lines)],
          scene,
          scene.name === whole.name ? undefined : `the scene "${scene.name}"`,
        ),
    moment: isOwnFilm
      ? { was: played(was + offset), now: played(now + offset), length: (until ?? now) - now }
      : undefined,
  };
}
