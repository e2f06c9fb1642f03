import { LIMITS, type Timing } from "@teasr/config";
import type { Stored, Take } from "../take.ts";
import {
  append,
  capIdle,
  changeSpeed,
  fitLength,
  holdEnd,
  hurryLoops,
  limitRate,
  playStretches,
  prepend,
} from "./edits.ts";

export interface Cards {
  intro?: { picture: Stored; duration: number };
  outro?: { picture: Stored; duration: number };
}

/** Turns what happened into what the film shows. Only times change, so no picture is read. `effectsEnd` says when the camera and overlays come to rest. */
export function editTake(
  raw: Take,
  timing: Timing,
  { intro, outro }: Cards = {},
  effectsEnd = (_: Take): number => 0,
): Take {
  const { playback, idleLimit, length, outroHold, fps } = timing;
  const cardTime = (intro?.duration ?? 0) + (outro?.duration ?? 0);
  if (length !== undefined && length <= cardTime) {
    throw new Error(
      `"seconds" leaves no time beside the title cards, which take ${cardTime / 1000} s. Raise it, or shorten them.`,
    );
  }
  let take = limitRate(changeSpeed(playStretches(raw), playback), 0);
  take = capIdle(timing.loopsAreIdle ? hurryLoops(take, idleLimit) : take, idleLimit);
  if (length !== undefined) take = fitLength(take, length - cardTime, outroHold);
  take = limitRate(take, 1000 / fps);
  if (length === undefined) take = holdEnd(take, outroHold, effectsEnd(take));
  if (intro?.duration) take = prepend(take, intro.picture, intro.duration);
  if (outro?.duration) take = append(take, outro.picture, outro.duration);
  if (take.duration > LIMITS.filmMs + 60_000)
    throw new Error('the film is over the limit of an hour. Raise "playback", or set "seconds".');
  return take;
}

export interface Clip {
  picture: Stored;
  duration: number;
}

export function clipsOf({ shots, duration }: Take): Clip[] {
  return shots.map(({ at, picture }, index) => ({ picture, duration: (shots[index + 1]?.at ?? duration) - at }));
}

/** The stretches of a film in the order that they play, given where its loop starts. */
export function loopOrder(duration: number, offset: Timing["loopOffset"]): [from: number, to: number][] {
  const start = (typeof offset === "object" ? offset.fraction * duration : (offset ?? 0)) % duration;
  return start
    ? [
        [start, duration],
        [0, start],
      ]
    : [[0, duration]];
}

/** Returns a function that is given each item's duration in turn, and says how much of it lies in the stretch. */
export function trimmer([from, to]: [number, number]): (duration: number) => number {
  let time = 0;
  return (duration) => {
    time += duration;
    return Math.min(time, to) - Math.max(time - duration, from);
  };
}
