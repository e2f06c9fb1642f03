import { createHash } from "node:crypto";
import { isCells, needsBrowser, type Scene } from "@teasr/config";
import { decodeImage } from "@teasr/encoder";
import { type Bitmap, crop } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import { isByChance, type Moment, type Span, type Stored, type Take } from "@teasr/take";
import type { CapturedScene } from "./captured.ts";
import type { Stretch } from "./evidence.ts";
import type { Sight } from "./history.ts";
import { Lines } from "./marks/line.ts";
import { digestOf, type Marks } from "./marks/mark.ts";
import { pageMarks } from "./marks/page.ts";
import { PixelReader } from "./marks/pixels.ts";
import { ScreenReader } from "./marks/screen.ts";

/** A still's past tells what in it moves. */
const MOST_PAST = 200;
/** Pictures that follow one another faster than this are read only now and then. */
const [BRIEF_MS, THINNED_MS] = [60, 100];
/** Each picture is read several times. In a film with more than these, keeping them would cost too much memory. */
const MOST_KEPT = { cells: 300, page: 40, pixels: 0 };

type Exact = Pick<Stretch, "pictures" | "times">;

interface JudgedSpan extends Span {
  /** Whether what it shows depends on how quick the machine was. */
  isReal?: boolean;
  /** A digest of where the network had cut its page's streams by its end. */
  cuts?: number;
}

/** One film or still of one scene, as it has just been captured. Times are the film's. */
export class Subject {
  readonly scene: Scene;
  readonly surface: "cells" | "page" | "pixels";
  readonly spans: JudgedSpan[];
  readonly end: number;
  private readonly moments: Moment[];
  private digests: Promise<Exact[]> | undefined;
  private readonly screens: ScreenReader;

  /** `edited` is the take as the film shows it. With `still`, the subject is that picture alone. */
  constructor(
    readonly captured: CapturedScene,
    edited: Take,
    readonly still?: Stored,
  ) {
    const { scene, spool } = captured;
    this.scene = scene;
    this.surface = isCells(scene) ? "cells" : needsBrowser(scene) ? "page" : "pixels";
    this.screens = new ScreenReader(
      spool,
      scene.title === undefined && ["window", "browser"].includes(scene.look.frame),
    );
    const all = withSpreadChance(spansOf(edited), scene.type === "terminal");
    const last = still?.span ?? all.length - 2;
    this.end = all[last + 1]?.at ?? edited.duration;
    this.spans = all.slice(0, last + 1);
    const moments = (edited.moments ?? []).filter(({ span }) => span <= last);
    const past = this.surface === "cells" || !this.spans.at(-1)?.isSettled ? moments.slice(-MOST_PAST) : [];
    // A still that has grown, or is of a whole page, shows more than the last moment did. None of that is news.
    const own = still && {
      at: this.end,
      span: last,
      isAnswer: !this.spans.at(-1)?.isReal || this.surface === "cells",
      picture: still,
      outline: still.outline,
    };
    this.moments = own ? [...past, own] : moments;
  }

  /** The digests of each span's pictures and times. A still has one. */
  exact(): Promise<Exact[]> {
    this.digests ??= this.findExact();
    return this.digests;
  }

  private async findExact(): Promise<Exact[]> {
    const known = new Map<string, number>();
    const digestFor = (picture: Stored): number => {
      const exact = (): string => (picture.kind === "cells" ? this.screens.exact(picture) : picture.hash);
      if (!known.has(picture.hash)) known.set(picture.hash, createHash("sha1").update(exact()).digest().readUInt32BE());
      return known.get(picture.hash) as number;
    };
    if (this.still) return [{ pictures: digestFor(this.still), times: 0 }];
    const { shots, spans = [], unrepeatable = [], duration } = this.captured.take;
    const sliding = new Map(
      unrepeatable.flatMap(({ why, span, from, digest }) =>
        why === "sliding text" ? [[`${span} ${from}`, digest]] : [],
      ),
    );
    for (const { picture } of shots) {
      await breathe(this.captured.signal);
      digestFor(picture);
    }
    let next = 0;
    return this.spans.map(({ endsOnSnapshot }, index) => {
      const [from, to] = [spans[index]?.at ?? 0, spans[index + 1]?.at ?? duration];
      const start = Math.max(0, next - 1);
      while (next < shots.length && (shots[next]?.span ?? 0) <= index) next++;
      const own = spans[index]?.step?.hidden ? [] : shots.slice(start, next);
      const isKept = endsOnSnapshot || index === this.spans.length - 1;
      let [pictures, times, last] = [0, 0, -1];
      own.forEach(({ at, span, picture }, place) => {
        const [since, until] = [Math.max(at, from), own[place + 1]?.at ?? to];
        const digest = sliding.get(`${span} ${at}`) ?? digestFor(picture);
        // Whether a picture is taken and then replaced in the same instant is a race, and no viewer sees it.
        if ((until <= since && !(isKept && place === own.length - 1)) || digest === last) return;
        last = digest;
        [pictures, times] = [digestOf(pictures, last), digestOf(times, whole(since - from))];
      });
      // A terminal's times are the script's own, or else real.
      return {
        pictures,
        times: this.scene.type === "terminal" || own.length === 0 ? 0 : digestOf(times, whole(to - from)),
      };
    });
  }

