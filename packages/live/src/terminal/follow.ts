import { ansiBetween, type Screen } from "@teasr/cells";
import { MOST_UNREAD, type TerminalReader } from "./reader.ts";

/** A line that has not been ended, such as a question, is passed on after this much silence. */
const UNENDED_MS = 200;
const MIRROR_MS = 16;

export type TerminalUpdate = { event: "output"; text: string } | { event: "prompt" | "exit"; status: number | null };

/** Tells of a terminal's unread output, and then of all that happens, until the returned function is called. */
export function follow(reader: TerminalReader, hear: (news: TerminalUpdate) => void): () => void {
  const { session, context } = reader.parts;
  let [pending, { prompts }, hasEnded] = [reader.rawUnread, session, false];
  const pass = (end = pending.length): void => {
    const text = reader.plain(pending.slice(0, end));
    pending = pending.slice(end);
    if (text) hear({ event: "output", text });
  };
  // With secrets to mask, an unfinished line is held back: half of a secret would not be recognized.
  const timer = setTimeout(() => context.secrets.isActive || pass(), UNENDED_MS);
  const listen = (output: string): void => {
    pending += output;
    const [isPrompt, isEnd] = [session.prompts > prompts, session.exitStatus !== undefined && !hasEnded];
    pass(isEnd || pending.length > MOST_UNREAD ? undefined : pending.lastIndexOf("\n") + 1);
    timer.refresh();
    [prompts, hasEnded] = [session.prompts, hasEnded || isEnd];
    if (isPrompt) hear({ event: "prompt", status: session.status ?? null });
    if (isEnd) hear({ event: "exit", status: session.exitStatus ?? null });
  };
  session.listeners.add(listen);
  listen("");
  return () => {
    session.listeners.delete(listen);
    clearTimeout(timer);
    pass();
  };
}

/**
 * Draws a terminal's screen on another until `signal` aborts. It sends screens and not raw output, so that secrets stay
 * masked and only one terminal answers the program's questions.
 */
export function mirror(
  reader: TerminalReader,
  write: (text: string) => void,
  signal: AbortSignal,
  { isReady = (): boolean => true, rowsBack = (): number => 0 },
): void {
  const { session } = reader.parts;
  let [last, shownAt, modes] = [undefined as Screen | undefined, "", ""];
  const draw = (): void => {
    const now = `${session.outputs} ${rowsBack()}`;
    if (now === shownAt || !isReady()) return;
    const [screen, { inputModes }] = [reader.scrolled(rowsBack()), session.emulator];
    const isResized = last?.cols !== screen.cols || last.lines.length !== screen.lines.length;
    write(ansiBetween(isResized ? undefined : last, screen) + (inputModes === modes ? "" : inputModes));
    [last, shownAt, modes] = [screen, now, inputModes];
  };
  const timer = setInterval(draw, MIRROR_MS);
  signal.addEventListener("abort", () => {
    clearInterval(timer);
    draw();
  });
}
