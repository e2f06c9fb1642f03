import { createContext, Script } from "node:vm";

const LONGEST_MS = 2000;

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** Runs `work`, which uses a regular expression from the config. Only a script can be stopped while it backtracks. */
export function withPatternLimit<Result>(pattern: RegExp, work: () => Result): Result {
  runner ??= { script: new Script("work()"), context: createContext({}) };
  runner.context.work = work;
  try {
    return runner.script.runInContext(runner.context, { timeout: LONGEST_MS }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new Error(
      `the pattern /${pattern.source}/ took over ${LONGEST_MS / 1000} s to match. Remove nested repeats such as (a+)+.`,
    );
  }
}

/** Whether `shown` has a step's `text`, or matches its `pattern`. */
export function shows(shown: string, { text, pattern }: { text?: string; pattern?: RegExp }): boolean {
  return pattern ? withPatternLimit(pattern, () => pattern.test(shown)) : shown.includes(text ?? "");
}

/** A regular expression's source that matches exactly `text`. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
