import { renameSync } from "node:fs";

const PAUSES_MS = [10, 20, 50, 100, 200, 400, 700];

/** On Windows, a virus scanner or a viewer may hold the old file for a moment. */
export function renameOver(from: string, to: string): void {
  for (let tries = 0; ; tries++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const isLocked =
        process.platform === "win32" && /^(EPERM|EBUSY|EACCES)$/.test((error as NodeJS.ErrnoException).code ?? "");
      if (!isLocked) throw error;
      if (tries === PAUSES_MS.length)
        throw new Error(`${to} is open in another program. Close it there, and run again.`);
      // A scene's files take their places in one go, so nothing else may run meanwhile.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES_MS[tries]);
    }
  }
}
