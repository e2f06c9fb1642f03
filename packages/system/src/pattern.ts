import { createContext, Script } from "node:vm";

const LONGEST_MS = 2000;

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** Runs `work`, which uses a regular expression from the config. */
export function withPatternLimit<Result>(pattern: RegExp, work: () => Result): Result {
  return forEachPattern([pattern], work)[0] as Result;
}

/** Only a script can be stopped while it backtracks. Each such script starts a thread, so one serves all the patterns. */
export function forEachPattern<Result>(patterns: RegExp[], work: (pattern: RegExp) => Result): Result[] {
  const results: Result[] = [];
  runner ??= { script: new Script("work()"), context: createContext({}) };
  runner.context.work = () => {
    for (const pattern of patterns.slice(results.length)) results.push(work(pattern));
  };
  while (results.length < patterns.length) {
    const first = results.length;
    try {
      runner.script.runInContext(runner.context, { timeout: LONGEST_MS });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      // A later pattern has had only a part of the time, and starts afresh.
      if (results.length === first)
        throw new Error(
          `the pattern /${patterns[first]?.source}/ took over ${LONGEST_MS / 1000} s to match. Remove nested repeats such as (a+)+.`,
        );
    }
  }
  return results;
}

/** Whether `shown` has a step's `text`, or matches its `pattern`. */
export function shows(shown: string, { text, pattern }: { text?: string; pattern?: RegExp }): boolean {
  return pattern ? withPatternLimit(pattern, () => pattern.test(shown)) : shown.includes(text ?? "");
}

/** A regular expression's source that matches exactly `text`. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
