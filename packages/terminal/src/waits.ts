import { screenText } from "@teasr/cells";
import type { StepOf } from "@teasr/config";
import { readsKeys, seconds, shows } from "@teasr/system";
import { Unsupported } from "@teasr/take";
import { followsScript, type TerminalParts } from "./parts.ts";

/** A program that has been silent this long is taken to have finished drawing. Spinners turn faster. */
export const STEADY_MS = 150;

export async function waitFor(parts: TerminalParts, step: StepOf<"wait-for">): Promise<void> {
  const { session, clock, sampler, activity, pace, context } = parts;
  const { text, pattern, idle, prompt, exit, absent, timeout } = step;
  if (idle !== undefined) {
    const start = parts.context.recorder.now;
    await pace.wait(timeout + idle, idle);
    if (parts.context.recorder.now - start < timeout + idle) return;
    throw new Error(`the screen was never still for ${seconds(idle)} within ${seconds(timeout)}`);
  }
  if (text === undefined && !pattern && !prompt && !exit) throw new Unsupported("a terminal cannot wait for that");
  if (prompt && !hasPrompts(parts))
    throw new Error('this scene has no shell that reports its prompt. Wait for "text" or "exit" instead.');

  let [checkedAt, hasText] = [-1, false];
  const isShown = (): boolean => {
    if (checkedAt === session.outputs) return hasText;
    checkedAt = session.outputs;
    const { transcript, emulator } = session;
    if (step.scope === "line")
      hasText = shows(transcript.lineAt(emulator.buffer.baseY + emulator.buffer.cursorY).text.trimEnd(), step);
    else if (step.scope === "screen") hasText = shows(screenText(emulator.screen()), step);
    else hasText = shows(transcript.shownText(), step) || (!absent && shows(transcript.takeOutput(), step));
    return hasText;
  };
  const holds = (): boolean =>
    exit ? session.exitStatus !== undefined : prompt ? session.isAtPrompt && activity.isShellDone() : isShown();
  const isMet = (): boolean => holds() !== absent;
  // With nothing left alive the screen cannot change, and there is no point in waiting.
  const isHopeless = (): boolean => session.exitStatus !== undefined && activity.isAlone();
  if (!isMet()) await clock.film(() => isMet() || isHopeless(), timeout);
  sampler.sample();
  if (isMet()) {
    // The rest of the screen that matched may still be on its way.
    if (clock.hasRested || activity.isShellDone() || parts.scene.isLive || !context.recorder.isFilming) return;
    if (followsScript(parts) && activity.quietFor() < STEADY_MS) await clock.answer(false);
    else await clock.fold(() => activity.isShellDone() || activity.isResting(STEADY_MS), 2 * STEADY_MS);
    return;
  }
  const wanted = exit ? "the exit" : prompt ? "the prompt" : pattern ? `/${pattern.source}/` : JSON.stringify(text);
  const outcome = isHopeless() ? `the program exited with status ${session.exitStatus}` : `${seconds(timeout)} passed`;
  throw new Error(`${outcome} while waiting for ${wanted}${absent ? " to go" : ""}`);
}

export function hasPrompts({ scene, session }: TerminalParts): boolean {
  return scene.command === undefined && session.kind !== "other";
}

/** Returns a test for a program that has drawn its screen and now waits for keys, as vim, htop or a REPL does. */
export function takeoverTest({ session, activity }: TerminalParts): () => boolean {
  let [checkedAt, fullScreenAt] = [-1, Number.POSITIVE_INFINITY];
  return () => {
    if (session.emulator.isFullScreen) {
      fullScreenAt = Math.min(fullScreenAt, performance.now());
      // One that never rests is as settled as it will get.
      return activity.isResting(200) || performance.now() - fullScreenAt > 2000;
    }
    if (checkedAt === session.outputs || !activity.isResting(400)) return false;
    checkedAt = session.outputs;
    return readsKeys(session.ptyPath);
  };
}
