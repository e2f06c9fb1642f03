import { breathe } from "@teasr/system";
import type { Moment } from "@teasr/take";
import { type ContentNode, type PictureContent, type TokenNode, walk } from "./nodes/node.ts";

/** Half a second, less what sampling may cut off. */
export const STILL_MS = 450;
/** What shows for less than this is not remembered. */
const SHORTEST_MS = 60;
const MOST_BRIEF = 4000;
/** How often a number must be replaced to be a counter, and a symbol to be a spinner or a progress bar. */
const [COUNTER_MS, SPINNER_MS] = [2500, 300];
const BLINK_MS = 1500;
/** How far behind a stream may be in another run, when the script cuts it off. */
export const LAG_MS = 1500;

/** A moment of the take that is read for its content. Of moments that come in quick succession, only some are. */
export interface MomentSample extends Moment {
  blur: number;
  /** Whether its span ran in real time, and whether that span is a `wait` step. */
  isRealTime: boolean;
  isInWait: boolean;
  /** Whether another run may never read what it shows, however long that lasts. */
  isPassing: boolean;
  /** Whether it is the last of a span that ends with nothing under way. */
  isSettled: boolean;
  /** Whether it counts however briefly it shows: a snapshot, or the film's last. */
  alwaysCounts: boolean;
  read(): PictureContent;
}

/** An unbroken time for which a node shows. */
export interface Appearance {
  node: ContentNode;
  place: number;
  /** The indexes of the first and the last sample that show it. */
  first: number;
  last: number;
  from: number;
  to: number;
  /**
   * `steady` stood still, or is in a picture that always counts. `late` came by itself just before a snapshot or the
   * end. `moving` is one value of a counter or a spinner, or a word that was still growing. It has no grade if it was
   * merely brief.
   */
  grade?: "steady" | "late" | "moving";
  /** Whether another node took its place in real time, with no input from the script. */
  isReplaced?: boolean;
  /** Whether it was well inside the picture when it came and when it went. */
  isInner: [boolean, boolean];
  /**
   * Of a number or a symbol that took the place of others: how long the last few showed, how many changed with no input
   * from the script, and the last two.
   */
  after?: { values: number[]; byItself: number; appearances: Appearance[] };
}

/** Follows every node through a section's samples, to tell what stands still from what moves by itself. */
export class AppearanceTracker {
  /** The places where one group replaced another in real time, with no input from the script. */
  readonly replacedPlaces = new Set<number>();
  /** The ids of nodes that went and came back by themselves. */
  readonly blinking = new Set<number>();
  private readonly appearances = new Map<number, Appearance[]>();
  private brief: Appearance[] = [];
  private readonly turnedAt = new Map<number, number>();
  private readonly wentAt = new Map<number, number>();
  /** The times at which new words came by themselves. */
  private readonly newWordTimes: number[] = [];

  static async of(samples: MomentSample[], end: number, signal: AbortSignal): Promise<AppearanceTracker> {
    const tracker = new AppearanceTracker(samples, end, signal);
    await tracker.follow();
    return tracker;
  }

  private constructor(
    readonly samples: MomentSample[],
    readonly end: number,
    readonly signal: AbortSignal,
  ) {}

  private async follow(): Promise<void> {
    const { samples, end, signal } = this;
    let shown = new Map<number, Appearance>();
    for (const [index, sample] of samples.entries()) {
      await breathe(signal);
      const [now, come] = [new Map<number, Appearance>(), [] as Appearance[]];
      walk(sample.read().trees, (node, place) => {
        if (node.reach === 0 || now.has(node.id)) return;
        const isInner = node.reach === 2;
        const appearance = shown.get(node.id) ?? {
          node,
          place,
          first: index,
          last: index,
          from: sample.at,
          to: end,
          isInner: [isInner, isInner],
        };
        if (appearance.first === index) come.push(appearance);
        [appearance.place, appearance.last, appearance.isInner[1]] = [place, index, isInner];
        if (node.reach >= appearance.node.reach) appearance.node = node;
        now.set(node.id, appearance);
      });
      const gone = [...shown.values()].filter(({ last }) => last < index);
      for (const appearance of gone) appearance.to = sample.at + sample.blur;
      this.relate(gone, come, sample);
      for (const appearance of gone) this.close(appearance);
      shown = now;
    }
    for (const appearance of shown.values()) this.close(appearance);
  }

  appearanceAt({ id }: ContentNode, index: number): Appearance | undefined {
    return this.appearances.get(id)?.findLast(({ first, last }) => first <= index && index <= last);
  }

  /** The appearances that were brief or moving, longest first. */
  transient(): Appearance[] {
    const moving = [...this.appearances.values()].flat().filter(({ grade }) => grade === "moving");
    return [...new Set([...this.brief, ...moving])].sort((a, b) => b.to - b.from - (a.to - a.from));
  }

  /** All appearances that lasted until `time` or later. */
  recent(time: number): Appearance[] {
    return [...this.brief, ...[...this.appearances.values()].flat()].filter(({ to }) => to >= time);
  }

