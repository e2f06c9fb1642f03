/** A plain `Error` is a fault that the user can mend. These others are teasr's own, and show their stack. */
function isOurBug(error: unknown): boolean {
  return [TypeError, RangeError, ReferenceError].some((kind) => error instanceof kind) || !(error instanceof Error);
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (isOurBug(error)) return `this is a bug in teasr; please report it:\n${error.stack}`;
  const advice = SYSTEM_ADVICE[(error as NodeJS.ErrnoException).code ?? ""];
  return advice ? `${advice} (${error.message})` : error.message;
}

const SYSTEM_ADVICE: Record<string, string> = {
  ENOSPC: "the disk is full. Free some space and run again",
  EDQUOT: "the disk quota is used up. Free some space and run again",
  EACCES: "permission was refused. Check who owns the folder, or pick another with --output",
  EROFS: "the file system is read-only. Pick another folder with --output",
};

/** A message with a program's output under it. */
export function withLog(message: string, log: string): string {
  return log.trim() ? `${message}\n${log.replace(/^/gm, "  │ ")}` : message;
}

export function seconds(ms: number): string {
  return `${Number((ms / 1000).toFixed(1))} s`;
}
