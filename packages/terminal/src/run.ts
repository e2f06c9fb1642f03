import type { StepOf } from "@teasr/config";
import { seconds } from "@teasr/system";
import type { Keyboard } from "./keyboard.ts";
import type { Rig } from "./rig.ts";
import { isPaging, standTest } from "./stand.ts";

export const KEYS_ADVICE = 'Drive it with "type" and "key" steps, in place of "run".';

type Run = Pick<StepOf<"run">, "command" | "speed" | "exit_code" | "timeout">;

/** Types a command, waits for it to end, and checks its status. */
export async function runCommand(
  rig: Rig,
  keyboard: Keyboard,
  { command, speed, exit_code: expected, timeout }: Run,
): Promise<void> {
  const { session, clock, sampler, pace, scene, context } = rig;
  const limit = timeout ?? Number.POSITIVE_INFINITY;
  const awaitEnd = async (what: string): Promise<void> => {
    const [at, { outputs }, stand] = [
      context.recorder.now,
      session,
      standTest(rig, timeout !== undefined || /\bread\b.* -\w*t/.test(keyboard.lastCommand ?? "")),
    ];
    let found = stand();
    const isDone = (): boolean => {
      found = stand();
      return found !== undefined;
    };
    const mustWait = !found;
    if (mustWait && !(await clock.film(isDone, limit))) throw new Error(`${what} did not end within ${seconds(limit)}`);
    // The first look may have read the last output, which the film then did not see come.
    if (mustWait && session.outputs > outputs) context.recorder.loosen();
    if (found === "keys") throw new Error(`${what} waits for keys, and so will not end. ${adviceFor(rig)}`);
    // The time that it took to be sure is not the program's.
    if (session.outputs === outputs && session.state === "running" && session.exitStatus === undefined)
      context.recorder.now = at;
    sampler.sample();
  };

  await awaitEnd(keyboard.lastCommand ? `\`${keyboard.lastCommand}\`, which came before,` : "the command before it");

  // In a REPL, indentation and a closing empty line mean something.
  const text =
    session.state === "running" && !["\n", "\r"].includes(command.charAt(0))
      ? command.replace(/\r?\n$/, "")
      : command.trim();
  for (const line of text.split(/\r?\n/)) {
    await keyboard.type({ text: line, speed });
    context.recorder.cue({ kind: "key", label: "\n", isShortcut: false });
    await keyboard.press("\r", 0, true);
    keyboard.unawaited = undefined;
    await awaitEnd(`\`${line}\``);
    const status = session.exitStatus ?? (session.state === "prompt" ? session.status : undefined);
    if (session.kind === "cmd" && session.isAtPrompt && expected !== "any") judgeInCmd(rig, line);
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
  if (session.state === "more")
    throw new Error(`the shell takes \`${command}\` to be unfinished. Check its quotes and brackets.`);
  await pace.gap(scene.timing.frameDuration);
}

/** cmd's prompt cannot hold a status, and asking for one would show on the screen. */
function judgeInCmd({ session, context }: Rig, line: string): void {
  if (session.transcript.output.includes("is not recognized as an internal or external command"))
    throw new Error(`cmd does not know the command in \`${line}\`. Is it installed and on PATH?`);
  context.warn(
    'cmd reports no status, so a "run" step fails only for an unknown command. Set shell = "powershell", or exit_code = "any".',
  );
}

function adviceFor(rig: Rig): string {
  return isPaging(rig)
    ? `It shows a pager. To do without, set env = { PAGER = "cat", GIT_PAGER = "cat" }. Or: ${KEYS_ADVICE}`
    : KEYS_ADVICE;
}
