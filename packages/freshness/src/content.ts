import { breathe } from "@teasr/system";
import type { Claim, OwnClaim } from "./claims.ts";
import type { Evidence } from "./evidence.ts";
import { STILL_MS } from "./history.ts";
import { aboveOf, type Mark, walk } from "./marks/mark.ts";
import { areAlike } from "./sketch.ts";
import type { Study } from "./study.ts";

/** How far from its step something may come or go, for a program that was slow to answer. */
const SLACK_MS = 500;

/** When a difference shows, in the old film and in the new. */
export interface Mismatch {
  was: number;
  now: number;
}

interface Showing {
  varying: number[] | undefined;
  from: number;
  to: number;
}

interface Sighting extends Showing {
  mark: Mark;
  last: number;
  aboves: Set<number>;
}

type Timeline = Pick<Evidence, "stretches" | "end">;

/**
 * Compares two runs by content. What stood still in either must have shown in the other, however briefly, so nothing
 * hangs on whether it lasted a little more or less than half a second.
 */
export class ContentComparison {
  private readonly sightings = new Map<number, Sighting[]>();

  constructor(
    private readonly old: Evidence,
    private readonly fresh: Study,
    /** With the same stretches as `old`. */
    private readonly timeline: Timeline,
  ) {}

  /** Looks through the new run for what the old one claims. To be called before `find`. */
  async search(isStill: boolean): Promise<void> {
    const { old, fresh } = this;
    const { sights, end, signal } = fresh.history;
    const wanted = new Set([...old.claims.map(({ key }) => key), ...old.passing]);
    const isPast = (index: number): boolean => isStill && index < sights.length - 1;
    for (const [index, sight] of sights.entries()) {
      await breathe(signal);
      const to = sights[index + 1]?.at ?? end;
      if (isPast(index) && (sights.at(-1)?.isSettled || to < end - 3 * SLACK_MS)) continue;
      const note = (mark: Mark, above: number): void => {
        if (!wanted.has(mark.key)) return;
        const all = this.sightings.get(mark.key) ?? [];
        const known = all.findLast((one) => one.mark.id === mark.id && one.last >= index - 1);
        const own = known ?? {
          mark,
          varying: mark.varying,
          from: sight.at,
          to,
          last: index,
          aboves: new Set<number>(),
        };
        Object.assign(own, { to, last: index }).aboves.add(above);
        if (!known) this.sightings.set(mark.key, [...all, own]);
      };
      const { trees } = sight.read();
      for (const tree of trees) note(tree, 0);
      walk(
        trees,
        (parent) =>
          void parent.parts.forEach((part, at) => void note(part, parent.kind === "group" ? aboveOf(parent, at) : 0)),
      );
    }
  }

  /** The first difference within the stretches that `counts`. `slots` are the kinds of varying text that count. */
  find(counts: boolean[], slots: number[]): Mismatch | undefined {
    const { old, fresh, timeline } = this;
    const agrees = (a: Pick<Showing, "varying">, b: Pick<Showing, "varying">): boolean =>
      slots.every((slot) => (a.varying?.[slot] ?? 0) === (b.varying?.[slot] ?? 0));
    const first = {
      was: old.stretches[counts.indexOf(true)]?.at ?? 0,
      now: timeline.stretches[counts.indexOf(true)]?.at ?? 0,
    };
    if (typeof old.overflow === "object")
      return old.overflow.key === fresh.sum().key && agrees(old.overflow, fresh.sum()) ? undefined : first;

    const seen = (claim: Claim): Sighting[] =>
      (this.sightings.get(claim.key) ?? []).filter((one) => agrees(claim, one));
    const olds = old.claims.filter((claim) => isWithin(claim, old, counts));
    const lost = olds.filter((claim) => {
      const all = seen(claim);
      return !all.some(({ aboves }) => !claim.above || aboves.has(claim.above)) || !isOnCue(claim, all, old, timeline);
    });
    const isKnown = this.knownIn(seen, agrees);
    const added = old.overflow
      ? []
      : fresh.claims.filter((claim) => isWithin(claim, timeline, counts) && !isKnown(claim));
    // Late things that only one run has show no more than that the other was slower.
    const isLateChanged = [lost, added].every((all) => all.some(({ isLate }) => isLate));
    const earliest = <Own extends Claim>(all: Own[]): Own | undefined =>
      all.filter(({ isLate }) => isLateChanged || !isLate).sort((a, b) => a.from - b.from)[0];
    const [gone, come] = [earliest(lost) ?? outOfOrder(olds, seen), earliest(added)];
    if (come && (!gone || moved(come.from, timeline, old) <= gone.from + SLACK_MS)) {
      const was = moved(come.from, timeline, old);
      return { now: come.from, was: gone && Math.abs(gone.from - was) <= 2 * SLACK_MS ? gone.from : was };
    }
    if (gone) return { was: gone.from, now: moved(gone.from, old, timeline) };
    return old.sketches.every((sketch) => fresh.seenSketches.some((own) => areAlike(sketch, own))) ? undefined : first;
  }

