import { breathe } from "@teasr/system";
import type { SectionAnalysis } from "./analysis.ts";
import { STILL_MS } from "./appearances.ts";
import { areAlike } from "./color-grid.ts";
import type { Expectation, FreshExpectation } from "./expectations.ts";
import { type ContentNode, predecessorOf, walk } from "./nodes/node.ts";
import type { SectionSummary } from "./summary.ts";

/** How far from its step something may come or go, for a program that was slow to answer. */
const SLACK_MS = 500;

/** The time at which a difference shows, in the old film and in the new. */
export interface MismatchTimes {
  was: number;
  now: number;
}

interface NodeInterval {
  varying: number[] | undefined;
  from: number;
  to: number;
}

interface NodeMatch extends NodeInterval {
  node: ContentNode;
  last: number;
  predecessors: Set<number>;
}

type SpanTimeline = Pick<SectionSummary, "spanDigests" | "end">;

/**
 * Compares two runs by content. What stood still in either must have shown in the other, however briefly, so nothing
 * hangs on whether it lasted a little more or less than half a second.
 */
export class ContentComparison {
  private readonly matches = new Map<number, NodeMatch[]>();

  constructor(
    private readonly old: SectionSummary,
    private readonly fresh: SectionAnalysis,
    /** The new run's spans, merged to as many as `old` has. */
    private readonly timeline: SpanTimeline,
  ) {}

  /** Looks through the new run for the nodes that the old one names. To be called before `find`. */
  async search(isStill: boolean): Promise<void> {
    const { old, fresh } = this;
    const { samples, end, signal } = fresh.tracker;
    const wanted = new Set([...old.expectations.map(({ key }) => key), ...old.transient]);
    const isPast = (index: number): boolean => isStill && index < samples.length - 1;
    for (const [index, sample] of samples.entries()) {
      await breathe(signal);
      const to = samples[index + 1]?.at ?? end;
      if (isPast(index) && (samples.at(-1)?.isSettled || to < end - 3 * SLACK_MS)) continue;
      const note = (node: ContentNode, predecessor: number): void => {
        if (!wanted.has(node.key)) return;
        const all = this.matches.get(node.key) ?? [];
        const known = all.findLast((one) => one.node.id === node.id && one.last >= index - 1);
        const own = known ?? {
          node,
          varying: node.varying,
          from: sample.at,
          to,
          last: index,
          predecessors: new Set<number>(),
        };
        Object.assign(own, { to, last: index }).predecessors.add(predecessor);
        if (!known) this.matches.set(node.key, [...all, own]);
      };
      const { trees } = sample.read();
      for (const tree of trees) note(tree, 0);
      walk(
        trees,
        (parent) =>
          void parent.parts.forEach(
            (part, at) => void note(part, parent.kind === "group" ? predecessorOf(parent, at) : 0),
          ),
      );
    }
  }

  /** The first difference in the spans for which `counts` is true. `slots` are the indexes of `varying` to compare. */
  find(counts: boolean[], slots: number[]): MismatchTimes | undefined {
    const { old, fresh, timeline } = this;
    const agrees = (a: Pick<NodeInterval, "varying">, b: Pick<NodeInterval, "varying">): boolean =>
      slots.every((slot) => (a.varying?.[slot] ?? 0) === (b.varying?.[slot] ?? 0));
    const first = {
      was: old.spanDigests[counts.indexOf(true)]?.at ?? 0,
      now: timeline.spanDigests[counts.indexOf(true)]?.at ?? 0,
    };
    if (typeof old.overflow === "object")
      return old.overflow.key === fresh.sum().key && agrees(old.overflow, fresh.sum()) ? undefined : first;

    const seen = (expectation: Expectation): NodeMatch[] =>
      (this.matches.get(expectation.key) ?? []).filter((one) => agrees(expectation, one));
    const olds = old.expectations.filter((expectation) => isWithin(expectation, old, counts));
    const lost = olds.filter((expectation) => {
      const all = seen(expectation);
      return (
        !all.some(({ predecessors }) => !expectation.predecessor || predecessors.has(expectation.predecessor)) ||
        !showsInSameSteps(expectation, all, old, timeline)
      );
    });
    const isKnown = this.knownIn(seen, agrees);
    const added = old.overflow
      ? []
      : fresh.expectations.filter((expectation) => isWithin(expectation, timeline, counts) && !isKnown(expectation));
    // If only one run has late nodes that the other lacks, the other may just have been slower.
    const isLateChanged = [lost, added].every((all) => all.some(({ isLate }) => isLate));
    const earliest = <Own extends Expectation>(all: Own[]): Own | undefined =>
      all.filter(({ isLate }) => isLateChanged || !isLate).sort((a, b) => a.from - b.from)[0];
    const [gone, come] = [earliest(lost) ?? outOfOrder(olds, seen), earliest(added)];
    if (come && (!gone || timeInOther(come.from, timeline, old) <= gone.from + SLACK_MS)) {
      const was = timeInOther(come.from, timeline, old);
      return { now: come.from, was: gone && Math.abs(gone.from - was) <= 2 * SLACK_MS ? gone.from : was };
    }
    if (gone) return { was: gone.from, now: timeInOther(gone.from, old, timeline) };
    return old.colorGrids.every((grid) => fresh.allColorGrids.some((own) => areAlike(grid, own))) ? undefined : first;
  }

