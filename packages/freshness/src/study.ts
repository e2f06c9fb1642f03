import { breathe } from "@teasr/system";
import type { Moment, Outline } from "@teasr/take";
import { claimsOf, type OwnClaim, passingOf } from "./claims.ts";
import type { Evidence, MadeWith, Stretch } from "./evidence.ts";
import { History, type Sight, STILL_MS } from "./history.ts";
import { digestOf, type Mark, mixVarying, SPACING, walk } from "./marks/mark.ts";
import { sketchOf } from "./sketch.ts";
import type { Subject } from "./subject.ts";
import type { Said } from "./transcript.ts";

export const MOST_STRETCHES = 48;
const [MOST_SKETCHES, MOST_FONTS] = [3, 12];

/** A subject's evidence in full, with all that is needed to look for another run's in it. */
export interface Study extends Evidence {
  claims: OwnClaim[];
  said: Said[];
  history: History;
  /** Every sketch, held or not. */
  seenSketches: string[];
  /** A digest of all the leaves that stood still. */
  sum(): Pick<Mark, "key" | "varying">;
}

export async function study(subject: Subject, heedsRules = true): Promise<Study> {
  const { still, spans, end, surface } = subject;
  const sights = await subject.sights(heedsRules);
  const history = await History.of(sights, end, subject.captured.signal);
  const { claims, said, movingSpans } = await claimsOf(history, Boolean(still));
  const varying = await varyingBySpan(still ? sights.slice(-1) : sights, spans.length, history.signal);
  const isRestless = (index: number): boolean =>
    surface === "cells" && (movingSpans.has(index) || movingSpans.has(lastShown(sights, index)));
  const exact = await subject.exact();
  const stretches = spans.flatMap(({ at, isReal = false, isSettled, cuts = 0 }, index): Stretch[] => {
    if (still && index < spans.length - 1) return [];
    const isLoose = (isReal && !(still && isSettled)) || isRestless(index) || varying[index] === undefined;
    const { pictures = 0, times = 0 } = exact[still ? 0 : index] ?? {};
    return [{ at: still ? 0 : at, pictures, times, varying: varying[index] ?? 0, cuts, isReal: isLoose }];
  });
  const keeps = ({ isReal }: Sight): boolean =>
    still ? !spans.at(-1)?.isSettled && (isReal || surface === "page") : isReal || surface === "page";
  const outlines = sights.map(
    ({ moment }) => moment.outline && withoutRoot(subject.captured.spool.outline(moment.outline)),
  );
  return {
    madeWith: madeWithOf(subject, still ? outlines.slice(-1) : outlines),
    rules: heedsRules ? rulesOf(subject) : 0,
    stretches,
    end: still ? 0 : end,
    claims,
    passing: passingOf(history, claims, keeps, Boolean(still)),
    said,
    history,
    ...(await sketchesOf(subject, sights, outlines)),
    sum: () => sumOf(claims),
  };
}

export function rulesOf({ scene: { ignore } }: Subject): number {
  const rules = [...ignore.patterns.map(String), ...ignore.selectors].sort();
  return rules.length > 0 ? (digestOf(...rules) % 9999) + 1 : 0;
}

/** At most `most` of them, each of as many spans as the others. */
export function merged<Own extends Pick<Stretch, "pictures" | "times"> & Partial<Stretch>>(
  all: Own[],
  most: number,
): Own[] {
  const size = Math.ceil(all.length / most);
  return Array.from({ length: Math.ceil(all.length / size) }, (_, index) => {
    const some = all.slice(index * size, (index + 1) * size);
    const digest = (key: "pictures" | "times" | "varying" | "cuts", range: number): number =>
      some.some((one) => one[key]) ? digestOf(...some.map((one) => one[key] ?? 0)) % range : 0;
    const isReal = some.some((one) => one.isReal);
    return {
      ...(some[0] as Own),
      pictures: digest("pictures", 2 ** 32),
      times: digest("times", 1e5),
      varying: digest("varying", 1e5),
      cuts: digest("cuts", 1e5),
      isReal,
    };
  });
}