  /** `heedsRules` is false to read them as if `ignore` had no patterns or selectors. */
  async sights(heedsRules: boolean): Promise<(Sight & { moment: Moment })[]> {
    const { spans, moments, end, captured } = this;
    const [lines, pixels] = [new Lines(heedsRules ? this.scene.ignore.patterns : []), new PixelReader()];
    const sights: (Sight & { moment: Moment })[] = [];
    let isAnswer = false;
    for (const [index, moment] of moments.entries()) {
      const { at, span, picture, outline, blur = 0 } = moment;
      const next = moments[index + 1];
      const ended = spans.slice(span, next?.span);
      const isFixed = !next || (!this.still && ended.some(({ endsOnSnapshot }) => endsOnSnapshot));
      const length = (next?.at ?? end) - at;
      const interval = this.surface === "pixels" ? 2 * THINNED_MS : THINNED_MS;
      const isBrief =
        length < (this.surface === "pixels" ? interval : BRIEF_MS) && at - (sights.at(-1)?.at ?? -interval) < interval;
      isAnswer ||= moment.isAnswer;
      if (!isFixed && (length <= 0 || (isBrief && !ended.some(({ isSettled }) => isSettled)))) continue;
      const decoded = this.surface === "pixels" && picture && pixels.marks(await this.decode(picture));
      let kept: Marks | undefined;
      const readAnew = (): Marks => {
        if (outline) return pageMarks(captured.spool.outline(outline), picture, lines, heedsRules);
        return decoded || (picture?.kind === "cells" ? this.screens.marks(picture, lines) : { trees: [], ignored: 0 });
      };
      const read = (): Marks => {
        const marks = kept ?? readAnew();
        if (moments.length <= MOST_KEPT[this.surface]) kept = marks;
        return marks;
      };
      const { isReal = false, step } = spans[span] as JudgedSpan;
      const isSettled = ended.some((own) => own.isSettled);
      sights.push({
        at,
        blur,
        span,
        isAnswer,
        isReal,
        isInWait: step?.type === "wait",
        isSettled,
        isFixed,
        read,
        moment,
      });
      isAnswer = false;
    }
    return sights;
  }

  async decode(picture: Stored): Promise<Bitmap> {
    const bitmap = await decodeImage(this.captured.spool.bytes(picture));
    return picture.crop ? crop(bitmap, picture.crop) : bitmap;
  }
}

function spansOf({ spans = [{ at: 0 }], unrepeatable = [] }: Take): JudgedSpan[] {
  const all: JudgedSpan[] = spans.map((span) => ({ ...span }));
  for (const one of unrepeatable) {
    const span = all[one.span];
    if (span && isByChance(one)) span.isReal = true;
    if (span && one.why === "stream cuts") span.cuts = one.digest;
  }
  return all;
}

/** Sums of thirds of a millisecond must not round differently for where the span began. */
function whole(ms: number): number {
  return Math.round(ms + 0.013);
}

/**
 * What moves at the end of a real span goes on into the next. A terminal's program that has once printed by itself may
 * have done so earlier too, unseen within an answer.
 */
function withSpreadChance(spans: JudgedSpan[], spreadsBack: boolean): JudgedSpan[] {
  const all = spans.map((span) => ({ ...span }));
  all.forEach((span, index) => {
    span.isReal ||= all[index - 1]?.isReal && !all[index - 1]?.isSettled;
  });
  for (let index = all.length - 2; spreadsBack && index >= 0; index--)
    (all[index] as JudgedSpan).isReal ||= all[index + 1]?.isReal && !all[index]?.isSettled;
  return all;
}
