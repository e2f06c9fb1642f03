import { basename } from "node:path";
import { cellsOf, DEFAULT_COLOR, mixColors, PLAIN, type Screen, screenOfText, trueColor } from "@teasr/cells";
import { decodeText, type FileScene, LIMITS, type LineRange } from "@teasr/config";
import { type Picture, replaceInText } from "@teasr/take";
import type { ThemedToken } from "shiki";
import { findLanguage, languageOfFile, tokenize } from "./highlight.ts";

const NARROWEST = 40;
const TAB = "    ";

/** Source code, or text with ANSI colours, as cells. */
export async function drawCode(bytes: Uint8Array, scene: FileScene): Promise<Picture> {
  const { path, theme, code } = scene;
  const text = decodeText(bytes).replace(/\n+$/, "");
  // biome-ignore lint/suspicious/noControlCharactersInRegex: no text has these
  if (/[\0-\x06\x10-\x17]/.test(text)) throw new Error(`${path} is a binary file of a kind that teasr cannot show`);
  const isAnsi = text.includes("\x1b[") && [undefined, "ansi"].includes(code.language);
  const rows = text.split("\n").map((row) => replaceInText(row, scene.replace));
  const numbers = chosenLines(scene, rows.length);
  let [shown, marked] = [numbers.map((number) => rows[number - 1] ?? "\x1b[2m⋯\x1b[m"), new Set<number>()];
  if (!isAnsi) {
    // What stands above the first line shown may have opened a comment or a string.
    const source = rows
      .slice(0, Math.max(...numbers))
      .join("\n")
      .replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
    const tokens = await tokenize(source, await languageOf(scene, text), theme);
    const digits = String(Math.max(...numbers)).length;
    shown = numbers.map((number) => {
      const ink = mixColors(theme.background, theme.foreground, isWithin(code.highlight, number) ? 0.9 : 0.4);
      return `${sgr(ink)}${String(number || "⋯").padStart(digits)}  ${(tokens[number - 1] ?? []).map(ansiOf).join("")}`;
    });
  }
  const screen = await screenOfText(shown.join("\n"), { cols: LIMITS.cells, rows: 1, theme });
  let index = -1;
  screen.lines.forEach(({ wrapped }, y) => {
    if (!wrapped) index++;
    if (isWithin(code.highlight, numbers[index] ?? 0)) marked.add(y);
  });
  const tint = mixColors(theme.background, theme.foreground, 0.12);
  return {
    screen: withBands({ ...screen, cols: Math.max(NARROWEST, screen.cols) }, marked, tint),
    labels: { title: basename(path) },
  };
}

async function languageOf({ path, code }: FileScene, text: string): Promise<string> {
  const language = await (code.language ? findLanguage(code.language) : languageOfFile(path, text));
  if (language) return language;
  const advice = 'Set "language" to one such as "python", or to "text".';
  throw new Error(
    code.language
      ? `there is no language "${code.language}". ${advice}`
      : `teasr does not know what kind of file ${path} is. ${advice}`,
  );
}

/** The numbers of the lines to show, with 0 where some are left out. */
function chosenLines({ path, code: { lines, highlight } }: FileScene, count: number): number[] {
  const beyond = [...(lines ?? []), ...highlight].find(([from]) => from > count);
  if (beyond) throw new Error(`${path} has ${count} lines, so there is no line ${beyond[0]}`);
  const numbers = Array.from({ length: count }, (_, index) => index + 1).filter(
    (number) => !lines || isWithin(lines, number),
  );
  if (numbers.length > LIMITS.cells)
    throw new Error(
      `${numbers.length} lines are over the limit of ${LIMITS.cells} rows. Choose some with lines = "1-40".`,
    );
  return numbers.flatMap((number, index) => (index > 0 && numbers[index - 1] !== number - 1 ? [0, number] : [number]));
}

function isWithin(ranges: LineRange[], number: number): boolean {
  return ranges.some(([from, to]) => number >= from && number <= to);
}

function ansiOf({ content, color, fontStyle = 0 }: ThemedToken): string {
  const styles = [3, 1, 4].map((code, bit) => (Math.max(0, fontStyle) & (1 << bit) ? `\x1b[${code}m` : ""));
  return `\x1b[m${color ? sgr(color) : ""}${styles.join("")}${content.replaceAll("\t", TAB)}\x1b[m`;
}

function sgr(color: string): string {
  const rgb = trueColor(color.length < 7 ? color.replace(/\w/g, "$&$&") : color);
  return `\x1b[38;2;${(rgb >> 16) & 0xff};${(rgb >> 8) & 0xff};${rgb & 0xff}m`;
}

function withBands(screen: Screen, rows: Set<number>, color: string): Screen {
  const lines = screen.lines.map((line, y) => {
    if (!rows.has(y)) return line;
    const rest = { ...PLAIN, cells: Array<string>(screen.cols - cellsOf(line).length).fill(" ") };
    return {
      ...line,
      spans: [...line.spans, rest].map((span) =>
        span.bg === DEFAULT_COLOR ? { ...span, bg: trueColor(color) } : span,
      ),
    };
  });
  return { ...screen, lines };
}
