/**
 * Why some of a take may differ in another run:
 * - `real time`: the clock was the machine's. Only version 1 of the fingerprint heeds this, and for the whole film.
 * - `outside`: output, a message or another surface's work came when the machine let it.
 * - `late timer`: a timer ran that was set at such a moment.
 * - `stream cuts`: the network cut a stream into pieces. Text that is added piece by piece moves by a part of a pixel.
 * - `sliding text`: Chromium draws the edge of a moving layer over whatever its tile last held.
 */
export type Cause = "real time" | "outside" | "late timer" | "stream cuts" | "sliding text";

/** A time in a take that another run cannot be trusted to repeat. It lies within one span. */
export interface Unrepeatable {
  from: number;
  to: number;
  span: number;
  why: Cause;
  /** What two runs can agree on in place of pixels: where the streams were cut, or how the animations stood. */
  digest?: number;
}

/** Whether what shows in this time depends on how quick the machine was. */
export function isByChance({ why }: Unrepeatable): boolean {
  return why === "outside" || why === "late timer";
}
