import { createHash } from "node:crypto";
import { isCells, needsBrowser, type Scene } from "@teasr/config";
import type { Bitmap } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import { cropped, isByChance, type Moment, type Span, type Stored, type Take } from "@teasr/take";
import type { MomentSample } from "./appearances.ts";
import type { FreshnessInput } from "./input.ts";
import { LineParser } from "./nodes/line.ts";
import { digestOf, type PictureContent } from "./nodes/node.ts";
import { pageContent } from "./nodes/page.ts";
import { PixelReader } from "./nodes/pixels.ts";
import { ScreenReader } from "./nodes/screen.ts";
import { morePatterns } from "./nodes/varying.ts";
import { maskOf } from "./settings.ts";
import type { SpanDigests } from "./summary.ts";

/** A still is read with this many of the moments before it, which tell what in it moves by itself. */
const MOST_PAST = 200;
/** Pictures that follow one another faster than this are read only now and then. */
const [BRIEF_MS, THINNED_MS] = [60, 100];
/** Each picture is read several times. In a film with more than these, keeping them would cost too much memory. */
const MOST_KEPT = { cells: 300, page: 40, pixels: 0 };

const DECODED_AT_ONCE = 4;

type ExactDigests = Pick<SpanDigests, "pictures" | "times">;

/** How pictures are read: by which version's rules, and whether with the patterns and selectors of `ignore`. */
export interface Reading {
  version: 2 | 3;
  heedsRules: boolean;
}

interface SectionSpan extends Span {
  /** Whether what it shows depends on how quick the machine was. */
  isRealTime?: boolean;
  /** A digest of where the network had cut its page's streams by its end. */
  cuts?: number;
}

/**
 * One film or still of one scene, as it has just been captured. A file's fingerprint has an entry for each section that
 * it shows. Times are those of the edited film.
 */
export class Section {
  readonly scene: Scene;
  readonly surface: "cells" | "page" | "pixels";
  readonly spans: SectionSpan[];
  readonly end: number;
  private readonly moments: Moment[];
  private readonly digests: Partial<Record<Reading["version"], Promise<ExactDigests[]>>> = {};
  private readonly screens: ScreenReader;

  /** `edited` is the take as the film shows it. With `still`, the section is that picture alone. */
  constructor(
    readonly captured: FreshnessInput,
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
    const all = withRealTimeSpread(spansOf(edited), scene.type === "terminal");
    const last = still?.span ?? all.length - 2;
    this.end = all[last + 1]?.at ?? edited.duration;
    this.spans = all.slice(0, last + 1);
    const moments = (edited.moments ?? []).filter(({ span }) => span <= last);
    const past = this.surface === "cells" || !this.spans.at(-1)?.isSettled ? moments.slice(-MOST_PAST) : [];
    // A still may show more than the last moment did, as of a whole page. That must not pass for a stream.
    const own = still && {
      at: this.end,
      span: last,
      isAnswer: !this.spans.at(-1)?.isRealTime || this.surface === "cells",
      picture: still,
      outline: still.outline,
    };
    this.moments = own ? [...past, own] : moments;
  }

  /** The digests of each span's pictures and times. A still has one. */
  exact(version: Reading["version"]): Promise<ExactDigests[]> {
    this.digests[version] ??= this.findExact(version);
    return this.digests[version];
  }

