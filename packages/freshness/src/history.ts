import { breathe } from "@teasr/system";
import { type Mark, type Marks, type Token, walk } from "./marks/mark.ts";

/** Half a second, less what sampling may cut off. */
export const STILL_MS = 450;
const GLIMPSE_MS = 60;
const MOST_GLIMPSES = 4000;
/** A number that is replaced at least this often is a counter, and a symbol a spinner or a bar. */
const [COUNTER_MS, SPINNER_MS] = [2500, 300];
const BLINK_MS = 1500;
/** How far behind a stream may be in another run, when the script cuts it off. */
export const LAG_MS = 1500;

/** One picture in a row of them. */
export interface Sight {
  at: number;
  blur: number;
  span: number;
  isAnswer: boolean;
  /** Whether its span is real time, and whether it is a `wait`. */
  isReal: boolean;
  isInWait: boolean;
  /** Whether it is the last of a span that ends with nothing under way. */
  isSettled: boolean;
  /** Whether it counts however briefly it shows: a snapshot, or the film's last. */
  isFixed: boolean;
  read(): Marks;
}

/** One unbroken showing of a mark. */
export interface Life {
  mark: Mark;
  place: number;
  /** Indexes of sights, with both ends. */
  first: number;
  last: number;
  from: number;
  to: number;
  /** `held` stood still or counts, `late` came by itself just before the script cut it off, and `moving` is a passing value. */
  grade?: "held" | "late" | "moving";
  /** Whether something else took its place, by itself and in real time. */
  isEdited?: boolean;
  /** Whether it was well inside the picture when it came and when it went. */
  isInner: [boolean, boolean];
  /** The number or symbol whose place it took. */
  after?: { values: number[]; byItself: number; lives: Life[] };
}

/** Follows every mark through a row of pictures, to tell what stands still from what moves by itself. */
export class History {
  /** The places where one group gave way to another, by itself and in real time. */
  readonly editedPlaces = new Set<number>();
  /** The ids of marks that went and came back by themselves. */
  readonly blinking = new Set<number>();
  private readonly lives = new Map<number, Life[]>();
  private glimpses: Life[] = [];
  private readonly turnedAt = new Map<number, number>();
  private readonly wentAt = new Map<number, number>();
  /** The times at which new words came by themselves. */
  private readonly news: number[] = [];

  static async of(sights: Sight[], end: number, signal: AbortSignal): Promise<History> {
    const history = new History(sights, end, signal);
    await history.follow();
    return history;
  }

  private constructor(
    readonly sights: Sight[],
    readonly end: number,
    readonly signal: AbortSignal,
  ) {}

  private async follow(): Promise<void> {
    const { sights, end, signal } = this;
    let alive = new Map<number, Life>();
    for (const [index, sight] of sights.entries()) {
      await breathe(signal);
      const [now, born] = [new Map<number, Life>(), [] as Life[]];
      walk(sight.read().trees, (mark, place) => {
        if (mark.reach === 0 || now.has(mark.id)) return;
        const isInner = mark.reach === 2;
        const life = alive.get(mark.id) ?? {
          mark,
          place,
          first: index,
          last: index,
          from: sight.at,
          to: end,
          isInner: [isInner, isInner],
        };
        if (life.first === index) born.push(life);
        [life.place, life.last, life.isInner[1]] = [place, index, isInner];
        if (mark.reach >= life.mark.reach) life.mark = mark;
        now.set(mark.id, life);
      });
      const gone = [...alive.values()].filter(({ last }) => last < index);
      for (const life of gone) life.to = sight.at + sight.blur;
      this.relate(gone, born, sight);
      for (const life of gone) this.close(life);
      alive = now;
    }
    for (const life of alive.values()) this.close(life);
  }

  lifeAt({ id }: Mark, index: number): Life | undefined {
    return this.lives.get(id)?.findLast(({ first, last }) => first <= index && index <= last);
  }

  /** The lives that were too short to be held, or were moving, with the longest first. */
  passing(): Life[] {
    const moving = [...this.lives.values()].flat().filter(({ grade }) => grade === "moving");
    return [...new Set([...this.glimpses, ...moving])].sort((a, b) => b.to - b.from - (a.to - a.from));
  }

  /** All lives that lasted until `time` or later. */
  recent(time: number): Life[] {
    return [...this.glimpses, ...[...this.lives.values()].flat()].filter(({ to }) => to >= time);
  }

