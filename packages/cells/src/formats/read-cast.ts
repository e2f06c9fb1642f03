import type { TerminalTheme } from "../themes.ts";

export type CastEvent = { at: number } & ({ output: string } | { cols: number; rows: number });

export interface Cast {
  cols: number;
  rows: number;
  title?: string;
  theme?: TerminalTheme;
  /** Times are in milliseconds from the start, with the file's own idle limit applied. */
  events: CastEvent[];
}

type CastFields = Record<string, unknown>;

/** Reads an asciicast of version 1, 2 or 3. */
export function parseCast(text: string, name: string, mostCells: number): Cast {
  const fail = (line: number, problem: string): never => {
    throw new Error(`${name}:${line}  ${problem}. Record it again, or mend that line.`);
  };
  const lines = text.split("\n");
  const first = fieldsOf(tryJson(lines[0] ?? "") ?? tryJson(text));
  const { version } = first;
  if (version !== 1 && version !== 2 && version !== 3) fail(1, "this is not an asciicast of version 1, 2 or 3");
  const term = version === 3 ? fieldsOf(first.term) : { cols: first.width, rows: first.height, theme: first.theme };
  const sizeAt = (line: number, ...[cols, rows]: unknown[]): { cols: number; rows: number } => {
    const fits = (cells: unknown): cells is number =>
      Number.isInteger(cells) && Number(cells) >= 1 && Number(cells) <= mostCells;
    return fits(cols) && fits(rows)
      ? { cols, rows }
      : fail(line, `the terminal's size must be from 1 to the limit of ${mostCells}`);
  };
  const size = sizeAt(1, term.cols, term.rows);

  const written: [line: number, event: unknown][] =
    version === 1
      ? [first.stdout].flat().map((event) => [1, Array.isArray(event) ? [event[0], "o", event[1]] : event])
      : lines.flatMap((line, index): [number, unknown][] =>
          index && /^\s*[^#\s]/.test(line) ? [[index + 1, tryJson(line)]] : [],
        );
  const idleLimit = Number(textOf(first.idle_time_limit)) || Number.POSITIVE_INFINITY;
  let [at, lastStamp] = [0, 0];
  const events = written.flatMap(([line, event]): CastEvent[] => {
    const [stamp, code, data] = Array.isArray(event) ? (event as unknown[]) : [];
    if (typeof stamp !== "number" || typeof code !== "string")
      return fail(line, 'this is not an event such as [0.5, "o", "text"]');
    at += Math.min(idleLimit, Math.max(0, version === 2 ? stamp - lastStamp : stamp)) * 1000;
    lastStamp = stamp;
    if (code === "r") return [{ at, ...sizeAt(line, ...textOf(data).split("x").map(Number)) }];
    return code === "o" ? [{ at, output: textOf(data) }] : [];
  });
  return {
    ...size,
    events,
    title: typeof first.title === "string" ? first.title : undefined,
    theme: themeOf(fieldsOf(term.theme)),
  };
}

function themeOf({ fg, bg, palette }: CastFields): TerminalTheme | undefined {
  const colors = [fg, bg, palette].map(textOf).join(":").toLowerCase().split(":");
  if (colors.length < 10 || !colors.every((color) => /^#[\da-f]{6}$/.test(color))) return undefined;
  const [foreground = "", background = "", ...ansi] = colors;
  return { foreground, background, cursor: foreground, ansi: [...ansi, ...ansi].slice(0, 16) };
}

/** `String` would throw a TypeError for an object that has a key named `toString`. */
function textOf(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

function fieldsOf(value: unknown): CastFields {
  return typeof value === "object" && value !== null ? (value as CastFields) : {};
}

function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
