import type { Take } from "../take.ts";

/** Pairs of an old time and its new one, in order. Times between two pairs move in proportion. */
export type TimeMap = [old: number, fresh: number][];

export function retime(take: Take, knots: TimeMap): Take {
  const move = (time: number): number => {
    let [low, high] = [0, knots.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((knots[middle]?.[0] as number) <= time) low = middle;
      else high = middle - 1;
    }
    const [from, start] = knots[low] ?? [0, 0];
    const [to, end] = knots[low + 1] ?? [from + 1, start + 1];
    // At speed 1, only add. Dividing would let later points change the last digit, and a film encoded
    // during capture differ.
    if (Math.abs(end - start - (to - from)) < 1e-6) return start + (time - from);
    return start + ((time - from) * (end - start)) / (to - from);
  };
  const moved = <Timed extends { at: number }>(one: Timed): Timed => ({ ...one, at: move(one.at) });
  return {
    ...take,
    shots: take.shots.map(moved),
    notes: take.notes?.map((note) => ({
      ...moved(note),
      ...("until" in note && note.until !== undefined && { until: move(note.until) }),
    })),
    spans: take.spans?.map(moved),
    moments: take.moments?.map(moved),
    unrepeatable: take.unrepeatable?.map((one) => ({ ...one, from: move(one.from), to: move(one.to) })),
    cues: take.cues.map((cue) => ({ ...cue, at: move(cue.at), until: move(cue.until) })),
    stretches: [],
    duration: move(take.duration),
  };
}
