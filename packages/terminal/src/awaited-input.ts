import { isCountingDown, nameOf, readsKeys } from "@teasr/system";
import type { TerminalParts } from "./parts.ts";
import { hasPrompts } from "./waits.ts";

// The end of a prompt at which any line may be typed, as in a shell, Python, Node, irb, psql, IPython or gdb.
const REPL_PROMPT = /([>$#❯➜»λ]|(?<!\d)%|\.\.\.:?|\[\d+\]:|\((gdb|lldb|i?pdb)\)) $/i;
// Such as "Name> " or "Sure? > ", from a script that has no line editor.
const QUESTION = /^[A-Z].*> $|\?/;
const PAGERS = /^(less|more|most|pager|moar|moor|ov)$/;
/**
 * How long a program is silent before it counts as at its prompt, as certainly waiting for keys, and as probably
 * waiting for them.
 */
const [PROMPT_MS, CERTAIN_MS, LIKELY_MS] = [100, 1000, 3500];

/** `prompt`: it takes another line. `keys`: it waits for something that a `run` step will not send. */
export type AwaitedInput = "prompt" | "keys";

/** Returns a test for where a line has left the terminal. Undefined: it is still at work. Meant to be polled. */
export function awaitedInputTest(parts: TerminalParts, hasOwnTimeout: boolean): () => AwaitedInput | undefined {
  const { session, activity, clock } = parts;
  const { emulator } = session;
  let raw: { outputs: number; at: number; isRaw: boolean } | undefined;
  const isRaw = (): boolean => {
    if (raw?.outputs !== session.outputs || performance.now() - raw.at > 500)
      raw = { outputs: session.outputs, at: performance.now(), isRaw: readsKeys(session.ptyPath) };
    return raw.isRaw;
  };
  return () => {
    if (activity.isShellDone()) return "prompt";
    const quiet = activity.quietFor();
    if (session.state !== "running" || (quiet < PROMPT_MS && !clock.hasRested)) return undefined;
    const state = activity.state();
    if (state === "busy") return undefined;
    const { buffer } = emulator;
    const line = buffer.getLine(buffer.baseY + buffer.cursorY)?.translateToString(false, 0, buffer.cursorX) ?? "";
    const isWaiting = (): boolean => state === "still" || isRaw();
    const hasLines = !emulator.isFullScreen || runs(parts, /^(tmux|screen|zellij)/);
    const isQuestion = (): boolean => QUESTION.test(line) && !isRaw();
    if (hasLines && REPL_PROMPT.test(line) && isWaiting() && !isQuestion()) return "prompt";
    // Without a shell that reports its prompts, silence is the only sign.
    if (!hasPrompts(parts)) return state === "still" || quiet >= (line ? 500 : LIKELY_MS) ? "prompt" : undefined;
    if (quiet < CERTAIN_MS) return undefined;
    const isCertain = activity.isStill() && state === "still";
    const isLikely =
      isPaging(parts) || (!hasOwnTimeout && quiet >= LIKELY_MS && (emulator.isFullScreen || line !== ""));
    const isInRead = session.kind === "bash" && session.isShellAsleep;
    return isCertain || (isLikely && (isInRead || isRaw()) && !activity.pids().some(isCountingDown))
      ? "keys"
      : undefined;
  };
}

export function isPaging(parts: TerminalParts): boolean {
  return runs(parts, PAGERS);
}

function runs({ activity }: TerminalParts, names: RegExp): boolean {
  return activity.pids().some((pid) => names.test(nameOf(pid)));
}
