import { breathe } from "@teasr/system";
import type { Outline } from "@teasr/take";
import { AppearanceTracker, type MomentSample, STILL_MS } from "./appearances.ts";
import { colorGridOf } from "./color-grid.ts";
import { expectationsOf, type FreshExpectation, transientKeysOf } from "./expectations.ts";
import { type ContentNode, digestOf, MASKED, mixVarying, SPACING, walk } from "./nodes/node.ts";
import type { Reading, Section } from "./section.ts";
import type { ShownLine } from "./shown-lines.ts";
import type { MadeWith, SectionSummary, SpanDigests } from "./summary.ts";

export const MOST_SPANS = 48;
const [MOST_GRIDS, MOST_FONTS] = [3, 12];

/** A section's summary before it is cut to fit, with what is needed to search it for another run's nodes. */
export interface SectionAnalysis extends SectionSummary {
  expectations: FreshExpectation[];
  shownLines: ShownLine[];
  tracker: AppearanceTracker;
  /** The colour grids of all pictures, however briefly they showed. */
  allColorGrids: string[];
  /** Whether anything in it is masked. */
  hasMasks: boolean;
  /** A digest of all the leaves that stood still. */
  sum(): Pick<ContentNode, "key" | "varying">;
}

export async function analyzeSection(section: Section, reading: Reading): Promise<SectionAnalysis> {
  const { still, spans, end, surface } = section;
  const samples = await section.samples(reading);
  const tracker = await AppearanceTracker.of(samples, end, section.captured.signal);
  const { expectations, shownLines, movingSpans } = await expectationsOf(tracker, Boolean(still));
  const varying = await varyingBySpan(still ? samples.slice(-1) : samples, spans.length, tracker.signal);
  const isRestless = (index: number): boolean =>
    surface === "cells" && (movingSpans.has(index) || movingSpans.has(lastShown(samples, index)));
  const exact = await section.exact(reading.version);
  const spanDigests = spans.flatMap(({ at, isRealTime = false, isSettled, cuts = 0 }, index): SpanDigests[] => {
    if (still && index < spans.length - 1) return [];
    const isLoose = (isRealTime && !(still && isSettled)) || isRestless(index) || varying[index] === undefined;
    const { pictures = 0, times = 0 } = exact[still ? 0 : index] ?? {};
    return [{ at: still ? 0 : at, pictures, times, varying: varying[index] ?? 0, cuts, isRealTime: isLoose }];
  });
  const keeps = ({ isRealTime }: MomentSample): boolean =>
    still ? !spans.at(-1)?.isSettled && (isRealTime || surface === "page") : isRealTime || surface === "page";
  const outlines = samples.map(({ outline }) => outline && withoutRoot(section.captured.spool.outline(outline)));
  return {
    madeWith: madeWithOf(section, still ? outlines.slice(-1) : outlines),
    rules: reading.heedsRules ? rulesOf(section) : 0,
    spanDigests,
    end: still ? 0 : end,
    expectations,
    transient: transientKeysOf(tracker, expectations, keeps, Boolean(still)),
    shownLines,
    tracker,
    hasMasks:
      reading.version === 3 &&
      (samples.some(({ picture }) => picture?.masked) || expectations.some(({ varying }) => varying?.[MASKED])),
    ...(await colorGridsOf(section, samples, outlines)),
    sum: () => sumOf(expectations),
  };
}

export function rulesOf({ scene: { ignore } }: Section): number {
  const rules = [...ignore.patterns.map(String), ...ignore.selectors].sort();
  return rules.length > 0 ? (digestOf(...rules) % 9999) + 1 : 0;
}

/** Joins neighbouring spans in groups of one size, so that at most `most` remain. */
export function mergeSpans<Own extends Pick<SpanDigests, "pictures" | "times"> & Partial<SpanDigests>>(
  all: Own[],
  most: number,
): Own[] {
  const size = Math.ceil(all.length / most);
  return Array.from({ length: Math.ceil(all.length / size) }, (_, index) => {
    const some = all.slice(index * size, (index + 1) * size);
    const digest = (key: "pictures" | "times" | "varying" | "cuts", range: number): number =>
      some.some((one) => one[key]) ? digestOf(...some.map((one) => one[key] ?? 0)) % range : 0;
    const isRealTime = some.some((one) => one.isRealTime);
    return {
      ...(some[0] as Own),
      pictures: digest("pictures", 2 ** 32),
      times: digest("times", 1e5),
      varying: digest("varying", 1e5),
      cuts: digest("cuts", 1e5),
      isRealTime,
    };
  });
}

