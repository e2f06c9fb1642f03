import type { Environment } from "./environment.ts";

// `call` expands its line a second time, after the command has run. The status is then cleared, since `echo` keeps an old one.
const REPORT = "^&call prompt %TEASR_BEFORE%%^^errorlevel%%TEASR_AFTER%^&cmd /d /c exit 0";
/** PROMPT's own codes, for characters that mean something on a command line. */
const CODES: Record<string, string> = {
  $: "$$",
  "&": "$a",
  "|": "$b",
  "(": "$c",
  ")": "$f",
  ">": "$g",
  "<": "$l",
  "=": "$q",
  " ": "$s",
  "\n": "$_",
};

/**
 * cmd's prompt cannot read a status. So each word that starts a line of the script gets a doskey macro, which runs the
 * line and then writes its status into the prompt. The console shows, and keeps in its history, only what was typed.
 */
export function cmdLaunch(prompt: string, mark: string, lines: string[]): { args: string; env: Environment } {
  const [before, after] = [`$e]${mark};prompt;`, `$e\\${[...prompt].map((one) => CODES[one] ?? one).join("")}`];
  const macros = reportingWords(prompt, lines).map((word) => `doskey ${word}=${word} $*%TEASR_REPORT%`);
  return {
    args: `/d /k ${macros.join("&")}`.trim(),
    env: { PROMPT: before + after, TEASR_BEFORE: before, TEASR_AFTER: after, TEASR_REPORT: REPORT },
  };
}

/** The first words that can have a macro without a change to what any line does. */
export function reportingWords(prompt: string, lines: string[]): string[] {
  if (/[%^"]/.test(prompt) || lines.some((line) => /errorlevel/i.test(line))) return [];
  const unfit = new Set(["", "if", "for", "rem", ...lines.filter(isOpenEnded).map(firstWord)]);
  return [...new Set(lines.map(firstWord))].filter((word) => !unfit.has(word));
}

export function firstWord(line: string): string {
  return /^[\w.\\:-]+(?= |$)/.exec(line)?.[0].toLowerCase() ?? "";
}

/** Whether what is added to it would become a part of it. */
function isOpenEnded(line: string): boolean {
  const bare = line.replace(/"[^"]*"/g, "");
  return /"|[\^&|<>]\s*$|[&|]\s*(if|for|rem) /i.test(bare) || bare.split("(").length > bare.split(")").length;
}
