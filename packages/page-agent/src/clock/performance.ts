import { patchMethod, patchProperty } from "../patch.ts";
import type { Timers } from "./timers.ts";

// Pages take a time of 0 for "not started". This one is lost in any sum, so it moves nothing that is drawn.
const EARLIEST = 2 ** -60;

/** Makes `performance.now` read the timers' time, and returns that reader. */
export function installPerformance(timers: Timers, origin: () => number): () => number {
  let reads = { at: 0, count: 0 };
  // A loop that spins until the time has moved would never end, so after very many reads it does move.
  const now = (): number => {
    if (reads.at !== timers.now) reads = { at: timers.now, count: 0 };
    if (++reads.count > 200_000) reads = { at: ++timers.now, count: 199_000 };
    // The Motion library draws at most once for each value of the time, so that must differ just after a frame.
    return timers.now + (timers.framedAt === timers.now ? 1e-4 : EARLIEST);
  };
  patchMethod(Performance.prototype, "now", now);
  patchProperty(Performance.prototype, "timeOrigin", origin);
  patchMethod(Performance.prototype, "toJSON", (call) => ({ ...(call() as object), timeOrigin: origin() }));
  patchMethod(Performance.prototype, "mark", (call, _self, args) => {
    if (args.length > 0 && typeof (args[1] ?? {}) === "object") args[1] = { startTime: now(), ...(args[1] as object) };
    return call();
  });
  patchMethod(Performance.prototype, "measure", (call, _self, args) => {
    const options = typeof args[1] === "string" ? { start: args[1] } : (args[1] ?? { start: 0 });
    const hasEnd = args[2] !== undefined || typeof options !== "object" || "end" in options || "duration" in options;
    if (args.length > 0 && !hasEnd) args[1] = { ...options, end: now() };
    return call();
  });
  const stamps = new WeakMap<Event, number>();
  patchProperty(Event.prototype, "timeStamp", (event) => {
    if (!stamps.has(event)) stamps.set(event, timers.now + EARLIEST);
    return stamps.get(event);
  });
  return now;
}