  /** Finds, for each node that has come, the one whose place it took. */
  private relate(gone: Appearance[], come: Appearance[], { at, isAnswer, isRealTime }: MomentSample): void {
    const byPlace = new Map<number, Appearance[]>();
    for (const appearance of gone)
      (byPlace.get(appearance.place) ?? byPlace.set(appearance.place, []).get(appearance.place))?.push(appearance);
    if (!isAnswer && come.some(({ node, first }) => node.kind === "word" && first > 0)) this.newWordTimes.push(at);
    for (const appearance of come) {
      const { node } = appearance;
      if (!isAnswer && at - (this.wentAt.get(node.id) ?? Number.NEGATIVE_INFINITY) <= BLINK_MS)
        this.blinking.add(node.id);
      if (node.kind === "tint") continue;
      const rivals = byPlace.get(appearance.place) ?? [];
      if (node.parts.length > 0) {
        for (const old of isRealTime && !isAnswer ? rivals : []) old.isReplaced = true;
        if (isRealTime && !isAnswer && rivals.length > 0 && node.kind === "group")
          this.replacedPlaces.add(appearance.place);
        continue;
      }
      const alike = rivals.filter(
        ({ node: own }) => own.parts.length === 0 && (own.kind === "word") === (node.kind === "word"),
      );
      const old =
        alike.find((one) => overlap(one.node, node) > 0) ?? alike.find((one) => overlap(one.node, node) === 0);
      if (!old) continue;
      const text = (old.node as TokenNode).text;
      if (node.kind !== "word") this.chain(old, appearance, isAnswer);
      else if (
        !isAnswer &&
        text &&
        (node as TokenNode).text.length > text.length &&
        (node as TokenNode).text.startsWith(text)
      )
        old.grade = "moving";
    }
    if (this.wentAt.size > 10 * MOST_BRIEF) this.wentAt.clear();
    if (!isAnswer) for (const { node } of gone) this.wentAt.set(node.id, at);
  }

  private chain(old: Appearance, fresh: Appearance, isAnswer: boolean): void {
    if (old.to - old.from > COUNTER_MS) return;
    const { values = [], byItself = 0, appearances = [] } = old.after ?? {};
    old.after = undefined;
    const after = {
      values: [...values.slice(-3), old.to - old.from],
      byItself: byItself + Number(!isAnswer),
      appearances: [...appearances.slice(-1), old],
    };
    fresh.after = after;
    if (!isCycling(fresh)) return;
    for (const appearance of after.appearances) this.keep(appearance, "moving");
    // A spinner keeps its colour, so a symbol in another colour is its result, such as a green tick.
    const [earlier, last, own] = [...after.appearances, fresh].map(({ node }) => (node as TokenNode).style);
    if (earlier === last && last !== own) fresh.after = undefined;
    else this.turnedAt.set(fresh.place, fresh.from);
  }

  private close(appearance: Appearance): void {
    const grade = appearance.grade ?? this.gradeOf(appearance);
    if (grade) this.keep(appearance, grade);
    else if (appearance.to - appearance.from >= SHORTEST_MS && this.brief.push(appearance) > 2 * MOST_BRIEF)
      this.brief = this.brief.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, MOST_BRIEF);
  }

  private keep(appearance: Appearance, grade: Appearance["grade"]): void {
    const own = this.appearances.get(appearance.node.id) ?? [];
    if (!own.slice(-4).includes(appearance)) own.push(appearance);
    this.appearances.set(appearance.node.id, own);
    appearance.grade = grade;
  }

  private gradeOf(appearance: Appearance): Appearance["grade"] {
    const { first, last, from, to } = appearance;
    if (isCycling(appearance) && !this.hasStopped(appearance)) return "moving";
    const come = this.samples[first] as MomentSample;
    if (this.samples.slice(first, last + 1).every(({ isPassing }) => isPassing)) return undefined;
    const fixed = this.samples.slice(first, last + 1).findLast(({ alwaysCounts }) => alwaysCounts);
    const isCut = fixed && !fixed.isSettled && first > 0 && !come.isAnswer;
    const isStreaming =
      isCut &&
      this.newWordTimes.filter((at) => at > to - 1000).length >= 4 &&
      (this.newWordTimes.at(-1) ?? 0) > to - 300;
    if (isStreaming && to - from < LAG_MS) return "late";
    if (to - from >= STILL_MS) return "steady";
    if (appearance.node.kind === "tint") return undefined;
    // In a row of dots, one may rest for a moment while the others turn.
    if (isCut && appearance.node.kind === "symbol" && (this.turnedAt.get(appearance.place) ?? -STILL_MS) >= from)
      return "moving";
    return fixed && (isCut && come.isInWait ? "late" : "steady");
  }

  /** Whether the last value of a counter or a spinner came to rest before the script did anything. */
  private hasStopped({ first, last, from, to, after }: Appearance): boolean {
    const enough = Math.max(STILL_MS, 2.5 * Math.max(...(after?.values ?? [])));
    for (let index = first; index <= last; index++) {
      const { at, isAnswer, isSettled } = this.samples[index] as MomentSample;
      if (at - from >= enough) return true;
      if (isAnswer) return false;
      if (isSettled) return true;
    }
    return to - from >= enough;
  }
}

/** Whether it is a value of a counter or a spinner: one of several that replace each other with no input. */
function isCycling({ node, after }: Appearance): boolean {
  if (!after || after.byItself < 2) return false;
  const usual = after.values.toSorted((a, b) => a - b)[Math.floor((after.values.length - 1) / 2)] ?? 0;
  return node.kind === "number" || usual <= SPINNER_MS;
}

/** How many characters two tokens share. 0 is for neighbours, and for nodes that have no extent. */
function overlap(a: Partial<TokenNode>, b: Partial<TokenNode>): number {
  return Math.min(a.to ?? 0, b.to ?? 0) - Math.max(a.from ?? 0, b.from ?? 0);
}
