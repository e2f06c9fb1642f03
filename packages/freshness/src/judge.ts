import { VARYING_KINDS, type VaryingKind } from "@teasr/config";
import { ContentComparison, type Mismatch } from "./content.ts";
import type { Evidence, MadeWith } from "./evidence.ts";
import { SPACING } from "./marks/mark.ts";
import { merged, rulesOf, type Study } from "./study.ts";
import type { Subject } from "./subject.ts";

/** How one subject differs from its stored evidence. */
export interface Difference extends Mismatch {
  /** `pixels` is a difference that only the exact pictures show, somewhere before `until`. */
  kind: "content" | "pixels" | "timing" | "font";
  until?: number;
  /** The kinds of text that, if they were ignored, would leave no difference. */
  varying: VaryingKind[];
  /** Whether the file was made with other patterns or selectors in `ignore`. */
  hasOtherRules: boolean;
  fresh: Study;
}

export interface Judgement {
  difference?: Difference;
  /** Says how the comparison was weaker than it could be. */
  notes: string[];
}

/** Compares by the strictest evidence that both runs share. `studyOf` is called only where the pictures differ. */
export async function judge(
  old: Evidence,
  subject: Subject,
  studyOf: (heedsRules: boolean) => Promise<Study>,
): Promise<Judgement> {
  const { scene, surface, captured } = subject;
  const exact = merged(await subject.exact(), old.stretches.length);
  const isEqual = old.stretches.map(
    ({ pictures, times }, index) => pictures === exact[index]?.pictures && times === exact[index].times,
  );
  const fonts = captured.userFonts.length - (old.madeWith.found ?? captured.userFonts.length);
  const notes = [
    scene.type === "screen" &&
      "a desktop has only pixels, and is filmed in real time, so it is compared weakly: by the parts that stand still, and only on the same system.",
    fonts < 0 && "a font that it was made with is missing here, so its text was compared without pixels.",
  ].filter((note) => note !== false);
  if (fonts <= 0 && isEqual.every(Boolean)) return { notes };

  const fresh = await studyOf(old.rules !== 0 || rulesOf(subject) === 0);
  const common = { fresh, varying: [], hasOtherRules: old.rules !== rulesOf(subject) };
  if (fonts > 0) return { notes, difference: { ...common, kind: "font", was: 0, now: 0 } };
  const timeline = { stretches: merged(fresh.stretches, old.stretches.length), end: fresh.end };
  const hasOutlines = surface === "page" && old.claims.length > 0 && fresh.claims.length > 0;
  const others = surface === "cells" || hasOutlines ? otherThings(old.madeWith, fresh.madeWith, surface) : [];
  if (others.length > 0)
    notes.push(
      `it was made with ${new Intl.ListFormat("en").format(others)}, so its content was compared without pixels.`,
    );
  const content = new ContentComparison(old, fresh, timeline);
  await content.search(subject.still !== undefined);

  function compare(kinds: VaryingKind[]): Omit<Difference, keyof typeof common> | undefined {
    const ignores = kinds.length > 0 || old.rules !== 0;
    const slots = [
      ...VARYING_KINDS.flatMap((kind, slot) => (kinds.includes(kind) ? [] : [slot])),
      ...(ignores ? [] : [SPACING]),
    ];
    const mismatch = content.find(
      isEqual.map((one) => !one),
      slots,
    );
    const strict = old.stretches.findIndex(({ isReal, varying, cuts, times }, index) => {
      const own = timeline.stretches[index];
      const differs = cuts === (own?.cuts ?? cuts) ? !isEqual[index] : times !== own?.times;
      return differs && !isReal && !own?.isReal && others.length === 0 && !(ignores && varying !== own?.varying);
    });
    const [was, now] = [old.stretches[strict], timeline.stretches[strict]];
    const until = timeline.stretches[strict + 1]?.at ?? fresh.end;
    if (mismatch && (!was || mismatch.now <= until)) {
      // What was there all along may differ only from the step on in which it can be seen.
      const first = isEqual.indexOf(false);
      const [oldStart, start] = [old.stretches[first]?.at ?? 0, timeline.stretches[first]?.at ?? 0];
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
  const all = compare([...VARYING_KINDS]) ? [] : VARYING_KINDS.filter((kind) => !scene.ignore.kinds.includes(kind));
  const varying = all.filter((kind) => compare(VARYING_KINDS.filter((other) => other !== kind)));
  return { notes, difference: { ...common, ...found, varying } };
}

/** A terminal's cells are the same on any system and in any font. */
function otherThings(old: MadeWith, fresh: MadeWith, surface: Subject["surface"]): string[] {
  if (surface === "cells")
    return old.shell === fresh.shell ? [] : [`another shell (${old.shell}, and now ${fresh.shell})`];
  const inks = new Map(old.fonts);
  return [
    old.system !== fresh.system && `another system (${old.system}, and now ${fresh.system})`,
    old.browser !== fresh.browser && `another browser (${old.browser}, and now ${fresh.browser})`,
    fresh.fonts.some(([name, ink]) => (inks.get(name) ?? ink) !== ink) && "other fonts",
  ].filter((one) => one !== false);
}