  private async findExact(version: Reading["version"]): Promise<ExactDigests[]> {
    const known = new Map<string, number>();
    const learn = async (picture: Stored): Promise<void> => {
      if (known.has(picture.hash)) return;
      known.set(picture.hash, 0);
      // Version 2 goes by the bytes of a screenshot, which a frame from a display does not have. A still is always one.
      const isByPixels = version === 3 && this.surface === "page" && picture.span === undefined;
      const exact =
        picture.kind === "cells"
          ? this.screens.exact(picture)
          : isByPixels
            ? await this.captured.spool.pixelHash(picture)
            : picture.hash;
      known.set(picture.hash, createHash("sha1").update(exact).digest().readUInt32BE());
    };
    const digestFor = (picture: Stored): number => known.get(picture.hash) as number;
    if (this.still) await learn(this.still);
    if (this.still) return [{ pictures: digestFor(this.still), times: 0 }];
    const { shots, spans = [], unrepeatable = [], duration } = this.captured.take;
    const sliding = new Map(
      unrepeatable.flatMap(({ why, span, from, digest }) =>
        why === "sliding text" ? [[`${span} ${from}`, digest]] : [],
      ),
    );
    for (let from = 0; from < shots.length; from += DECODED_AT_ONCE) {
      await breathe(this.captured.signal);
      await Promise.all(shots.slice(from, from + DECODED_AT_ONCE).map(({ picture }) => learn(picture)));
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
        [pictures, times] = [digestOf(pictures, last), digestOf(times, wholeMs(since - from))];
      });
      // A terminal's times are set by the script, which is among the settings, or else are real and never repeat.
      return {
        pictures,
        times: this.scene.type === "terminal" || own.length === 0 ? 0 : digestOf(times, wholeMs(to - from)),
      };
    });
  }

  async samples({ heedsRules, version }: Reading): Promise<MomentSample[]> {
    const { spans, moments, end, captured } = this;
    const more = version === 3 ? morePatterns(this.surface === "cells" ? maskOf(this.scene) : undefined) : [];
    const [lines, pixels] = [new LineParser(heedsRules ? this.scene.ignore.patterns : [], more), new PixelReader()];
    const samples: MomentSample[] = [];
    let isAnswer = false;
    for (const [index, moment] of moments.entries()) {
      const { at, span, picture, outline, blur = 0 } = moment;
      const next = moments[index + 1];
      const ended = spans.slice(span, next?.span);
      const alwaysCounts = !next || (!this.still && ended.some(({ endsOnSnapshot }) => endsOnSnapshot));
      const length = (next?.at ?? end) - at;
      const interval = this.surface === "pixels" ? 2 * THINNED_MS : THINNED_MS;
      const isBrief =
        length < (this.surface === "pixels" ? interval : BRIEF_MS) && at - (samples.at(-1)?.at ?? -interval) < interval;
      isAnswer ||= moment.isAnswer;
      if (!alwaysCounts && (length <= 0 || (isBrief && !ended.some(({ isSettled }) => isSettled)))) continue;
      const decoded = this.surface === "pixels" && picture && pixels.content(await this.decode(picture));
      let kept: PictureContent | undefined;
      const readAnew = (): PictureContent => {
        if (outline) return pageContent(captured.spool.outline(outline), picture, lines, heedsRules, version);
        return (
          decoded || (picture?.kind === "cells" ? this.screens.content(picture, lines) : { trees: [], ignored: 0 })
        );
      };
      const read = (): PictureContent => {
        const content = kept ?? readAnew();
        if (moments.length <= MOST_KEPT[this.surface]) kept = content;
        return content;
      };
      const { isRealTime = false, step } = spans[span] as SectionSpan;
      const isSettled = ended.some((own) => own.isSettled);
      const isInWait = step?.type === "wait";
      const isMidStep = index > 0 && next?.span === span && !alwaysCounts;
      const isPassing = isMidStep && isRealTime && this.outrunsOutlines(step?.type);
      samples.push({ ...moment, blur, isAnswer, isRealTime, isInWait, isPassing, isSettled, alwaysCounts, read });
      isAnswer = false;
    }
    return samples;
  }

  /** Whether a page in real time may go through states in such a step that no outline catches: as it is typed in, or as it leaves. */
  private outrunsOutlines(type = "wait"): boolean {
    const { scene, surface } = this;
    const hasRealClock = "clock" in scene && scene.clock === "real";
    return surface === "page" && (type === "type" || (hasRealClock && !type.startsWith("wait")));
  }

  async decode(picture: Stored): Promise<Bitmap> {
    return cropped(await this.captured.spool.view(picture), picture);
  }
}

function spansOf({ spans = [{ at: 0 }], unrepeatable = [] }: Take): SectionSpan[] {
  const all: SectionSpan[] = spans.map((span) => ({ ...span }));
  for (const one of unrepeatable) {
    const span = all[one.span];
    if (span && isByChance(one)) span.isRealTime = true;
    if (span && one.why === "stream cuts") span.cuts = one.digest;
  }
  return all;
}

/** The offset keeps times off the half, where floating-point error would round them by where their span began. */
function wholeMs(ms: number): number {
  return Math.round(ms + 0.013);
}

/**
 * Extends real time to the next span if a span ends with something under way. With `spreadsBack` it extends to earlier
 * spans too, since a terminal's program may have printed by itself there, and been taken to answer the input.
 */
function withRealTimeSpread(spans: SectionSpan[], spreadsBack: boolean): SectionSpan[] {
  const all = spans.map((span) => ({ ...span }));
  all.forEach((span, index) => {
    span.isRealTime ||= all[index - 1]?.isRealTime && !all[index - 1]?.isSettled;
  });
  for (let index = all.length - 2; spreadsBack && index >= 0; index--)
    (all[index] as SectionSpan).isRealTime ||= all[index + 1]?.isRealTime && !all[index]?.isSettled;
  return all;
}
