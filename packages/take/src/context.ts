import type { SceneContext } from "./capturer.ts";

export type ContextParts = Pick<
  SceneContext,
  "owner" | "recorder" | "secrets" | "signal" | "warn" | "note" | "allow" | "progress" | "beforeInput" | "refusesSkips"
>;

/** A context for one surface. `close` ends all that was opened in it. */
export function createContext(parts: ContextParts): SceneContext & { close(): Promise<void> } {
  const cleanUps: (() => unknown)[] = [];
  let hasEnded = false;
  return {
    ...parts,
    // Something that finishes opening after a timeout is closed at once.
    defer: (cleanUp) =>
      void (hasEnded
        ? Promise.resolve()
            .then(cleanUp)
            .catch(() => {})
        : cleanUps.unshift(cleanUp)),
    async close() {
      hasEnded = true;
      for (const cleanUp of cleanUps.splice(0)) await cleanUp();
    },
  };
}