  /** Finds, for each mark that has come, the one whose place it took. */
  private relate(gone: Life[], born: Life[], { at, isAnswer, isReal }: Sight): void {
    const byPlace = new Map<number, Life[]>();
    for (const life of gone) (byPlace.get(life.place) ?? byPlace.set(life.place, []).get(life.place))?.push(life);
    if (!isAnswer && born.some(({ mark, first }) => mark.kind === "word" && first > 0)) this.news.push(at);
    for (const life of born) {
      const { mark } = life;
      if (!isAnswer && at - (this.wentAt.get(mark.id) ?? Number.NEGATIVE_INFINITY) <= BLINK_MS)
        this.blinking.add(mark.id);
      if (mark.kind === "tint") continue;
      const rivals = byPlace.get(life.place) ?? [];
      if (mark.parts.length > 0) {
        for (const old of isReal && !isAnswer ? rivals : []) old.isEdited = true;
        if (isReal && !isAnswer && rivals.length > 0 && mark.kind === "group") this.editedPlaces.add(life.place);
        continue;
      }
      const alike = rivals.filter(
        ({ mark: own }) => own.parts.length === 0 && (own.kind === "word") === (mark.kind === "word"),
      );
      const old =
        alike.find((one) => overlap(one.mark, mark) > 0) ?? alike.find((one) => overlap(one.mark, mark) === 0);
      if (!old) continue;
      const text = (old.mark as Token).text;
      if (mark.kind !== "word") this.chain(old, life, isAnswer);
      else if (!isAnswer && text && (mark as Token).text.length > text.length && (mark as Token).text.startsWith(text))
        old.grade = "moving";
    }
    if (this.wentAt.size > 10 * MOST_GLIMPSES) this.wentAt.clear();
    if (!isAnswer) for (const { mark } of gone) this.wentAt.set(mark.id, at);
  }

  private chain(old: Life, fresh: Life, isAnswer: boolean): void {
    if (old.to - old.from > COUNTER_MS) return;
    const { values = [], byItself = 0, lives = [] } = old.after ?? {};
    old.after = undefined;
    const after = {
      values: [...values.slice(-3), old.to - old.from],
      byItself: byItself + Number(!isAnswer),
      lives: [...lives.slice(-1), old],
    };
    fresh.after = after;
    if (!turns(fresh)) return;
    for (const life of after.lives) this.keep(life, "moving");
    // A spinner keeps its colour, and the mark that ends it has another.
    const [earlier, last, own] = [...after.lives, fresh].map(({ mark }) => (mark as Token).style);
    if (earlier === last && last !== own) fresh.after = undefined;
    else this.turnedAt.set(fresh.place, fresh.from);
  }

  private close(life: Life): void {
    const grade = life.grade ?? this.gradeOf(life);
    if (grade) this.keep(life, grade);
    else if (life.to - life.from >= GLIMPSE_MS && this.glimpses.push(life) > 2 * MOST_GLIMPSES)
      this.glimpses = this.glimpses.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, MOST_GLIMPSES);
  }

  private keep(life: Life, grade: Life["grade"]): void {
    const own = this.lives.get(life.mark.id) ?? [];
    if (!own.slice(-4).includes(life)) own.push(life);
    this.lives.set(life.mark.id, own);
    life.grade = grade;
  }

  private gradeOf(life: Life): Life["grade"] {
    const { first, last, from, to } = life;
    if (turns(life) && !this.hasStopped(life)) return "moving";
    const born = this.sights[first] as Sight;
    const fixed = this.sights.slice(first, last + 1).findLast(({ isFixed }) => isFixed);
    const isCut = fixed && !fixed.isSettled && first > 0 && !born.isAnswer;
    const isStreaming =
      isCut && this.news.filter((at) => at > to - 1000).length >= 4 && (this.news.at(-1) ?? 0) > to - 300;
    if (isStreaming && to - from < LAG_MS) return "late";
    if (to - from >= STILL_MS) return "held";
    if (life.mark.kind === "tint") return undefined;
    // In a row of dots, one may rest for a moment while the others turn.
    if (isCut && life.mark.kind === "symbol" && (this.turnedAt.get(life.place) ?? -STILL_MS) >= from) return "moving";
    return fixed && (isCut && born.isInWait ? "late" : "held");
  }

  /** Whether the last value of a counter or a spinner came to rest before the script did anything. */
  private hasStopped({ first, last, from, to, after }: Life): boolean {
    const enough = Math.max(STILL_MS, 2.5 * Math.max(...(after?.values ?? [])));
    for (let index = first; index <= last; index++) {
      const { at, isAnswer, isSettled } = this.sights[index] as Sight;
      if (at - from >= enough) return true;
      if (isAnswer) return false;
      if (isSettled) return true;
    }
    return to - from >= enough;
  }
}

/** Whether it is one of a row of values that follow one another by themselves. */
function turns({ mark, after }: Life): boolean {
  if (!after || after.byItself < 2) return false;
  const usual = after.values.toSorted((a, b) => a - b)[Math.floor((after.values.length - 1) / 2)] ?? 0;
  return mark.kind === "number" || usual <= SPINNER_MS;
}

/** How many characters two tokens share. 0 is for neighbours, and for marks that have no extent. */
function overlap(a: Partial<Token>, b: Partial<Token>): number {
  return Math.min(a.to ?? 0, b.to ?? 0) - Math.max(a.from ?? 0, b.from ?? 0);
}