function lastShown(samples: MomentSample[], span: number): number {
  return samples.findLast((sample) => sample.span < span)?.span ?? -1;
}

/**
 * A digest of the varying and ignored text in each span. Undefined where an ignored element, such as a video, may have
 * changed unseen.
 */
async function varyingBySpan(
  samples: MomentSample[],
  count: number,
  signal: AbortSignal,
): Promise<(number | undefined)[]> {
  let [next, last] = [0, 0 as number | undefined];
  const all: (number | undefined)[] = [];
  for (let span = 0; span < count; span++) {
    const values = new Set([last]);
    for (; (samples[next]?.span ?? count) <= span; next++) {
      await breathe(signal);
      const { trees, ignored } = (samples[next] as MomentSample).read();
      const kinds = mixVarying(trees.map(({ varying }) => varying))?.filter((_, slot) => slot !== SPACING) ?? [];
      last = ignored === undefined ? undefined : ignored || kinds.some(Boolean) ? digestOf(ignored, ...kinds) : 0;
      values.add(last);
    }
    const some = [...values].filter((value): value is number => Boolean(value));
    all.push(values.has(undefined) ? undefined : some.reduce((sum, value) => digestOf(sum, value), 0));
  }
  return all;
}

/** The trees of a long film would fill the memory. */
function withoutRoot({ drawings, fonts }: Outline): Pick<Outline, "drawings" | "fonts"> {
  return { drawings, fonts };
}

function madeWithOf({ captured, surface, scene }: Section, outlines: (Pick<Outline, "fonts"> | undefined)[]): MadeWith {
  const fonts = Object.entries(Object.assign({}, ...outlines.map((one) => one?.fonts)) as Outline["fonts"]).sort();
  const hasFamilies = surface === "cells" && !scene.font.path && scene.font.families.length > 0;
  return {
    system: captured.system,
    ...captured.take.madeWith,
    fonts: fonts.slice(0, MOST_FONTS).map(([name, ink]) => [digestOf(name) % 1e4, digestOf(ink) % 1e4]),
    ...(hasFamilies && { found: captured.userFonts.length }),
  };
}

async function colorGridsOf(
  section: Section,
  samples: MomentSample[],
  outlines: (Pick<Outline, "drawings"> | undefined)[],
): Promise<Pick<SectionAnalysis, "colorGrids" | "allColorGrids">> {
  const [steady, seen] = [new Set<string>(), new Set<string>()];
  let since = new Map<string, number>();
  for (const [index, { at, picture, alwaysCounts, isSettled }] of samples.entries()) {
    const drawings = section.still && !alwaysCounts ? [] : (outlines[index]?.drawings ?? []);
    const bitmap = drawings.length > 0 && picture && (await section.decode(picture));
    const colorGrids = bitmap ? drawings.map((share) => colorGridOf(bitmap, share)) : [];
    since = new Map(colorGrids.map((grid) => [grid, since.get(grid) ?? at]));
    for (const [grid, from] of since) {
      seen.add(grid);
      if ((alwaysCounts && isSettled) || (samples[index + 1]?.at ?? section.end) - from >= STILL_MS) steady.add(grid);
    }
  }
  return { colorGrids: [...steady].slice(-MOST_GRIDS), allColorGrids: [...seen] };
}

function sumOf(expectations: FreshExpectation[]): Pick<ContentNode, "key" | "varying"> {
  const leaves = new Map<number, ContentNode>();
  const nodes = expectations.flatMap(({ appearance, isLate }) => (isLate ? [] : [appearance.node]));
  walk(
    nodes,
    (node) => void (node.parts.length === 0 && !["caret", "tint"].includes(node.kind) && leaves.set(node.id, node)),
  );
  const keys = [...new Set([...leaves.values()].map(({ key }) => key))].sort();
  const values = [...leaves.values()].sort((a, b) => a.key - b.key || a.id - b.id).map(({ varying }) => varying);
  return { key: keys.reduce((all, key) => digestOf(all, key), 0), varying: mixVarying(values) };
}
