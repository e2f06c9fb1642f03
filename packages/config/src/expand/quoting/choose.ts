import type { KeyPath } from "../../diagnostics/mistake.ts";
import { asPattern, fillEach, type Quoter } from "./quoter.ts";
import { forShell } from "./shell.ts";
import { forCss, forHtml, forJson, forScript, forSelector, forUrl } from "./web.ts";

/** What a value's language depends on, beside its key. */
export interface Surface {
  /** Set in a terminal: the shell that its commands are typed into. There, a selector is plain text. */
  shell?: string;
  /** Set in a step: its type. */
  step?: unknown;
}

const SYSTEM_SHELL = process.platform === "win32" ? "cmd" : "sh";
export const TERMINAL_SHELL = process.platform === "win32" ? "powershell" : "sh";

const asText = fillEach(({ value }) => value);
const forPattern = fillEach(({ value }) => asPattern(value));
const forReplacement = fillEach(({ value }) => value.replaceAll("$", "$$$$"));

/** The language of `text`, which stands at `path` in a scene, a step or the top level. */
export function quoterFor(path: KeyPath, text: string, { shell, step }: Surface): Quoter {
  const key = path.filter((part) => typeof part === "string").join(".");
  if (/^(command|setup)$/.test(key)) return forShell(step === "exec" ? SYSTEM_SHELL : (shell ?? SYSTEM_SHELL));
  if (/^(hooks\.\w+|servers?\.command|voice\.command)$/.test(key)) return forShell(SYSTEM_SHELL);
  if (/^(selector|from|to)$/.test(key)) return shell ? asText : forSelector;
  if (/^(hide|redact\.selectors|crawl\.open|ignore\.selector)$/.test(key)) return forSelector;
  if (/^((ignore\.|replace\.)?pattern|redact\.custom)$/.test(key)) return forPattern;
  if (/^((mock\.|servers?\.)?url|servers?\.ready|response)$/.test(key)) return forUrl;
  if (key === "script" && step) return forScript;
  if (key === "style" && !step) return forCss;
  if (key === "replace.with") return forReplacement;
  if (key === "mock.json" && /^\s*(\[|\{(?!\{))/.test(text)) return forJson;
  if (key === "template" && text.includes("{{content}}")) return forHtml;
  return asText;
}
