import { patchMethod, patchProperty } from "../patch.ts";
import type { Timers } from "./timers.ts";

/** Makes `Date` and date formats read `now`. */
export function installDate(now: () => number): void {
  const RealDate = Date;
  const whole = (): number => Math.floor(now());
  RealDate.now = whole;
  window.Date = new Proxy(RealDate, {
    construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [whole()], newTarget),
    apply: () => new RealDate(whole()).toString(),
  });
  RealDate.prototype.constructor = window.Date;
  const formats = Intl.DateTimeFormat.prototype;
  const format = patchProperty(
    formats,
    "format",
    (self): ((date?: Date | number) => string) =>
      (date) =>
        format.get(self)(date ?? whole()),
  );
  patchMethod(formats, "formatToParts", (call, _self, args) => {
    args[0] ??= whole();
    return call();
  });
}

/** Makes `performance.now` read the timers' time, and returns that reader. */
export function installPerformance(timers: Timers): () => number {
  let reads = { at: 0, count: 0 };
  // A loop that spins until the time has moved would never end, so after very many reads it does move.
  const now = (): number => {
    if (reads.at !== timers.now) reads = { at: timers.now, count: 0 };
    if (++reads.count > 200_000) reads = { at: ++timers.now, count: 199_000 };
    // The Motion library draws at most once for each value of the time, so that must differ just after a frame.
    return timers.now + (timers.framedAt === timers.now ? 1e-4 : 0);
  };
  performance.now = now;
  const stamps = new WeakMap<Event, number>();
  patchProperty(Event.prototype, "timeStamp", (event) => {
    if (!stamps.has(event)) stamps.set(event, timers.now);
    return stamps.get(event);
  });
  return now;
}

/** The same sequence on every run. The generator is Mulberry32, which is in the public domain. */
export function seedRandom(): void {
  let state = 0x7ea5e;
  Math.random = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}
