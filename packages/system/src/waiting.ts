/** Settles as `work` does, or rejects as soon as `signal` aborts. */
export function abortable<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout;
  const slept = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, Math.max(0, ms));
  });
  return signal ? abortable(slept, signal).finally(() => clearTimeout(timer)) : slept;
}

/** Tolerates lateness alone: undefined if `work` takes longer than `ms`. An error is passed on. */
export function unlessLate<Result>(ms: number, work: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), ms);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Tolerates nothing: if `work` takes longer than `ms`, it rejects with `complaint`. Use it for what guards a secret. */
export async function within<Result>(ms: number, work: Promise<Result>, complaint: string): Promise<Result> {
  const done = await unlessLate(
    ms,
    work.then((result) => ({ result })),
  );
  if (!done) throw new Error(complaint);
  return done.result;
}

/** Tolerates lateness and errors. Use it to clean up, to explain a failure, or where undefined leads to the safe choice. */
export function bestEffort<Result>(ms: number, work: Promise<Result>): Promise<Result | undefined> {
  return unlessLate(ms, work).catch(() => undefined);
}

const BREATH_MS = 20;
let breathedAt = 0;

/** To be awaited in a long loop that never waits, so that signals and timers get their turn. */
export async function breathe(signal?: AbortSignal): Promise<void> {
  if (performance.now() - breathedAt > BREATH_MS) {
    await new Promise(setImmediate);
    breathedAt = performance.now();
  }
  signal?.throwIfAborted();
}
