import { intersect, isEmpty, type Rect, union } from "@teasr/encoder/frame";
import type { ActionTarget, Cue, CueOf } from "./cues.ts";
import { inset } from "./figures.ts";

/** What changes within this long of an action is framed with it from the start. */
export const PROMPT_MS = 700;
const LABEL_ROOM = 80;

/** One action, or what came of it later, with all that must be in view for it. */
export interface Beat extends ActionTarget {
  kind: "beat";
  at: number;
  until: number;
  box: Rect;
  factor: number;
  /** Whether the step chose the factor, which then holds until something changes outside the view. */
  isChosen?: boolean;
  /** Whether it is a later result of an earlier action, and so is no reason to zoom in. */
  isSequel?: boolean;
  /** All that it changed, and when it last did. */
  result?: { box: Rect; at: number };
}

/** Joins actions with their changes. The cues that move the camera by themselves stay among them. */
export function beatsOf(cues: Cue[], factor: number): (Beat | CueOf<"zoom" | "card" | "scroll" | "transition">)[] {
  const all: ReturnType<typeof beatsOf> = [];
  for (const cue of cues) {
    const last = all.at(-1);
    const beat = last?.kind === "beat" ? last : undefined;
    const isPrompt = beat && cue.at <= beat.until + PROMPT_MS;
    const times = { kind: "beat", at: cue.at, until: cue.until } as const;
    const sequel = beat && {
      ...beat,
      ...times,
      box: subjectOf(beat),
      result: undefined,
      isChosen: false,
      isSequel: true,
    };
    if (cue.kind === "zoom" || cue.kind === "card" || cue.kind === "scroll" || cue.kind === "transition") all.push(cue);
    else if (cue.kind === "focus") {
      const [point, isChosen] = [{ ...cue.point, width: 1, height: 1 }, cue.factor !== undefined];
      const subject = isChosen ? { box: point } : { box: cue.box ?? point, around: cue.around };
      all.push({ ...times, ...subject, factor: cue.factor ?? factor, isChosen });
    } else if (cue.kind === "annotate" && cue.box) all.push({ ...times, box: inset(cue.box, -LABEL_ROOM), factor });
    else if (cue.kind === "click" && beat) beat.until = cue.until;
    else if (cue.kind === "key" && cue.box && factor > 1 && !cue.isShortcut && cue.label !== "\n") {
      const goesOn = isPrompt && !beat.isSequel && !beat.isChosen && !isEmpty(intersect(inset(beat.box, -2), cue.box));
      if (goesOn) Object.assign(beat, { until: cue.until, box: union(beat.box, cue.box) });
      else all.push({ ...times, box: cue.box, around: cue.around, factor });
    } else if (cue.kind === "key" && sequel) all.push({ ...sequel, box: beat.box });
    else if (cue.kind === "change" && sequel) {
      const own = isPrompt && !beat.isChosen ? beat : sequel;
      if (own === sequel) all.push(sequel);
      own.result = { box: union(own.result?.box ?? cue.box, cue.box), at: cue.at };
    }
  }
  return all;
}

export function subjectOf({ box, result }: Beat): Rect {
  return result ? union(box, result.box) : box;
}
