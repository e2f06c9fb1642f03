import type { StepOf } from "@teasr/config";
import { readsKeys, seconds } from "@teasr/system";
import { awaitedInputTest, isPaging } from "./awaited-input.ts";
import type { Keyboard } from "./keyboard.ts";
import { linesOf, type TerminalParts } from "./parts.ts";
import { firstWord, reportingWords } from "./shell/cmd.ts";

export const KEYS_ADVICE = 'Drive it with "type" and "key" steps, in place of "run".';

type CommandStep = Pick<StepOf<"run">, "command" | "speed" | "exit_code" | "timeout" | "scripted"> & {
  /** A line of "setup", which has no way to allow another status. */
  isSetup?: boolean;
};

/** Types a command, waits for it to end, and checks its status. */
export async function runCommand(
  parts: TerminalParts,
  keyboard: Keyboard,
  { command, speed, exit_code: expected, timeout, scripted, isSetup }: CommandStep,
): Promise<void> {
  const { session, clock, sampler, pace, scene, context } = parts;
  const limit = timeout ?? Number.POSITIVE_INFINITY;
  const awaitEnd = async (what: string): Promise<void> => {
    const [at, { outputs }, awaitedInput] = [
      context.recorder.now,
      session,
      awaitedInputTest(parts, timeout !== undefined || /\bread\b.* -\w*t/.test(keyboard.lastCommand ?? "")),
    ];
    let found = awaitedInput();
    const isDone = (): boolean => {
      found = awaitedInput();
      return found !== undefined;
    };
    const mustWait = !found;
    if (mustWait && !(await clock.film(isDone, limit))) throw new Error(`${what} did not end within ${seconds(limit)}`);
    // The first poll may itself have read the last output, before filming began, so the sampler did not note it.
    if (mustWait && session.outputs > outputs) context.recorder.noteUnrepeatable("outside");
    if (found === "keys") throw new Error(`${what} waits for keys, and so will not end. ${adviceFor(parts)}`);
    // The silence that it took to recognize a REPL's prompt is left out of the film.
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
    // In a line editor, Ctrl-V keeps a script's tab from asking for completion.
    const isQuoted = scripted && line.includes("\t") && (session.kind !== "sh" || readsKeys(session.ptyPath));
    await keyboard.type({ text: isQuoted ? line.replaceAll("\t", "\x16\t") : line, speed });
    context.recorder.cue({ kind: "key", label: "\n", isShortcut: false });
    await keyboard.press("\r", 0, true);
    keyboard.unawaited = undefined;
    await awaitEnd(`\`${line}\``);
    const promptStatus = (): number | undefined =>
      session.kind === "cmd" && expected !== "any" ? statusInCmd(parts, line) : session.status;
    const status = session.exitStatus ?? (session.state === "prompt" ? promptStatus() : undefined);
    const isUnknown = status === (session.kind === "cmd" ? 9009 : 127);
    const isLast = command.trim().endsWith(line);
    // As in a script, the last line gives the status. But "command not found" is never what was meant.
    if (status !== undefined && expected !== "any" && status !== expected && line.trim() && (isLast || isUnknown)) {
      const remedy = scripted ? "write `|| true` after it" : `set "exit_code = ${status}"`;
      const hint = isUnknown ? " Is it installed and on PATH?" : isSetup ? "" : ` If that is right, ${remedy}.`;
      const what = scripted ? `the command at ${scripted.place}` : `\`${line}\``;
      const problem = `${what} ended with status ${status}, not ${expected}.${hint}`;
      if (!scripted || scripted.failure === "fails" || isUnknown || session.exitStatus !== undefined)
        throw new Error(problem);
      if (scripted.failure === "warns") context.warn(problem);
    }
  }
  if (session.state === "more")
    throw new Error(`the shell takes \`${command}\` to be unfinished. Check its quotes and brackets.`);
  pace.catchUp();
  await pace.gap(scene.timing.frameDuration);
}

/** After a line that has no macro, cmd's prompt still holds the status of an earlier one. */
function statusInCmd({ session, scene, context }: TerminalParts, line: string): number | undefined {
  const hasMacro = reportingWords(scene.prompt, linesOf(scene)).includes(firstWord(line));
  if (hasMacro && session.status !== undefined) return session.status;
  if (session.transcript.output.includes("is not recognized as an internal or external command")) return 9009;
  if (line.trim())
    context.warn(
      `cmd gave no status for \`${line}\`, so it may have failed. Set shell = "powershell", or exit_code = "any".`,
    );
  return undefined;
}

function adviceFor(parts: TerminalParts): string {
  return isPaging(parts)
    ? `It shows a pager. To do without, set env = { PAGER = "cat", GIT_PAGER = "cat" }. Or: ${KEYS_ADVICE}`
    : KEYS_ADVICE;
}
