import { stripVTControlCharacters } from "node:util";
import type { Screen } from "@teasr/cells";
import { cellsOf, Flag, findBoxes, inkOf, SCROLLBACK, screenText, themeOf } from "@teasr/cells";
import { maskScreen } from "@teasr/take";
import type { Rig } from "@teasr/terminal";
import type { Screen as ScreenDetails } from "../api.ts";

const MOST_UNREAD = 1 << 20;

/** What a live terminal shows, in each form, and always masked. */
export class Reader {
  private unread: string[] = [];
  private length = 0;

  constructor(private readonly rig: Rig) {
    rig.session.listeners.add((output) => {
      this.unread.push(output);
      this.length += output.length;
      if (this.length < 2 * MOST_UNREAD) return;
      this.unread = [this.unread.join("").slice(-MOST_UNREAD)];
      this.length = MOST_UNREAD;
    });
  }

  screen(mostRows?: number): Screen {
    return maskScreen(this.rig.screen(mostRows), this.rig.context.secrets);
  }

  text(): string {
    return screenText(this.screen());
  }

  scrollback(): string {
    return screenText(this.screen(SCROLLBACK + this.rig.session.emulator.terminal.rows));
  }

  takeOutput(): string {
    const text = stripVTControlCharacters(this.unread.join("")).replace(/\r+\n/g, "\n");
    [this.unread, this.length] = [[], 0];
    return this.rig.context.secrets.mask(text);
  }

  details(): ScreenDetails {
    const screen = this.screen();
    const { cols, cursor, title = null } = screen;
    const theme = themeOf(screen, this.rig.scene.theme);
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
    const boxes = findBoxes(screen).map((box) => ({ ...box, x: box.x + 1, y: box.y + 1 }));
    return {
      cols,
      rows: lines.length,
      title,
      cursor: cursor ? { x: cursor.x + 1, y: cursor.y + 1 } : null,
      lines,
      boxes,
    };
  }
}
