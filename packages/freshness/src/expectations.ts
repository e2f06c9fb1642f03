import { breathe } from "@teasr/system";
import { type Appearance, type AppearanceTracker, LAG_MS, type MomentSample, STILL_MS } from "./appearances.ts";
import { type ContentNode, predecessorOf, walk } from "./nodes/node.ts";
import { type ShownLine, ShownLineLog } from "./shown-lines.ts";

/** A node that stood still in one run, and so must show in another. */
export interface Expectation {
  key: number;
  varying: number[] | undefined;
  from: number;
  to: number;
  /** `predecessorOf` the node, or 0 if what precedes it did not stand still. */
  predecessor: number;
  /** Whether the script's input made it come, and whether it made it go. If so, that must happen in the same step. */
  isScripted: [boolean, boolean];
  /** Whether it came so near the end of a stream or a wait that a slower run may lack it. */
  isLate: boolean;
}

export interface FreshExpectation extends Expectation {
  appearance: Appearance;
}

/**
 * Covers all that stood still with the fewest nodes that another run is sure to show whole. `onlyLast` keeps to the
 * last picture, as for a still. Also gives the text for a diff, and the spans in which something moved by itself.
 */
export async function expectationsOf(
  tracker: AppearanceTracker,
  onlyLast: boolean,
): Promise<{ expectations: FreshExpectation[]; shownLines: ShownLine[]; movingSpans: Set<number> }> {
  const { samples, end } = tracker;
  const expectations = new Map<Appearance, FreshExpectation>();
  const pairs = new Map<Appearance, { predecessor: number; since: number }>();
  const [log, movingSpans] = [new ShownLineLog(tracker), new Set<number>()];

  for (const [index, sample] of samples.entries()) {
    if (onlyLast && index < samples.length - 1) continue;
    await breathe(tracker.signal);
    const [{ trees }, until, count] = [sample.read(), samples[index + 1]?.at ?? end, expectations.size];
    let hasEnding = false;
    const calm = new Map<ContentNode, boolean>();
    const isCalm = (node: ContentNode): boolean => {
      if (node.parts.length === 0) return node.reach === 0 || tracker.appearanceAt(node, index)?.grade === "steady";
      if (!calm.has(node)) calm.set(node, node.parts.every(isCalm));
      return calm.get(node) as boolean;
    };
    const steadyAppearance = (node: ContentNode | undefined): Appearance | undefined => {
      const appearance = node?.reach ? tracker.appearanceAt(node, index) : undefined;
      if (!node || !appearance || appearance.grade === "moving") return undefined;
      if (node.parts.length === 0) return appearance;
      const isRestless =
        appearance.isReplaced ||
        (sample.isRealTime &&
          !sample.isSettled &&
          node.kind === "group" &&
          tracker.replacedPlaces.has(appearance.place));
      return appearance.grade === "steady" && !isRestless && isCalm(node) ? appearance : undefined;
    };
    const notePredecessor = (expectation: FreshExpectation, parent: ContentNode, at: number): void => {
      const isFixed = at === 0 ? parent.rows?.[0] : steadyAppearance(parent.parts[at - 1]);
      const predecessor = isFixed ? predecessorOf(parent, at) : 0;
      const pair =
        pairs.get(expectation.appearance)?.predecessor === predecessor ? pairs.get(expectation.appearance) : undefined;
      pairs.set(expectation.appearance, pair ?? { predecessor, since: sample.at });
      if (predecessor && (sample.alwaysCounts || until - (pair?.since ?? sample.at) >= STILL_MS))
        expectation.predecessor = predecessor;
    };
    const cover = (node: ContentNode, at: number, parent?: ContentNode): void => {
      if (node.kind === "tint" && (!sample.isRealTime || sample.isSettled)) return;
      const appearance = steadyAppearance(node);
      if (!appearance && node.parts.length === 0 && tracker.appearanceAt(node, index)?.grade === "moving")
        movingSpans.add(sample.span);
      if (!appearance) for (const [own, part] of node.parts.entries()) cover(part, own, node);
      if (!appearance) return;
      // The last word of a stream that is cut off may be only the start of one.
      if (
        appearance.grade === "late" &&
        node.kind === "word" &&
        parent?.parts.at(-1) === node &&
        parent.parts.length > 1
      )
        return;
      const expectation = expectations.get(appearance) ?? expectationFor(appearance, tracker, onlyLast);
      if (!expectations.has(appearance) && sample.isRealTime) absorb(node, index, tracker, expectations);
      expectations.set(appearance, expectation);
      hasEnding ||= appearance.last === index;
      if (parent?.kind === "group") notePredecessor(expectation, parent, at);
    };
    trees.forEach((tree, at) => void cover(tree, at));
    if (expectations.size !== count || hasEnding || sample.alwaysCounts) log.add(trees, index);
  }
  return { expectations: [...expectations.values()], shownLines: log.lines, movingSpans };
}

/** The keys of what showed only briefly, and so may have stood still in another run. The likeliest come first. */
export function transientKeysOf(
  tracker: AppearanceTracker,
  expectations: FreshExpectation[],
  keeps: (sample: MomentSample) => boolean,
  onlyLast: boolean,
): number[] {
  const covered = new Set<number>();
  const cover = (node: ContentNode): void => walk([node], ({ key }) => covered.size < covered.add(key).size);
  for (const { appearance } of expectations) cover(appearance.node);
  const recent = onlyLast ? tracker.recent(tracker.end - LAG_MS) : tracker.transient();
  return recent.flatMap(({ node, first }) => {
    if (covered.has(node.key) || node.parts.length > 0 || !keeps(tracker.samples[first] as MomentSample)) return [];
    cover(node);
    return [node.key];
  });
}

function expectationFor(
  appearance: Appearance,
  { samples, blinking }: AppearanceTracker,
  isStill: boolean,
): FreshExpectation {
  const { node, first, last, from, to } = appearance;
  const isTimed =
    !isStill && !["caret", "tint"].includes(node.kind) && !blinking.has(node.id) && appearance.grade === "steady";
  const isScripted: Expectation["isScripted"] = [
    isTimed && (first === 0 || samples[first]?.isAnswer === true),
    isTimed && (samples[last + 1]?.isAnswer ?? true),
  ];
  const times = isStill ? { from: 0, to: 0 } : { from, to };
  return {
    key: node.key,
    varying: node.varying,
    ...times,
    predecessor: 0,
    isScripted,
    isLate: appearance.grade === "late",
    appearance,
  };
}

/** The words of a stream need no expectations of their own once the whole that they grew into has one. */
function absorb(
  whole: ContentNode,
  index: number,
  tracker: AppearanceTracker,
  expectations: Map<Appearance, FreshExpectation>,
): void {
  walk(whole.parts, (part) => {
    const appearance = tracker.appearanceAt(part, index);
    if (appearance && expectations.get(appearance)?.isScripted[0] === false) expectations.delete(appearance);
    return true;
  });
}
