import { readJsonAsset } from "@teasr/system";
import { type Color, DEFAULT_COLOR, Flag, RGB, type Screen, type Style } from "./screen.ts";

/** Colours as `#rrggbb`; `ansi` has sixteen. */
export interface TerminalTheme {
  /** Set only for a theme from the catalogue. */
  name?: string;
  background: string;
  foreground: string;
  cursor: string;
  ansi: string[];
}

interface Catalogue {
  /** Background, foreground, cursor and the sixteen colours, as one string of hex digits. */
  themes: Record<string, string>;
  aliases: Record<string, string>;
}

let catalogue: Catalogue | undefined;
const load = (): Catalogue => {
  catalogue ??= readJsonAsset<Catalogue>("themes.json");
  return catalogue;
};

export function themeNames(): string[] {
  return [...Object.keys(load().themes), ...Object.keys(load().aliases)].sort();
}

/** Finds a theme by name, whatever its letter case, spaces and hyphens. */
export function findTheme(name: string): TerminalTheme | undefined {
  const squash = (text: string): string =>
    text
      .normalize("NFD")
      .toLowerCase()
      .replace(/[^a-z\d+]/g, "");
  const known = themeNames().find((candidate) => squash(candidate) === squash(name));
  if (!known) return undefined;
  const own = load().aliases[known] ?? known;
  const digits = load().themes[own] ?? "";
  const [background = "", foreground = "", cursor = "", ...ansi] = digits.replace(/.{6}/g, " #$&").trim().split(" ");
  return { name: own, background, foreground, cursor, ansi };
}

export function colorOf(color: Color, theme: TerminalTheme, fallback: string): string {
  if (color === DEFAULT_COLOR) return fallback;
  if (color >= RGB) return hex(color - RGB);
  if (color < theme.ansi.length) return theme.ansi[color] as string;
  if (color >= 232) return hex((8 + (color - 232) * 10) * 0x010101);
  const level = (step: number): number => (step % 6 ? 55 + (step % 6) * 40 : 0);
  const cube = color - 16;
  return hex((level(Math.floor(cube / 36)) << 16) | (level(Math.floor(cube / 6)) << 8) | level(cube));
}

/** The colours that a style is drawn in. */
export function inkOf(style: Style, theme: TerminalTheme): { fg: string; bg: string; underline: string } {
  let [fg, bg] = [colorOf(style.fg, theme, theme.foreground), colorOf(style.bg, theme, theme.background)];
  if (style.flags & Flag.inverse) [fg, bg] = [bg, fg];
  if (style.flags & Flag.dim) fg = mixColors(bg, fg, 0.55);
  return { fg, bg, underline: colorOf(style.underlineColor, theme, fg) };
}

/** The theme as a screen's program has changed it. */
export function themeOf({ colors }: Pick<Screen, "colors">, theme: TerminalTheme): TerminalTheme {
  if (!colors) return theme;
  const { foreground = theme.foreground, background = theme.background } = colors;
  const cursor = colors.cursor ?? (colors.background ? foreground : theme.cursor);
  const ansi = Array.from({ length: 256 }, (_, index) => colors[index] ?? colorOf(index, theme, ""));
  return { foreground, background, cursor, ansi };
}

/** The background that a program has given its screen, by setting it or by painting every cell, if it has. */
export function groundOf(screen: Screen, usual: TerminalTheme): string | undefined {
  const { cols, lines, colors } = screen;
  const theme = themeOf(screen, usual);
  const counts = new Map<string, number>();
  const edge = lines.length > 2 ? lines : [];
  edge.forEach(({ spans }, y) => {
    const isFull = spans.reduce((sum, { cells }) => sum + cells.length, 0) === cols;
    const isOuter = y === 0 || y === lines.length - 1;
    for (const span of isOuter ? spans : [spans[0], isFull ? spans.at(-1) : undefined]) {
      if (!span || span.bg === DEFAULT_COLOR) continue;
      const { bg } = inkOf(span, theme);
      // The sides count for more, since the top and the bottom are often bars.
      counts.set(bg, (counts.get(bg) ?? 0) + (isOuter ? span.cells.length / cols : 1));
    }
  });
  const [color, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  const isPainted = [...counts.values()].reduce((sum, one) => sum + one, 0) > 0.8 * (2 * lines.length - 2);
  return isPainted && count > 0.4 * (2 * lines.length - 2) ? color : colors?.background;
}

export function trueColor(color: string): Color {
  return RGB + Number.parseInt(color.slice(1, 7), 16);
}

/** From 0 to 255. */
export function brightnessOf(color: string): number {
  const rgb = trueColor(color);
  return 0.3 * ((rgb >> 16) & 0xff) + 0.59 * ((rgb >> 8) & 0xff) + 0.11 * (rgb & 0xff);
}

export function mixColors(from: string, to: string, share: number): string {
  const channel = (shift: number): number =>
    Math.round(((trueColor(from) >> shift) & 0xff) * (1 - share) + ((trueColor(to) >> shift) & 0xff) * share) << shift;
  return hex(channel(16) | channel(8) | channel(0));
}

function hex(rgb: number): string {
  return `#${rgb.toString(16).padStart(6, "0")}`;
}
