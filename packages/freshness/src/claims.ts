import { breathe } from "@teasr/system";
import { type History, LAG_MS, type Life, type Sight, STILL_MS } from "./history.ts";
import { aboveOf, type Mark, walk } from "./marks/mark.ts";
import { type Said, Transcript } from "./transcript.ts";

/** Something that stood still in one run, and so must show in another. */
export interface Claim {
  key: number;
  varying: number[] | undefined;
  from: number;
  to: number;
  /** What stood before it, or 0. */
  above: number;
  /** Whether the script made it come, and go, so that it must do so in the same step. */
  isCued: [boolean, boolean];
  /** The other run may not have got as far. */
  isLate: boolean;
}

export interface OwnClaim extends Claim {
  life: Life;
}

/**
 * Covers all that stood still with as few marks as another run is sure to show whole. With `onlyLast`, that is of the
 * last picture alone.
 */
export async function claimsOf(
  history: History,
  onlyLast: boolean,
): Promise<{ claims: OwnClaim[]; said: Said[]; movingSpans: Set<number> }> {
  const { sights, end } = history;
  const claims = new Map<Life, OwnClaim>();
  const pairs = new Map<Life, { above: number; since: number }>();
  const [transcript, movingSpans] = [new Transcript(history), new Set<number>()];

  for (const [index, sight] of sights.entries()) {
    if (onlyLast && index < sights.length - 1) continue;
    await breathe(history.signal);
    const [{ trees }, until, count] = [sight.read(), sights[index + 1]?.at ?? end, claims.size];
    let hasEnding = false;
    const calm = new Map<Mark, boolean>();
    const isCalm = (mark: Mark): boolean => {
      if (mark.parts.length === 0) return mark.reach === 0 || history.lifeAt(mark, index)?.grade === "held";
      if (!calm.has(mark)) calm.set(mark, mark.parts.every(isCalm));
      return calm.get(mark) as boolean;
    };
    const solidLife = (mark: Mark | undefined): Life | undefined => {
      const life = mark?.reach ? history.lifeAt(mark, index) : undefined;
      if (!mark || !life || life.grade === "moving") return undefined;
      if (mark.parts.length === 0) return life;
      const isRestless =
        life.isEdited ||
        (sight.isReal && !sight.isSettled && mark.kind === "group" && history.editedPlaces.has(life.place));
      return life.grade === "held" && !isRestless && isCalm(mark) ? life : undefined;
    };
    const notePair = (claim: OwnClaim, parent: Mark, at: number): void => {
      const above =
        at === 0
          ? parent.rows?.[0]
            ? aboveOf(parent, at)
            : 0
          : solidLife(parent.parts[at - 1])
            ? aboveOf(parent, at)
            : 0;
      const pair = pairs.get(claim.life)?.above === above ? pairs.get(claim.life) : undefined;
      pairs.set(claim.life, pair ?? { above, since: sight.at });
      if (above && (sight.isFixed || until - (pair?.since ?? sight.at) >= STILL_MS)) claim.above = above;
    };
    const cover = (mark: Mark, at: number, parent?: Mark): void => {
      if (mark.kind === "tint" && (!sight.isReal || sight.isSettled)) return;
      const life = solidLife(mark);
      if (!life && mark.parts.length === 0 && history.lifeAt(mark, index)?.grade === "moving")
        movingSpans.add(sight.span);
      if (!life) for (const [own, part] of mark.parts.entries()) cover(part, own, mark);
      if (!life) return;
      // The last word of a stream that is cut off may be only the start of one.
      if (life.grade === "late" && mark.kind === "word" && parent?.parts.at(-1) === mark && parent.parts.length > 1)
        return;
      const claim = claims.get(life) ?? claimFor(life, history, onlyLast);
      if (!claims.has(life) && sight.isReal) absorb(mark, index, history, claims);
      claims.set(life, claim);
      hasEnding ||= life.last === index;
      if (parent?.kind === "group") notePair(claim, parent, at);
    };
    trees.forEach((tree, at) => void cover(tree, at));
    if (claims.size !== count || hasEnding || sight.isFixed) transcript.add(trees, index);
  }
  return { claims: [...claims.values()], said: transcript.lines, movingSpans };
}

/** The keys of what showed only briefly, and so may have stood still in another run. The likeliest come first. */
export function passingOf(
  history: History,
  claims: OwnClaim[],
  keeps: (sight: Sight) => boolean,
  onlyLast: boolean,
): number[] {
  const covered = new Set<number>();
  const cover = (mark: Mark): void => walk([mark], ({ key }) => covered.size < covered.add(key).size);
  for (const { life } of claims) cover(life.mark);
  const recent = onlyLast ? history.recent(history.end - LAG_MS) : history.passing();
  return recent.flatMap(({ mark, first }) => {
    if (covered.has(mark.key) || mark.parts.length > 0 || !keeps(history.sights[first] as Sight)) return [];
    cover(mark);
    return [mark.key];
  });
}

function claimFor(life: Life, { sights, blinking }: History, isStill: boolean): OwnClaim {
  const { mark, first, last, from, to } = life;
  const isTimed = !isStill && !["caret", "tint"].includes(mark.kind) && !blinking.has(mark.id) && life.grade === "held";
  const isCued: Claim["isCued"] = [
    isTimed && (first === 0 || sights[first]?.isAnswer === true),
    isTimed && (sights[last + 1]?.isAnswer ?? true),
  ];
  const times = isStill ? { from: 0, to: 0 } : { from, to };
  return { key: mark.key, varying: mark.varying, ...times, above: 0, isCued, isLate: life.grade === "late", life };
}

/** The words of a stream need no claims of their own once the whole that they grew into has one. */
function absorb(whole: Mark, index: number, history: History, claims: Map<Life, OwnClaim>): void {
  walk(whole.parts, (part) => {
    const life = history.lifeAt(part, index);
    if (life && claims.get(life)?.isCued[0] === false) claims.delete(life);
    return true;
  });
}
