import { relative } from "node:path";
import type { SourceSpan } from "./mistake.ts";

/** Where something was written. */
export interface Place extends SourceSpan {
  file: string;
  sourceLine: string;
}

export interface Diagnostic extends Place {
  message: string;
  hint?: string;
  isUnknownKey?: boolean;
  /** How a scene came to this place: through which `use` steps, and in which variant. */
  trail?: string;
  /** The output of a command that failed here. */
  log?: string;
}

/** Where a message points. `file` is relative to the working directory. */
export interface SourcePosition {
  file: string;
  line: number;
  column: number;
}

const MOST_SHOWN = 50;
const WIDEST_EXCERPT = 140;

export class ConfigError extends Error {
  readonly diagnostics: Diagnostic[];
  /** Its message starts with `file:line:column`. */
  readonly hasPosition: boolean = true;
  /** The paragraphs of its message, with each one's position kept apart from its text. */
  readonly problems: { position?: SourcePosition; text: string }[];

  constructor(diagnostics: Diagnostic[]) {
    const more = diagnostics.length > MOST_SHOWN ? [`and ${diagnostics.length - MOST_SHOWN} more mistakes`] : [];
    const shown = diagnostics.slice(0, MOST_SHOWN);
    super([...shown.map(formatDiagnostic), ...more].join("\n\n"));
    this.name = "ConfigError";
    this.diagnostics = diagnostics;
    this.problems = [
      ...shown.map((one) => ({ position: positionOf(one), text: withExcerpt(one) })),
      ...more.map((text) => ({ text })),
    ];
  }
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { file, line, column } = positionOf(diagnostic);
  return `${file}:${line}:${column}  ${withExcerpt(diagnostic)}`;
}

export function positionOf({ file, line, column }: Place): SourcePosition {
  return { file: relative(process.cwd(), file), line, column };
}

/** The message, over the source line with carets under the mistake. */
export function withExcerpt({ line, column, length, message, hint, sourceLine, trail, log }: Diagnostic): string {
  const skipped = Math.max(0, column - WIDEST_EXCERPT / 2 - 20);
  const excerpt = sourceLine.slice(skipped, skipped + WIDEST_EXCERPT).replace(/\p{Cc}/gu, " ");
  const indent = column - 1 - skipped;
  const carets = "^".repeat(Math.max(1, Math.min(length, excerpt.length - indent)));
  return [
    message,
    `${line} │ ${excerpt}`,
    `${" ".repeat(String(line).length)} │ ${" ".repeat(indent)}${carets}${hint ? ` ${hint}` : ""}`,
    ...(trail ? [`${" ".repeat(String(line).length)} ╰ ${trail}`] : []),
    ...(log ? [log] : []),
  ].join("\n");
}
