import { stripVTControlCharacters } from "node:util";
import type { Screen } from "@teasr/cells";
import { cellsOf, Flag, findBoxes, findControls, inkOf, SCROLLBACK, screenText, themeOf } from "@teasr/cells";
import type { Screen as ScreenDetails } from "@teasr/core/api";
import { maskScreen } from "@teasr/take";
import type { TerminalParts } from "@teasr/terminal";

export const MOST_UNREAD = 1 << 20;
// biome-ignore lint/suspicious/noControlCharactersInRegex: Node's own list lacks those that move to a row, erase or repeat
const CONTROL_SEQUENCE = /\x1b\[[0-?]*[ -/]*[@-~]/g;

/** What a live terminal shows, in each form, and always masked. */
export class TerminalReader {
  private unread: string[] = [];
  private length = 0;

  constructor(readonly parts: TerminalParts) {
    parts.session.listeners.add((output) => {
      this.unread.push(output);
      this.length += output.length;
      if (this.length < 2 * MOST_UNREAD) return;
      this.unread = [this.unread.join("").slice(-MOST_UNREAD)];
      this.length = MOST_UNREAD;
    });
  }

  screen(mostRows?: number): Screen {
    return maskScreen(this.parts.screen(mostRows), this.parts.context.secrets);
  }

  /** The screen as it shows with some rows of scrollback in view. */
  scrolled(rowsBack: number): Screen {
    if (rowsBack === 0) return this.screen();
    const { rows } = this.parts.session.emulator.terminal;
    const all = this.screen(SCROLLBACK + rows);
    const top = Math.max(0, all.lines.length - rows - rowsBack);
    return { ...all, lines: all.lines.slice(top, top + rows), cursor: undefined };
  }

  text(): string {
    return screenText(this.screen());
  }

  scrollback(): string {
    return screenText(this.screen(SCROLLBACK + this.parts.session.emulator.terminal.rows));
  }

  /** As it came, unmasked. */
  get rawUnread(): string {
    return this.unread.join("");
  }

  takeOutput(): string {
    const text = this.plain(this.rawUnread);
    [this.unread, this.length] = [[], 0];
    return text;
  }

  /** Whether the program has shown it since the last input. The echo of that does not count. */
  hasShown(text: string): boolean {
    const { transcript } = this.parts.session;
    return transcript.shownText().includes(text) || transcript.output.includes(text);
  }

  details(): ScreenDetails {
    const screen = this.screen();
    const { cols, cursor, title = null } = screen;
    const theme = themeOf(screen, this.parts.scene.theme);
    const lines = screen.lines.map((line) => {
      let x = 1;
      const spans = line.spans.map((span) => {
        const { fg, bg } = inkOf(span, theme);
        const styles = [
          ...Object.entries(Flag).flatMap(([name, bit]) => (span.flags & bit ? [name] : [])),
          ...(span.underline ? ["underline"] : []),
        ];
        x += span.cells.length;
        return { x: x - span.cells.length, text: span.cells.join(""), fg, bg, styles };
      });
      return { text: cellsOf(line).join("").trimEnd(), spans };
    });
    const numbered = <Found extends { x: number; y: number }>(
      all: Found[],
      letter: string,
    ): (Found & { ref: string })[] =>
      all.map((one, index) => ({ ref: `${letter}${index + 1}`, ...one, x: one.x + 1, y: one.y + 1 }));
    const [boxes, controls] = [numbered(findBoxes(screen), "b"), numbered(findControls(screen), "c")];
    return {
      cols,
      rows: lines.length,
      title,
      cursor: cursor ? { x: cursor.x + 1, y: cursor.y + 1 } : null,
      lines,
      boxes,
      controls,
    };
  }

  /** Output as text, masked. */
  plain(output: string): string {
    return this.parts.context.secrets.mask(
      stripVTControlCharacters(output.replace(CONTROL_SEQUENCE, "")).replace(/\r+\n/g, "\n"),
    );
  }
}
