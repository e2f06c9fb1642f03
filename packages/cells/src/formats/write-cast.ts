import type { Screen } from "../screen.ts";
import type { TerminalTheme } from "../themes.ts";
import { ansiBetween } from "./ansi.ts";

export interface TimedScreen {
  screen: Screen;
  /** In milliseconds. */
  duration: number;
}

/** The lines of an asciicast. It is made from screens and not from raw output, so that cuts and masks hold in it. */
export function* castLines(
  film: Iterable<TimedScreen>,
  theme: TerminalTheme,
  title: string | undefined,
  version = 3,
  chapters: { at: number; title: string }[] = [],
): Generator<string> {
  let last: Screen | undefined;
  let [time, writtenAt] = [0, 0];
  const event = (code: string, data: string, at = time): string => {
    const stamp = (Math.round(at) - (version === 2 ? 0 : writtenAt)) / 1000;
    writtenAt = Math.round(at);
    return `${JSON.stringify([stamp, code, data])}\n`;
  };
  for (const { screen, duration } of film) {
    const [cols, rows] = [screen.cols, screen.lines.length];
    if (!last) {
      const colors = { fg: theme.foreground, bg: theme.background, palette: theme.ansi.join(":") };
      const type = "xterm-256color";
      const terminal =
        version === 2
          ? { width: cols, height: rows, env: { TERM: type }, theme: colors }
          : { term: { cols, rows, type, theme: colors } };
      yield `${JSON.stringify({ version, ...terminal, title })}\n`;
    } else if (cols !== last.cols || rows !== last.lines.length) {
      yield event("r", `${cols}x${rows}`);
      last = undefined;
    }
    yield event("o", ansiBetween(last, screen));
    last = screen;
    for (const { at, title } of chapters) if (at >= time && at < time + duration) yield event("m", title, at);
    time += duration;
  }
  yield event("o", "");
}
