import { stripVTControlCharacters } from "node:util";
import type { Table } from "@teasr/config";
import { escapePattern } from "@teasr/system";
import type { TerminalParts } from "@teasr/terminal";
import { newPhrases } from "../phrases.ts";
import type { TerminalReader } from "./reader.ts";

export const MOST_STEPS = 10_000;
const PAUSE_STEP_MS = 500;
const LONGEST_PAUSE_MS = 3000;

/** How the terminal stood when some input was sent. */
interface StateBeforeInput {
  text: string;
  line: string;
  prompts: number;
  wasAtPrompt: boolean;
}

/** Writes down what is sent to a live terminal, as steps that wait for what the sender had seen. */
export class TerminalScript {
  private steps: Table[] = [];
  private before: StateBeforeInput | undefined;
  private echo = "";
  private secrets = 0;
  private isFull = false;

  constructor(
    private readonly parts: TerminalParts,
    private readonly reader: TerminalReader,
  ) {
    parts.session.listeners.add((output) => {
      if (this.echo.length < 100_000) this.echo += output;
    });
  }

  /** To be called just before the step is performed. `pause` is the time that a person took over it. */
  add(step: Table, pause = 0): void {
    const isInput = ["type", "key", "run", "click", "drag", "scroll", "resize", "exec"].includes(String(step.type));
    this.steps = this.settled(isInput);
    const rounded = Math.min(LONGEST_PAUSE_MS, Math.round(pause / PAUSE_STEP_MS) * PAUSE_STEP_MS);
    const last = this.steps.at(-1);
    const isTyping =
      last?.type === "type" && (step.type === "type" || step.key === "enter" || step.key === "backspace");
    if (rounded >= 2 * PAUSE_STEP_MS && !isTyping && last) this.steps.push({ type: "wait", duration: rounded });
    this.isFull ||= this.steps.length >= MOST_STEPS;
    if (!this.isFull) this.steps.push({ ...step });
    const { session } = this.parts;
    this.before = isInput
      ? { text: this.reader.text(), line: this.cursorLine(), prompts: session.prompts, wasAtPrompt: session.isAtPrompt }
      : this.before;
    if (isInput) this.echo = "";
  }

  /** Takes back the last step, which failed. */
  retract(): void {
    if (!this.isFull) this.steps.pop();
  }

  nextSecret(): { env: string } {
    return { env: `TEASR_SECRET_${++this.secrets}` };
  }

  /** The steps so far, tidied. */
  all(): Table[] {
    if (this.isFull)
      throw new Error(`this terminal has taken over the limit of ${MOST_STEPS} steps, so it cannot be replayed`);
    return tidy(this.settled(true), () => this.nextSecret());
  }

  /** The steps, with a `wait-for` for the effect of the last input. */
  private settled(isComplete: boolean): Table[] {
    const { before, steps } = this;
    const index = steps.findLastIndex(({ type }) => type === "type" || type === "key");
    const last = steps[index];
    if (!before || !isComplete) return steps;
    const { session } = this.parts;
    const typed =
      index === steps.length - 1 || steps.slice(index + 1).every(({ type }) => String(type).startsWith("wait"))
        ? last
        : undefined;
    const text = typeof typed?.text === "string" ? typed.text : undefined;
    // What a program did not echo is taken for a password.
    if (
      typed &&
      text?.trim() &&
      !before.wasAtPrompt &&
      !session.emulator.isFullScreen &&
      !stripVTControlCharacters(this.echo).includes(text.trim().split("\n")[0] as string)
    )
      typed.isUnseen = true;
    if (typed && before.wasAtPrompt) typed.isAtPrompt = true;
    if (steps.at(-1)?.type === "run") return steps;
    const sign = this.signOfProgress(before, text);
    return sign && (sign.prompt || sign.exit || steps.at(-1)?.type !== "wait-for")
      ? [...steps, { type: "wait-for", ...sign }]
      : steps;
  }