  /** Returns a test for whether the old run showed something: by itself, as a part of more, or part by part. */
  private knownIn(
    seen: (claim: Claim) => Sighting[],
    agrees: (a: Showing | Mark, b: Showing | Mark) => boolean,
  ): (claim: OwnClaim) => boolean {
    const { old, timeline } = this;
    const known = new Map<number, Showing[]>();
    const add = (key: number, showing: Showing): void =>
      void (known.get(key) ?? known.set(key, []).get(key))?.push(showing);
    for (const claim of old.claims) {
      add(claim.key, claim);
      // The parts of a whole that came by itself may have come long before it.
      const from = claim.isCued[0] ? claim.from : 0;
      walk(seen(claim)[0]?.mark.parts ?? [], ({ key, varying }) => void add(key, { varying, from, to: claim.to }));
    }
    const passing = new Set(old.passing);
    const showingsOf = (mark: Mark): Showing[] => (known.get(mark.key) ?? []).filter((one) => agrees(one, mark));
    const has = (mark: Mark): boolean =>
      passing.has(mark.key) ||
      showingsOf(mark).length > 0 ||
      (mark.parts.length > 0 ? mark.parts.every(has) : mark.reach < 2);
    return (claim) => {
      const { mark, isInner } = claim.life;
      const showings = showingsOf(mark);
      const isCued: Claim["isCued"] = [claim.isCued[0] && isInner[0], claim.isCued[1] && isInner[1]];
      const isOwn = old.claims.some(({ key }) => key === mark.key);
      return isOwn && showings.length > 0 && mark.parts.length === 0
        ? isOnCue({ ...claim, isCued }, showings, timeline, old)
        : has(mark);
    };
  }
}

function isWithin({ from, to }: Claim, { stretches, end }: Timeline, counts: boolean[]): boolean {
  return stretches.some(({ at }, index) => {
    const until = stretches[index + 1]?.at ?? end;
    return counts[index] && (at < until && from < to ? from < until && to > at : from <= until && to >= at);
  });
}

/** Whether the other run shows it about the steps in which the script made it come and go. */
function isOnCue({ from, to, isCued }: Claim, showings: Showing[], own: Timeline, other: Timeline): boolean {
  const showsAt = (time: number): boolean => {
    const last = Math.max(
      0,
      own.stretches.findLastIndex(({ at }) => at <= time),
    );
    const first = own.stretches.findIndex(({ at }) => at === own.stretches[last]?.at);
    const [start, end] = [other.stretches[first]?.at ?? 0, other.stretches[last + 1]?.at ?? other.end];
    return showings.some((one) => one.from <= end + SLACK_MS && one.to >= start - SLACK_MS);
  };
  return (!isCued[0] || showsAt(from)) && (!isCued[1] || showsAt(to));
}

/** Something that came well after another, and has now gone before that comes. */
function outOfOrder(claims: Claim[], seen: (claim: Claim) => Showing[]): Claim | undefined {
  const sorted = claims.filter((claim) => !claim.isLate && seen(claim).length > 0).sort((a, b) => a.from - b.from);
  let [next, latestStart] = [0, 0];
  return sorted.find((claim) => {
    for (; (sorted[next] as Claim).from + STILL_MS <= claim.from; next++)
      latestStart = Math.max(latestStart, seen(sorted[next] as Claim)[0]?.from ?? 0);
    return seen(claim).every(({ to }) => to <= latestStart) && latestStart > 0;
  });
}

/** The time in another run that is as far into the same step. */
export function moved(time: number, own: Timeline, other: Timeline): number {
  const index = Math.max(
    0,
    own.stretches.findLastIndex(({ at }) => at <= time),
  );
  const start = other.stretches[index]?.at ?? 0;
  return Math.min(start + time - (own.stretches[index]?.at ?? 0), other.stretches[index + 1]?.at ?? other.end);
}
