import { relative } from "node:path";
import type { SourceSpan } from "./mistake.ts";

export interface Diagnostic extends SourceSpan {
  file: string;
  message: string;
  hint?: string;
  sourceLine: string;
}

const MOST_SHOWN = 50;
const WIDEST_EXCERPT = 140;

export class ConfigError extends Error {
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    const more = diagnostics.length > MOST_SHOWN ? [`and ${diagnostics.length - MOST_SHOWN} more mistakes`] : [];
    super([...diagnostics.slice(0, MOST_SHOWN).map(formatDiagnostic), ...more].join("\n\n"));
    this.name = "ConfigError";
    this.diagnostics = diagnostics;
  }
}

export function formatDiagnostic({ file, line, column, length, message, hint, sourceLine }: Diagnostic): string {
  const skipped = Math.max(0, column - WIDEST_EXCERPT / 2 - 20);
  const excerpt = sourceLine.slice(skipped, skipped + WIDEST_EXCERPT).replace(/\p{Cc}/gu, " ");
  const indent = column - 1 - skipped;
  const carets = "^".repeat(Math.max(1, Math.min(length, excerpt.length - indent)));
  return [
    `${relative(process.cwd(), file)}:${line}:${column}  ${message}`,
    `${line} │ ${excerpt}`,
    `${" ".repeat(String(line).length)} │ ${" ".repeat(indent)}${carets}${hint ? ` ${hint}` : ""}`,
  ].join("\n");
}
