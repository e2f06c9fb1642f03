import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { didYouMean } from "../diagnostics/suggest.ts";

/** One command of a VHS tape. */
export interface TapeCommand {
  name: string;
  /** What follows a `+`: a chord's keys, or a wait's scope. */
  suffix?: string;
  /** In milliseconds: what follows an `@`. */
  time?: number;
  args: string[];
  place: TapePlace;
}

export type TapePlace = Omit<Diagnostic, "message" | "hint">;

const TAPE_KEYS = "Backspace Delete Insert Home End Enter Escape Tab Space Up Down Left Right PageUp PageDown".split(
  " ",
);
const COUNTED = [...TAPE_KEYS, "ScrollUp", "ScrollDown", "Ctrl", "Alt", "Shift"];
const ARGUMENTS: Record<string, number> = {
  Output: 1,
  Require: 1,
  Source: 1,
  Screenshot: 1,
  Env: 2,
  Set: 2,
  Type: 1,
  Copy: 1,
  Sleep: 1,
  Hide: 0,
  Show: 0,
  Paste: 0,
  Wait: 0,
};
const NAMES = [...Object.keys(ARGUMENTS), ...COUNTED];

const QUOTED = /"[^"\n]*"|'[^'\n]*'|`[^`]*`/y;
const REGEX = /\/(?:[^/\\\n]|\\.){0,2000}\//y;
const TIME = /(?:\d+\.?\d*|\.\d+)(?: ?(?:ms|s|m))?(?![\w./%-])/y;
// VHS takes a word with no quotes for a string, unless it is a command.
const BARE_WORD = new RegExp(`(?!(?:${NAMES.join("|")})(?![\\w./%-]))(?:[A-Za-z]|\\.(?!\\d))[\\w./%-]*`, "y");
const CHORD = /[^\S\n]*\+[^\S\n]*(?:(?:Ctrl|Alt|Shift)[^\S\n]*\+[^\S\n]*)*(?:"[^"\n]+"|[A-Za-z\d]+|\S)/y;
const COMMAND_LINE = new RegExp(`^(?:${NAMES.join("|")})(?![\\w-])`);
const TOML_LINE = /^(?:\[|(?:[\w-]+|"[^"]*"|'[^']*')\s*(?:=|\.\s*[\w"'-].*=))/;

class TapeSyntaxError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Whether a text is meant as a tape: it does not start as TOML must, and a line starts with a command. */
export function isTape(source: string): boolean {
  const lines = source
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith("#"));
  const isCommand = (line: string): boolean => COMMAND_LINE.test(line) && !TOML_LINE.test(line);
  const [first = ""] = lines;
  return isCommand(first) || (!lines.some((line) => TOML_LINE.test(line)) && lines.some(isCommand));
}

/** `500ms`, `2s` or `1m` in milliseconds. A bare number is seconds. */
export function tapeTime(written: string): number {
  const unit = { ms: 1, s: 1000, m: 60_000 }[/[a-z]+$/.exec(written)?.[0] ?? "s"] ?? Number.NaN;
  return Math.round(Number.parseFloat(written) * unit * 1000) / 1000;
}

export function parseTape(file: string, source: string): { commands: TapeCommand[]; mistakes: Diagnostic[] } {
  const [commands, mistakes]: [TapeCommand[], Diagnostic[]] = [[], []];
  const lines = source.split("\n");
  let [at, line, lineStart] = [0, 1, 0];

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    if (text?.includes("\n")) [line, lineStart] = [line + text.split("\n").length - 1, at + text.lastIndexOf("\n") + 1];
    at += text?.length ?? 0;
    return text;
  }
  /** Takes what follows the blanks on this line. */
  function next(pattern: RegExp): string | undefined {
    take(/[^\S\n]*/y);
    return take(pattern);
  }

  function argument(name: string, isPattern: boolean): string {
    take(/\s*(?=["'`{])/y);
    const value =
      next(QUOTED)?.slice(1, -1) ??
      (isPattern ? take(REGEX)?.slice(1, -1) : undefined) ??
      take(/\{[^}]*\}/y) ??
      take(TIME);
    if (value !== undefined) return value;
    if (/["'`]/.test(source.charAt(at)))
      throw new TapeSyntaxError(
        "this quote is never closed",
        "a string has no escapes: put it in another kind of quote",
      );
    if (/[“”‘’]/.test(source.charAt(at)))
      throw new TapeSyntaxError("a tape needs straight quotes, and these are curly", 'write "..."');
    const word = take(/[^\s#]+/y);
    if (word === undefined) throw new TapeSyntaxError(`${name} needs a value after it`);
    return word;
  }

  /** A string may follow on a later line. A word there is more likely a misspelt command. */
  function moreText(): string | undefined {
    const word = next(BARE_WORD);
    if (word !== undefined) return word;
    if (take(/\s*(?=["'`])/y) !== undefined) return argument("Type", false);
    const rest = take(/(?![A-Za-z])[^\s#]+/y);
    if (rest === undefined) return undefined;
    throw new TapeSyntaxError(
      `${rest.slice(0, 40)} needs quotes`,
      "only a word that starts with a letter can go without",
    );
  }

  function command(): Omit<TapeCommand, "place"> {
    const name = take(/[A-Za-z]+/y) ?? take(/\S+/y) ?? "";
    if (!NAMES.includes(name))
      throw new TapeSyntaxError(
        `unknown command "${name.slice(0, 40)}"`,
        didYouMean(name, NAMES) ?? "a line starts with a command such as Type or Sleep",
      );
    const suffix = take(CHORD)
      ?.replace(/\s*\+\s*/g, "+")
      .slice(1)
      .replace(/"(.+)"$/, "$1");
    if (/^(Ctrl|Alt|Shift)$/.test(name) ? !suffix : suffix && !(name === "Wait" && /^(Line|Screen)$/.test(suffix))) {
      throw new TapeSyntaxError(
        suffix ? `${name} cannot take +${suffix}` : `${name} needs a key`,
        "write it as Ctrl+C or Wait+Screen",
      );
    }
    const time = next(/@/y) && (next(TIME) ?? "");
    if (time === "") throw new TapeSyntaxError("@ needs a time", "write it as @500ms");
    const args: string[] = [];
    while (args.length < (ARGUMENTS[name] ?? 0)) args.push(argument(name, args[0] === "WaitPattern"));
    if (args[0] === "LoopOffset") next(/%/y);
    const more = (): string | undefined => {
      if (name === "Type" || name === "Copy") return moreText();
      if (args.length > 0) return undefined;
      return name === "Wait" ? next(REGEX)?.slice(1, -1) : COUNTED.includes(name) ? next(/\d+/y) : undefined;
    };
    for (let extra = more(); extra !== undefined; extra = more()) args.push(extra);
    return { name, suffix, time: time === undefined ? undefined : tapeTime(time), args };
  }

  while (mistakes.length < 50) {
    while (take(/\s+|#.*/y));
    if (at >= source.length) break;
    const [start, place] = [at, { file, line, column: at - lineStart + 1, sourceLine: lines[line - 1] ?? "" }];
    try {
      commands.push({ ...command(), place: { ...place, length: source.slice(start, at).trimEnd().length } });
    } catch (error) {
      if (!(error instanceof TapeSyntaxError)) throw error;
      mistakes.push({ ...place, length: at - start, message: error.message, hint: error.hint });
      take(/.*/y);
    }
  }
  return { commands, mistakes };
}