  /** Something on the screen now that was not there before the input, with digits left open since they often vary. */
  private signOfProgress(before: StateBeforeInput, typed: string | undefined): Table | undefined {
    const { session } = this.parts;
    if (session.exitStatus !== undefined) return { exit: true };
    if (session.isAtPrompt)
      return session.prompts > before.prompts ? { prompt: true, status: session.status } : undefined;
    const [text, line] = [this.reader.text(), this.cursorLine()];
    const mask = this.parts.context.secrets.rules.mask;
    if (text === before.text || (typed !== undefined && !typed.includes("\n"))) return undefined;
    if (!session.emulator.isFullScreen && line && line !== before.line && !line.includes(mask)) {
      return { pattern: `${escapePattern(line.slice(-60)).replace(/\d+/g, "\\d+")}$`, scope: "line" };
    }
    const fresh = newPhrases(text, before.text, mask);
    // Short words are often a status that comes and goes, as vim's ruler does. Among equals the lowest
    // wins, as it is drawn last.
    const longest = fresh.toSorted((a, b) => a.length - b.length).at(-1);
    return longest ? { text: longest, scope: "screen" } : { idle: 300 };
  }

  private cursorLine(): string {
    const { transcript, emulator } = this.parts.session;
    return this.parts.context.secrets.mask(
      transcript.lineAt(emulator.buffer.baseY + emulator.buffer.cursorY).text.trimEnd(),
    );
  }
}

/** Joins typing, applies its corrections, counts repeated keys, and makes a `run` of each whole command. */
function tidy(steps: Table[], nextSecret: () => { env: string }): Table[] {
  const all: Table[] = [];
  const isPlain = (step: Table | undefined, type: string): step is Table =>
    step?.type === type && Object.keys(step).every((key) => /^(type|text|key|count|isAtPrompt|isUnseen)$/.test(key));
  const isText = (step: Table | undefined): step is Table & { text: string } =>
    isPlain(step, "type") && typeof step.text === "string";
  const pieces = steps.flatMap((step) =>
    isText(step) && /^.+\n$/.test(step.text)
      ? [
          { ...step, text: step.text.slice(0, -1) },
          { type: "key", key: "enter" },
        ]
      : [{ ...step }],
  );
  for (const step of pieces) {
    if (Array.isArray(step.key) && step.key.length === 1) [step.key] = step.key;
    const last = all.at(-1);
    if (isText(step) && isText(last) && last.isUnseen === step.isUnseen) last.text += step.text;
    else if (
      isPlain(step, "key") &&
      step.key === "backspace" &&
      !step.count &&
      isText(last) &&
      last.text &&
      (last.isAtPrompt || last.isUnseen)
    )
      last.text = [...last.text].slice(0, -1).join("");
    else if (isPlain(step, "key") && isPlain(last, "key") && last.key === step.key)
      last.count = Number(last.count ?? 1) + Number(step.count ?? 1);
    else if (step.prompt && last?.prompt) last.status = step.status;
    else if (!(step.exit && last?.exit)) all.push(step);
  }
  for (let at = 0; at + 2 < all.length; at++) {
    const [typing, enter, end] = all.slice(at, at + 3) as [Table, Table, Table];
    const isWhole =
      isText(typing) &&
      typing.isAtPrompt &&
      typing.text.trim() &&
      (at === 0 || ["run", "wait", "wait-for"].includes(String(all[at - 1]?.type)));
    if (isWhole && isPlain(enter, "key") && /^enter$/i.test(String(enter.key)) && !enter.count && end.prompt)
      all.splice(at, 3, { type: "run", command: typing.text, exit_code: end.status || undefined });
  }
  return all
    .filter(({ text }) => text !== "")
    .map(({ isAtPrompt: _, isUnseen, status: __, ...step }) => (isUnseen ? { ...step, text: nextSecret() } : step));
}
