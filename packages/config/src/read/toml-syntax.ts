import { getStaticTOMLValue, type ParseError, parseTOML } from "toml-eslint-parser";
import type { SourceSpan } from "../diagnostics/mistake.ts";

export interface SyntaxMistake {
  span: SourceSpan;
  message: string;
  hint?: string;
}

const MOST_MISTAKES = 20;

/** Reads TOML 1.1. After a mistake it goes on without that line, to find the others. */
export function parseLeniently(source: string): { data: Record<string, unknown> } | { mistakes: SyntaxMistake[] } {
  const lines = source.split("\n");
  const mistakes: SyntaxMistake[] = [];
  while (mistakes.length < MOST_MISTAKES) {
    try {
      const data = getStaticTOMLValue(parseTOML(lines.join("\n"), { tomlVersion: "1.1" }));
      return mistakes.length > 0 ? { mistakes } : { data };
    } catch (error) {
      const { lineNumber = 1, column: at = 0, message } = error as ParseError;
      // What is never closed is noticed only where the next line begins.
      const isLate = at === 0 && lineNumber > 1 && /unterminated/i.test(message);
      const [line, column] = isLate ? [lineNumber - 1, Number.POSITIVE_INFINITY] : [lineNumber, at];
      if (line <= (mistakes.at(-1)?.span.line ?? 0)) break;
      const text = lines[line - 1] ?? "";
      mistakes.push({
        span: { line, column: Math.min(column, text.length) + 1, length: 1 },
        ...causeOf(text, message),
      });
      // Without a header, or a line that opens or closes a list, what follows would only seem wrong.
      if (/^\s*\[|"""|'''/.test(text) || text.split(/[[{]/).length !== text.split(/[\]}]/).length) break;
      lines[line - 1] = "";
    }
  }
  return { mistakes };
}

function causeOf(line: string, message: string): Omit<SyntaxMistake, "span"> {
  const fixed = (text: string): string => `write: ${text.trim().slice(0, 100)}`;
  if (/[=,[{]\s*[“”„‘’]|[“”‘’]\s*([,\]}]|$)/.test(line))
    return {
      message: "TOML needs straight quotes, and these are curly",
      hint: fixed(line.replace(/[“”„]/g, '"').replace(/[‘’]/g, "'")),
    };
  if (/escape|code point/i.test(message) || (/\\/.test(line) && /unterminated/i.test(message))) {
    const hint = fixed(line.replace(/"([^"']*\\[^"']*)"/g, "'$1'"));
    return {
      message: "a backslash in double quotes starts an escape; a Windows path or a pattern goes in single quotes",
      hint,
    };
  }
  const list = /^\s*\[(scenes(\.(interactions|steps|actions))?)\]/.exec(line)?.[1];
  if (list)
    return { message: `[${list}] is one table, and a list of them needs double brackets`, hint: fixed(`[[${list}]]`) };
  if (/[\u00a0\u2000-\u200b\u3000\ufeff]/.test(line) && !/keys/.test(message))
    return { message: "this line has a no-break or invisible space", hint: "type it again with plain spaces" };
  const [, key, value] = /^\s*([\w.-]+)\s*[=:]\s*([^\s"'[{#][^"#]*)$/.exec(line) ?? [];
  if (key && value && !/keys/.test(message)) {
    const plain = value.trim();
    return {
      message: 'this is not a TOML value: text goes in quotes, after "="',
      hint: fixed(`${key} = ${/^(true|false|[\d.]+)$/i.test(plain) ? plain.toLowerCase() : JSON.stringify(plain)}`),
    };
  }
  if (/multiple times/.test(message))
    return { message: "this key or table is already set above", hint: "remove one of the two" };
  return {
    message: message.charAt(0).toLowerCase() + message.slice(1),
    hint: "check the quotes, commas and brackets here and on the line above",
  };
}
