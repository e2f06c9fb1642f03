import { isDeepStrictEqual, stripVTControlCharacters } from "node:util";
import { encodeKey, type KeyPress } from "@teasr/cells";
import type { Step, StepOf } from "@teasr/config";
import { charactersOf, chordCue, gapAfter, keyStep } from "@teasr/take";
import { followsScript, type TerminalParts } from "./parts.ts";

// On the real clock, a command that ends within this time has its output folded into one frame.
const QUICK_COMMAND_MS = 250;
// In the film, a command's output shows this long after Enter.
const OUTPUT_OFFSET_MS = 40;
const SLOWEST_ECHO_MS = 5000;
// A program's answer to a key is over once it has been silent this long.
const ANSWER_GAP_MS = 25;
const LIVE_ANSWER_GAP_MS = 3;

/** Sends keys, and lets the scene's clock show them at their scripted pace. */
export class Keyboard {
  /** The last line given to the shell, until a wait or another key follows it. */
  unawaited: string | undefined;
  lastCommand: string | undefined;
  /** Whether a `run` step checks the last command's status, so that no warning is needed. */
  isJudged = false;
  /** Whether another key like the one that is being sent follows it: a character, or the same key again. */
  private isMidRun = false;

  constructor(private readonly parts: TerminalParts) {}

  async type({ text, speed }: Pick<StepOf<"type">, "text" | "speed">, next?: Step): Promise<void> {
    const { recorder } = this.parts.context;
    const { listeners } = this.parts.session;
    // Text that takes no time goes in a line at a time. Long lines go in pieces, which a terminal's buffer can hold.
    const pieces =
      speed === 0 || recorder.isHidden
        ? (text.replace(/\r\n?/g, "\n").match(/\p{Cc}|\P{Cc}{1,200}/gu) ?? [])
        : charactersOf(text);
    for (const [index, piece] of pieces.entries()) {
      const [at, box] = [recorder.now, this.parts.lineBox()];
      let echo = "";
      const listen = (output: string): void => {
        echo += output.slice(0, 4096);
      };
      listeners.add(listen);
      this.isMidRun = !/\p{Cc}/u.test(piece + (pieces[index + 1] ?? "\n"));
      await this.press(
        piece === "\n" ? "\r" : piece,
        recorder.isHidden ? 0 : gapAfter(index, pieces.length, speed, next),
      );
      listeners.delete(listen);
      // What a program does not echo may be a password.
      const isShown = piece === "\n" || stripVTControlCharacters(echo).includes(piece);
      recorder.cue({ kind: "key", label: isShown ? piece : undefined, isShortcut: false, box }, 0, at);
    }
  }

  async key(step: StepOf<"key">, next?: Step): Promise<void> {
    const { scene, context } = this.parts;
    const after = next?.type === "key" && next.hidden === step.hidden ? next.key[0] : undefined;
    let sent = 0;
    await keyStep(scene, async (chord, duration) => {
      const { key, ctrl, alt, shift, meta, primary } = chord;
      const following = ++sent < step.count * step.key.length ? step.key[sent % step.key.length] : after;
      // Each Enter may start something else.
      this.isMidRun = key !== "Enter" && isDeepStrictEqual(chord, following);
      context.recorder.cue(chordCue(chord));
      await this.press({ key, shift, ctrl: ctrl || primary, alt: alt || meta }, duration);
    })(step);
  }

  /** Sends a key or text, and moves the scene on by `duration`, or by longer if its effect took longer. */
  async press(input: KeyPress | string, duration: number, isJudged = false): Promise<void> {
    const { session, pace, scene, context } = this.parts;
    await context.beforeInput?.();
    this.isJudged = isJudged;
    context.recorder.noteInput();
    context.progress?.();
    if (session.exitStatus !== undefined) {
      if (scene.command === undefined)
        throw new Error(`the shell had already exited, with status ${session.exitStatus}`);
      context.warn("the command exited before all keys were sent");
      return pace.gap(duration);
    }
    const isToShell = session.state === "prompt" || session.state === "more";
    const { kittyKeyboard } = session.emulator;
    const data = typeof input === "string" ? input : encodeKey(input, session.emulator);
    const bytes = typeof input === "string" ? kittyKeyboard.encodeText(input) : kittyKeyboard.encodeKey(input, data);
    const spent = isToShell
      ? await this.pressAtPrompt(data, bytes)
      : await this.answer(() => session.send(data, bytes), duration, bytes === "\x1b");
    await pace.afterInput(duration, spent);
  }

