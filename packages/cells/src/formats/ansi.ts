import { Emulator, type EmulatorOptions } from "../emulator/emulator.ts";
import {
  BLANK_LINE,
  type Color,
  type Colors,
  cellsOf,
  DEFAULT_COLOR,
  Flag,
  type Line,
  PLAIN,
  RGB,
  type Screen,
  type Style,
} from "../screen.ts";

/** Text with ANSI colours as a screen that is just large enough for it, wrapped at `cols`. */
export async function screenOfText(
  text: string,
  { cols, rows, theme }: Omit<EmulatorOptions, "cursor">,
): Promise<Screen> {
  const emulator = await Emulator.create({ cols, rows, theme, cursor: "none" });
  emulator.write(text.replace(/\r?\n$/, "").replace(/\r?\n/g, "\r\n"));
  const { lines } = emulator.screen(Number.POSITIVE_INFINITY);
  emulator.terminal.dispose();
  const used = lines.slice(0, Math.max(1, lines.findLastIndex((line) => line.spans.length > 0) + 1));
  return { cols: Math.max(1, ...used.map((line) => cellsOf(line).length)), lines: used };
}

/** `screen` placed on a larger one. `indent` gives the blank columns before each line. */
export function placeScreen(
  screen: Screen,
  cols: number,
  rows: number,
  top: number,
  indent: (line: Line) => number,
): Screen {
  const lines = Array.from({ length: rows }, (_, y) => {
    const line = screen.lines[y - top];
    if (!line?.spans.length) return BLANK_LINE;
    return { wrapped: false, spans: [{ ...PLAIN, cells: Array<string>(indent(line)).fill(" ") }, ...line.spans] };
  });
  return { cols, lines };
}

/** The output that turns a terminal showing `before` into one showing `after`. */
export function ansiBetween(before: Screen | undefined, after: Screen): string {
  const rows = after.lines.map((line, y) => {
    const text = ansiOf(line);
    return text === ansiOf(before?.lines[y] ?? BLANK_LINE) ? "" : `\x1b[${y + 1}H\x1b[2K${text}`;
  });
  const { cursor, title } = after;
  const shape = cursor && cursor.shape !== (before?.cursor?.shape ?? (before ? "" : "block"));
  return [
    before ? "" : "\x1b[2J",
    colorsBetween(before?.colors, after.colors),
    ...rows,
    title === before?.title ? "" : `\x1b]2;${title ?? ""}\x07`,
    shape ? `\x1b[${{ block: 2, underline: 4, bar: 6 }[cursor.shape]} q` : "",
    cursor ? `\x1b[${cursor.y + 1};${cursor.x + 1}H` : "",
    before && Boolean(cursor) === Boolean(before.cursor) ? "" : `\x1b[?25${cursor ? "h" : "l"}`,
  ].join("");
}

function colorsBetween(before: Colors = {}, after: Colors = {}): string {
  const names = Object.keys({ ...before, ...after }) as (keyof Colors)[];
  const codes = names.map((name) => {
    const [color, dynamic] = [after[name], ["foreground", "background", "cursor"].indexOf(String(name))];
    if (color === before[name]) return "";
    const [set, reset] = dynamic < 0 ? [`4;${name}`, `104;${name}`] : [10 + dynamic, 110 + dynamic];
    return color ? `\x1b]${set};${color}\x07` : `\x1b]${reset}\x07`;
  });
  return codes.join("");
}

function ansiOf({ spans }: Line): string {
  return spans
    .map((span) => {
      const codes = codesOf(span);
      return codes ? `\x1b[${codes}m${span.cells.join("")}\x1b[m` : span.cells.join("");
    })
    .join("");
}

const FLAG_CODES = [
  [Flag.bold, 1],
  [Flag.dim, 2],
  [Flag.italic, 3],
  [Flag.inverse, 7],
  [Flag.strike, 9],
  [Flag.overline, 53],
] as const;

function codesOf({ fg, bg, flags, underline, underlineColor }: Style): string {
  const color = (value: Color, base: number): (string | number)[] => {
    if (value === DEFAULT_COLOR) return [];
    if (value >= RGB) return [base + 8, 2, (value >> 16) & 0xff, (value >> 8) & 0xff, value & 0xff];
    return value < 16 && base < 50 ? [base + (value & 7) + (value & 8 ? 60 : 0)] : [base + 8, 5, value];
  };
  return [
    ...FLAG_CODES.filter(([flag]) => flags & flag).map(([, code]) => code),
    ...(underline ? [underline === 1 ? 4 : `4:${underline}`] : []),
    ...color(fg, 30),
    ...color(bg, 40),
    ...color(underlineColor, 50),
  ].join(";");
}
