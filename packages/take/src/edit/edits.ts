import type { Cue } from "@teasr/compositor";
import type { Shot, SpeedRange, Stored, Take } from "../take.ts";
import { retime, type TimeMap } from "./retime.ts";

const END_OF_TIME = 2 ** 40;
const RAMP_STEPS = 24;
const SHORTEST_RAMP_MS = 400;

/** Cuts hidden steps, and plays others at their own speed. A long fast stretch eases in and out. */
export function playStretches(take: Take): Take {
  const knots: TimeMap = [[0, 0]];
  let saved = 0;
  for (const { from, to, speed } of take.stretches) {
    const [length, played] = [to - from, (to - from) / speed];
    const steps = speed > 1 && played >= SHORTEST_RAMP_MS ? RAMP_STEPS : 1;
    for (let step = 0; step <= steps; step++) {
      const t = step / steps;
      knots.push([from + played * t + (length - played) * t * t * (3 - 2 * t), from - saved + played * t]);
    }
    saved += length - played;
  }
  return retime(take, knots);
}

export function changeSpeed(take: Take, speed: number): Take {
  return retime(take, [
    [0, 0],
    [END_OF_TIME, END_OF_TIME / speed],
  ]);
}

/** Shortens each stretch in which nothing changes or moves to `limit`. */
export function capIdle(take: Take, limit: number): Take {
  if (!limit) return take;
  const busy = [
    ...take.shots.map(({ at }) => ({ at, until: at })),
    ...take.cues,
    { at: take.duration, until: take.duration },
  ];
  const knots: TimeMap = [[0, 0]];
  let [idleFrom, saved] = [0, 0];
  for (const { at, until } of busy.sort((a, b) => a.at - b.at)) {
    if (at - idleFrom > limit) {
      knots.push([idleFrom, idleFrom - saved]);
      saved += at - idleFrom - limit;
      knots.push([at, at - saved]);
    }
    idleFrom = Math.max(idleFrom, until);
  }
  return retime(take, knots);
}

/** Speeds up each stretch that only repeats pictures already seen, as a spinner does, to last `limit`. */
export function hurryLoops(take: Take, limit: number): Take {
  if (!limit) return take;
  const seen = new Set<string>();
  const news = take.shots.filter(({ picture: { hash } }) => !seen.has(hash) && seen.add(hash));
  const busy = [
    ...news.map(({ at }) => ({ at, until: at })),
    ...take.cues,
    { at: take.duration, until: take.duration },
  ];
  const stretches: SpeedRange[] = [];
  let from = 0;
  for (const { at, until } of busy.sort((a, b) => a.at - b.at)) {
    if (at - from > limit) stretches.push({ from, to: at, speed: (at - from) / limit });
    from = Math.max(from, until);
  }
  return playStretches({ ...take, stretches });
}

/** Makes the last state last at least `hold`. */
export function holdEnd(take: Take, hold: number, effectsEnd: number): Take {
  return { ...take, duration: Math.max(take.duration, Math.max(lastChange(take), hold && effectsEnd) + hold) };
}

/** Retimes the film to exactly `length`, of which the last state has at least `hold`, or half if that is less. */
export function fitLength(take: Take, length: number, hold: number): Take {
  const action = lastChange(take);
  if (action === 0) return { ...take, duration: length };
  const actionLength = Math.min((action * length) / take.duration, length - Math.min(hold, length / 2));
  return { ...changeSpeed(take, action / actionLength), duration: length };
}

/** A time at which a film stands still, and for how long. */
export interface Hold {
  at: number;
  length: number;
}

/** What begins at a hold's time comes after it. A motion that is under way by then keeps its speed. */
export function withHolds(take: Take, holds: Hold[]): Take {
  let sum = 0;
  const knots = holds.flatMap(({ at, length }): TimeMap => {
    sum += length;
    return [
      [at - 2e-6, at - 2e-6 + sum - length],
      [at - 1e-6, at - 1e-6 + sum],
    ];
  });
  const held = retime(take, [[0, 0], ...knots]);
  const cues = held.cues.map((cue, index) => ({
    ...cue,
    until: cue.at + (take.cues[index] as Cue).until - (take.cues[index] as Cue).at,
  }));
  return holds.length > 0 ? { ...held, cues } : take;
}

export function prepend(take: Take, picture: Stored, duration: number): Take {
  const later = retime(take, [[0, duration]]);
  return {
    ...later,
    cues: [{ kind: "card", at: 0, until: duration }, ...later.cues],
    shots: [{ at: 0, picture }, ...later.shots],
  };
}

export function append(take: Take, picture: Stored, duration: number): Take {
  const cues: Cue[] = [...take.cues, { kind: "card", at: take.duration, until: take.duration + duration }];
  return { ...take, cues, shots: [...take.shots, { at: take.duration, picture }], duration: take.duration + duration };
}

/** Drops shots that are replaced at once or change nothing, and holds back those that come within `interval`. */
export function limitRate(take: Take, interval: number): Take {
  const shots: Shot[] = [];
  for (const shot of take.shots) {
    if (shots.length > 0 && shot.at <= (shots.at(-1) as Shot).at + 1e-6) {
      const { at } = shots.pop() as Shot;
      if (shots.at(-1)?.picture.hash !== shot.picture.hash) shots.push({ ...shot, at });
      continue;
    }
    const last = shots.at(-1);
    if (last?.picture.hash === shot.picture.hash) continue;
    shots.push({ ...shot, at: !last ? 0 : shot.at < last.at + interval - 0.5 ? last.at + interval : shot.at });
  }
  return { ...take, shots, duration: Math.max(take.duration, (shots.at(-1)?.at ?? 0) + interval) };
}

function lastChange({ shots, cues }: Take): number {
  return cues.reduce((latest, cue) => Math.max(latest, cue.until), shots.at(-1)?.at ?? 0);
}