  /** Lets a running program answer the input that `send` gives it. Returns the scene time that passed. */
  answer(send: () => void, duration: number, isEscape = false): Promise<number> {
    const { session, clock, activity } = this.parts;
    const [{ outputs }, sentAt] = [session, performance.now()];
    this.unawaited = undefined;
    activity.forget();
    send();
    // A key sent hard on the heels of Escape would be read as Alt with that key.
    const least = isEscape ? 60 : 0;
    // An animating program is filmed in real time. Waiting unfilmed for its answer would make the animation jump.
    if (followsScript(this.parts) && !clock.isMoving)
      return clock.answer(false, 0, least, this.isMidRun ? duration : undefined);
    const hasAnswered = (): boolean =>
      session.outputs > outputs &&
      performance.now() - sentAt >= least &&
      (session.isAtPrompt
        ? activity.isShellDone()
        : activity.quietFor() >= (this.parts.scene.isLive ? LIVE_ANSWER_GAP_MS : ANSWER_GAP_MS));
    return clock.fold(hasAnswered, Math.max(40 + least, Math.min(100, duration)));
  }

  private async pressAtPrompt(data: string, bytes: string): Promise<number> {
    const { session, clock, activity, pace } = this.parts;
    if (data === "\r" && session.kind === "sh") await this.keepPromptMarked();
    const { outputs, prompts } = session;
    const isText = !/\p{Cc}/u.test(data);
    if (data === "\r") activity.noteBackground();
    if (!isText) activity.forget();
    let echo = "";
    const listen = (output: string): void => {
      echo += output;
    };
    if (isText) session.listeners.add(listen);
    const line = session.send(data, bytes);
    this.unawaited = undefined;
    try {
      if (session.state === "running") {
        if (line) pace.noteCommand(line);
        this.unawaited = this.lastCommand = line;
        if (followsScript(this.parts)) return await clock.answer(true, OUTPUT_OFFSET_MS);
        return await clock.fold(() => activity.isShellDone(), QUICK_COMMAND_MS, OUTPUT_OFFSET_MS);
      }
      const sentAt = performance.now();
      // Text always echoes, but a key such as Left at the start of the line may get no answer.
      const hasAnswered = (): boolean =>
        data === "\x03"
          ? session.prompts > prompts
          : session.outputs > outputs || (!isText && performance.now() - sentAt > 40);
      const isPlainEcho = (): boolean => echo === data && session.kind !== "fish";
      return await clock.fold(
        () => isPlainEcho() || (hasAnswered() && activity.isShellDone()),
        isText || followsScript(this.parts) ? SLOWEST_ECHO_MS : 500,
      );
    } finally {
      session.listeners.delete(listen);
    }
  }

  /** sh reports through its prompt, so a line that replaces the prompt gets an unseen ending that restores that. */
  private async keepPromptMarked(): Promise<void> {
    const { session, clock, activity } = this.parts;
    const { buffer } = session.emulator;
    const { text } = session.transcript.lineAt(buffer.baseY + buffer.cursorY);
    if (!/\bPS1=|(^|[\s;&])\.\s+\S/.test(text) || /[;&|\\]\s*$|\s#/.test(text)) return;
    const sentAt = performance.now();
    const show = session.sendUnseen("; __teasr_arm");
    await clock.until(() => performance.now() - sentAt > 50, 100);
    activity.forget();
    await clock.until(() => activity.isShellDone(), 1000);
    show();
  }
}