function lastShown(sights: Sight[], span: number): number {
  return sights.findLast((sight) => sight.span < span)?.span ?? -1;
}

/** Undefined for a span in which something ignored cannot be read. */
async function varyingBySpan(sights: Sight[], count: number, signal: AbortSignal): Promise<(number | undefined)[]> {
  let [next, last] = [0, 0 as number | undefined];
  const all: (number | undefined)[] = [];
  for (let span = 0; span < count; span++) {
    const values = new Set([last]);
    for (; (sights[next]?.span ?? count) <= span; next++) {
      await breathe(signal);
      const { trees, ignored } = (sights[next] as Sight).read();
      const kinds = mixVarying(trees.map(({ varying }) => varying))?.slice(0, SPACING) ?? [];
      last = ignored === undefined ? undefined : ignored || kinds.some(Boolean) ? digestOf(ignored, ...kinds) : 0;
      values.add(last);
    }
    const some = [...values].filter((value): value is number => Boolean(value));
    all.push(values.has(undefined) ? undefined : some.reduce((sum, value) => digestOf(sum, value), 0));
  }
  return all;
}

function withoutRoot({ drawings, fonts }: Outline): Pick<Outline, "drawings" | "fonts"> {
  return { drawings, fonts };
}

function madeWithOf({ captured, surface, scene }: Subject, outlines: (Pick<Outline, "fonts"> | undefined)[]): MadeWith {
  const fonts = Object.entries(Object.assign({}, ...outlines.map((one) => one?.fonts)) as Outline["fonts"]).sort();
  const hasFamilies = surface === "cells" && !scene.font.path && scene.font.families.length > 0;
  return {
    system: captured.system,
    ...captured.take.madeWith,
    fonts: fonts.slice(0, MOST_FONTS).map(([name, ink]) => [digestOf(name) % 1e4, digestOf(ink) % 1e4]),
    ...(hasFamilies && { found: captured.userFonts.length }),
  };
}

async function sketchesOf(
  subject: Subject,
  sights: (Sight & { moment: Moment })[],
  outlines: (Pick<Outline, "drawings"> | undefined)[],
): Promise<Pick<Study, "sketches" | "seenSketches">> {
  const [held, seen] = [new Set<string>(), new Set<string>()];
  let since = new Map<string, number>();
  for (const [index, { at, moment, isFixed, isSettled }] of sights.entries()) {
    const drawings = subject.still && !isFixed ? [] : (outlines[index]?.drawings ?? []);
    const bitmap = drawings.length > 0 && moment.picture && (await subject.decode(moment.picture));
    const sketches = bitmap ? drawings.map((share) => sketchOf(bitmap, share)) : [];
    since = new Map(sketches.map((sketch) => [sketch, since.get(sketch) ?? at]));
    for (const [sketch, from] of since) {
      seen.add(sketch);
      if ((isFixed && isSettled) || (sights[index + 1]?.at ?? subject.end) - from >= STILL_MS) held.add(sketch);
    }
  }
  return { sketches: [...held].slice(-MOST_SKETCHES), seenSketches: [...seen] };
}

function sumOf(claims: OwnClaim[]): Pick<Mark, "key" | "varying"> {
  const leaves = new Map<number, Mark>();
  const marks = claims.flatMap(({ life, isLate }) => (isLate ? [] : [life.mark]));
  walk(
    marks,
    (mark) => void (mark.parts.length === 0 && !["caret", "tint"].includes(mark.kind) && leaves.set(mark.id, mark)),
  );
  const keys = [...new Set([...leaves.values()].map(({ key }) => key))].sort();
  const values = [...leaves.values()].sort((a, b) => a.key - b.key || a.id - b.id).map(({ varying }) => varying);
  return { key: keys.reduce((all, key) => digestOf(all, key), 0), varying: mixVarying(values) };
}