  /** Returns a test for whether the old run showed a node: by itself, inside a larger one, or as separate parts. */
  private knownIn(
    seen: (expectation: Expectation) => NodeMatch[],
    agrees: (a: NodeInterval | ContentNode, b: NodeInterval | ContentNode) => boolean,
  ): (expectation: FreshExpectation) => boolean {
    const { old, timeline } = this;
    const known = new Map<number, NodeInterval[]>();
    const add = (key: number, interval: NodeInterval): void =>
      void (known.get(key) ?? known.set(key, []).get(key))?.push(interval);
    for (const expectation of old.expectations) {
      add(expectation.key, expectation);
      // Unless the script brought the whole at once, its parts may have streamed in long before it.
      const from = expectation.isScripted[0] ? expectation.from : 0;
      walk(
        seen(expectation)[0]?.node.parts ?? [],
        ({ key, varying }) => void add(key, { varying, from, to: expectation.to }),
      );
    }
    const transient = new Set(old.transient);
    const intervalsOf = (node: ContentNode): NodeInterval[] =>
      (known.get(node.key) ?? []).filter((one) => agrees(one, node));
    const has = (node: ContentNode): boolean =>
      transient.has(node.key) ||
      intervalsOf(node).length > 0 ||
      (node.parts.length > 0 ? node.parts.every(has) : node.reach < 2);
    return (expectation) => {
      const { node, isInner } = expectation.appearance;
      const intervals = intervalsOf(node);
      const isScripted: Expectation["isScripted"] = [
        expectation.isScripted[0] && isInner[0],
        expectation.isScripted[1] && isInner[1],
      ];
      const isOwn = old.expectations.some(({ key }) => key === node.key);
      return isOwn && intervals.length > 0 && node.parts.length === 0
        ? showsInSameSteps({ ...expectation, isScripted }, intervals, timeline, old)
        : has(node);
    };
  }
}

function isWithin({ from, to }: Expectation, { spanDigests, end }: SpanTimeline, counts: boolean[]): boolean {
  return spanDigests.some(({ at }, index) => {
    const until = spanDigests[index + 1]?.at ?? end;
    return counts[index] && (at < until && from < to ? from < until && to > at : from <= until && to >= at);
  });
}

/** Whether the other run shows the node during the steps in which the script made it come and go. */
function showsInSameSteps(
  { from, to, isScripted }: Expectation,
  intervals: NodeInterval[],
  own: SpanTimeline,
  other: SpanTimeline,
): boolean {
  const showsAt = (time: number): boolean => {
    const last = Math.max(
      0,
      own.spanDigests.findLastIndex(({ at }) => at <= time),
    );
    const first = own.spanDigests.findIndex(({ at }) => at === own.spanDigests[last]?.at);
    const [start, end] = [other.spanDigests[first]?.at ?? 0, other.spanDigests[last + 1]?.at ?? other.end];
    return intervals.some((one) => one.from <= end + SLACK_MS && one.to >= start - SLACK_MS);
  };
  return (!isScripted[0] || showsAt(from)) && (!isScripted[1] || showsAt(to));
}

/** Finds a node that followed another in the old run, and in the new run is gone before that other comes. */
function outOfOrder(
  expectations: Expectation[],
  seen: (expectation: Expectation) => NodeInterval[],
): Expectation | undefined {
  const sorted = expectations
    .filter((expectation) => !expectation.isLate && seen(expectation).length > 0)
    .sort((a, b) => a.from - b.from);
  let [next, latestStart] = [0, 0];
  return sorted.find((expectation) => {
    for (; (sorted[next] as Expectation).from + STILL_MS <= expectation.from; next++)
      latestStart = Math.max(latestStart, seen(sorted[next] as Expectation)[0]?.from ?? 0);
    return seen(expectation).every(({ to }) => to <= latestStart) && latestStart > 0;
  });
}

/** The time in another run that is as far into the same step. */
export function timeInOther(time: number, own: SpanTimeline, other: SpanTimeline): number {
  const index = Math.max(
    0,
    own.spanDigests.findLastIndex(({ at }) => at <= time),
  );
  const start = other.spanDigests[index]?.at ?? 0;
  return Math.min(start + time - (own.spanDigests[index]?.at ?? 0), other.spanDigests[index + 1]?.at ?? other.end);
}
