import type { StepOf } from "@teasr/config";
import { seconds } from "@teasr/system";
import type { Keyboard } from "./keyboard.ts";
import type { Rig } from "./rig.ts";
import { hasPrompts, takeoverTest } from "./waits.ts";

type Run = Pick<StepOf<"run">, "command" | "speed" | "exit_code" | "timeout">;

/** Types a command, waits for it to end, and checks its status. */
export async function runCommand(
  rig: Rig,
  keyboard: Keyboard,
  { command, speed, exit_code: expected, timeout }: Run,
): Promise<void> {
  const { session, clock, activity, pace, sampler, scene, context } = rig;
  const limit = timeout ?? Number.POSITIVE_INFINITY;
  const isKnown = hasPrompts(rig);
  const awaitEnd = async (what: string): Promise<void> => {
    const isDone = (): boolean => (isKnown ? activity.isShellDone() : activity.isResting(500));
    if (!isDone() && !(await clock.film(isDone, limit)))
      throw new Error(`${what} did not end within ${seconds(limit)}`);
    sampler.sample();
  };

  if (isKnown && session.state === "running") {
    const hasTakenOver = takeoverTest(rig);
    let stuckSince = Number.POSITIVE_INFINITY;
    await clock.film(() => {
      if (hasTakenOver()) stuckSince = Math.min(stuckSince, performance.now());
      return (
        session.state !== "running" ||
        session.exitStatus !== undefined ||
        (activity.quietFor() > 3000 && performance.now() - stuckSince > 3000)
      );
    }, limit);
    if (session.state === "running" && stuckSince < Number.POSITIVE_INFINITY) {
      throw new Error(
        `"run" needs the shell's prompt, but \`${keyboard.lastCommand}\` is waiting for keys. Quit it first, or use "type" and "key".`,
      );
    }
  }
  await awaitEnd("the command before it");

  for (const line of command.trim().split(/\r?\n/)) {
    await keyboard.type({ text: line, speed });
    context.recorder.cue({ kind: "key", label: "\n", isShortcut: false });
    await keyboard.press("\r", 0, true);
    keyboard.unawaited = undefined;
    await awaitEnd(`\`${line}\``);
    const status = session.exitStatus ?? (session.state === "prompt" ? session.status : undefined);
    const isLast = command.trim().endsWith(line);
    // As in a script, the last line gives the status. But "command not found" is never what was meant.
    if (
      status !== undefined &&
      expected !== "any" &&
      status !== expected &&
      line.trim() &&
      (isLast || status === 127)
    ) {
      const hint = status === 127 ? "Is it installed and on PATH?" : `If that is right, set "exit_code = ${status}".`;
      throw new Error(`\`${line}\` ended with status ${status}, not ${expected}. ${hint}`);
    }
  }
  if (isKnown && session.state === "more")
    throw new Error(`the shell takes \`${command}\` to be unfinished. Check its quotes and brackets.`);
  await pace.gap(scene.timing.frameDuration);
}
