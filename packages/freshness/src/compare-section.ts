import type { VaryingKind } from "@teasr/config";
import { kindsThatExplain } from "./advice.ts";
import { mergeSpans, rulesOf, type SectionAnalysis } from "./analysis.ts";
import { ContentComparison, type MismatchTimes } from "./compare-content.ts";
import { SPACING } from "./nodes/node.ts";
import { slotsWithout } from "./nodes/varying.ts";
import type { Reading, Section } from "./section.ts";
import type { MadeWith, SectionSummary } from "./summary.ts";

/** How a section differs from its stored summary. */
export interface SectionDifference extends MismatchTimes {
  /** `pixels` and `timing` show only in the exact digests, and so lie somewhere between `now` and `until`. */
  kind: "content" | "pixels" | "timing" | "font";
  until?: number;
  /** The kinds of text that, if they were ignored, would leave no difference. */
  varying: VaryingKind[];
  /** Whether the file was made with other patterns or selectors in `ignore`. */
  hasOtherRules: boolean;
  fresh: SectionAnalysis;
}

export interface SectionComparison {
  difference?: SectionDifference;
  /** Says how the comparison was weaker than it could be. */
  notes: string[];
  isFromElsewhere?: boolean;
}

/** Compares as strictly as both runs allow. `analyze` is slow, and is called only if the exact digests differ. */
export async function compareSection(
  old: SectionSummary,
  section: Section,
  version: Reading["version"],
  analyze: (heedsRules: boolean) => Promise<SectionAnalysis>,
): Promise<SectionComparison> {
  const { scene, surface, captured } = section;
  const exact = mergeSpans(await section.exact(version), old.spanDigests.length);
  const isEqual = old.spanDigests.map(
    ({ pictures, times }, index) => pictures === exact[index]?.pictures && times === exact[index].times,
  );
  const fonts = captured.userFonts.length - (old.madeWith.found ?? captured.userFonts.length);
  const notes = [
    scene.type === "screen" &&
      "a desktop has only pixels, and is filmed in real time, so it is compared weakly: by the parts that stand still, and only on the same system.",
    fonts < 0 && "a font that it was made with is missing here, so its text was compared without pixels.",
  ].filter((note) => note !== false);
  if (fonts <= 0 && isEqual.every(Boolean)) return { notes };

  const fresh = await analyze(old.rules !== 0 || rulesOf(section) === 0);
  const common = { fresh, varying: [], hasOtherRules: old.rules !== rulesOf(section) };
  if (fonts > 0) return { notes, difference: { ...common, kind: "font", was: 0, now: 0 } };
  const timeline = { spanDigests: mergeSpans(fresh.spanDigests, old.spanDigests.length), end: fresh.end };
  const hasOutlines = surface === "page" && old.expectations.length > 0 && fresh.expectations.length > 0;
  const others = surface === "cells" || hasOutlines ? machineDifferences(old.madeWith, fresh.madeWith, surface) : [];
  if (others.length > 0)
    notes.push(
      `it was made with ${new Intl.ListFormat("en").format(others)}, so its content was compared without pixels.`,
    );
  const content = new ContentComparison(old, fresh, timeline);
  await content.search(section.still !== undefined);

  function compare(kinds: VaryingKind[]): Omit<SectionDifference, keyof typeof common> | undefined {
    const ignores = kinds.length > 0 || old.rules !== 0 || fresh.hasMasks;
    const slots = [...slotsWithout(kinds), ...(ignores ? [] : [SPACING])];
    const mismatch = content.find(
      isEqual.map((one) => !one),
      slots,
    );
    const strict = old.spanDigests.findIndex(({ isRealTime, varying, cuts, times }, index) => {
      const own = timeline.spanDigests[index];
      const differs = cuts === (own?.cuts ?? cuts) ? !isEqual[index] : times !== own?.times;
      return (
        differs && !isRealTime && !own?.isRealTime && others.length === 0 && !(ignores && varying !== own?.varying)
      );
    });
    const [was, now] = [old.spanDigests[strict], timeline.spanDigests[strict]];
    const until = timeline.spanDigests[strict + 1]?.at ?? fresh.end;
    if (mismatch && (!was || mismatch.now <= until)) {
      // A node may date from before the first span whose pictures differ, and no viewer sees a change until that.
      const first = isEqual.indexOf(false);
      const [oldStart, start] = [old.spanDigests[first]?.at ?? 0, timeline.spanDigests[first]?.at ?? 0];
      return { kind: "content", was: Math.max(mismatch.was, oldStart), now: Math.max(mismatch.now, start) };
    }
    const isTiming = now && (was?.pictures === now.pictures || was?.cuts !== now.cuts);
    return was && { kind: isTiming ? "timing" : "pixels", was: was.at, now: now?.at ?? 0, until };
  }

  const found = compare(scene.ignore.kinds);
  if (!found)
    return {
      notes:
        old.overflow === true
          ? [...notes, "it shows more than its fingerprint has room for, so only the larger parts were compared."]
          : notes,
    };
  const varying = kindsThatExplain(scene.ignore.kinds, (kinds) => !compare(kinds));
  return { notes, isFromElsewhere: others.length > 0 || fonts < 0, difference: { ...common, ...found, varying } };
}

/** Names what differs between the two machines. A terminal's cells are the same on any system and in any font. */
function machineDifferences(old: MadeWith, fresh: MadeWith, surface: Section["surface"]): string[] {
  if (surface === "cells")
    return old.shell === fresh.shell ? [] : [`another shell (${old.shell}, and now ${fresh.shell})`];
  const inks = new Map(old.fonts);
  return [
    old.system !== fresh.system && `another system (${old.system}, and now ${fresh.system})`,
    old.browser !== fresh.browser && `another browser (${old.browser}, and now ${fresh.browser})`,
    fresh.fonts.some(([name, ink]) => (inks.get(name) ?? ink) !== ink) && "other fonts",
  ].filter((one) => one !== false);
}
