/**
 * Lets several tests judge one run of the CLI, which is slow to start. The first to ask makes the run. A project's
 * folder lasts only for that test, so `capture` must return files already read.
 */
export function once(capture) {
  let result: unknown;
  return () => (result ??= capture());
}
