import { stripVTControlCharacters } from "node:util";
import type { Emulator } from "@teasr/cells";
import type { IMarker } from "@xterm/headless";

const MOST_KEPT = 1 << 20;
const OVERLAP = 4096;
const MOST_ECHOES = 50;
// biome-ignore lint/suspicious/noControlCharactersInRegex: matches escape sequences
const PICTURES = /\x1b(P|_|\]1337;)[^\x07\x1b]*/g;

interface Echo {
  marker: IMarker;
  column: number;
  text: string;
}

/** What a program has shown, told apart from the echo of what was typed. */
export class ShellTranscript {
  /** Output since the last input, from the line after its echo. */
  private chunks: string[] = [];
  private length = 0;
  private isInEcho = false;
  private readonly echoes: Echo[] = [];
  private typing: Echo | undefined;
  private command: Echo | undefined;

  constructor(private readonly emulator: Emulator) {}

  /** Notes input that is about to be sent. Returns the line that it submits, if it does. */
  noteInput(data: string, isAtPrompt: boolean): string | undefined {
    [this.chunks, this.length, this.isInEcho] = [[], 0, true];
    const marker = this.emulator.isFullScreen || this.typing ? undefined : this.emulator.terminal.registerMarker();
    if (marker) {
      this.typing = { marker, column: this.emulator.buffer.cursorX, text: "" };
      if (this.echoes.push(this.typing) > MOST_ECHOES) this.echoes.shift()?.marker.dispose();
    }
    const { typing } = this;
    if (!typing) return undefined;
    if (data !== "\r" && data !== "\n" && data !== "\x03") {
      // After a key that edits or completes, what stands on the line is the program's doing.
      typing.text = /\p{Cc}/u.test(data) ? "" : typing.text + data;
      return undefined;
    }
    this.typing = undefined;
    if (!isAtPrompt) return typing.text;
    this.command = typing;
    typing.text = this.lineAt(typing.marker.line, typing.column).text.trim();
    return typing.text;
  }

  notePrompt(): void {
    this.command = undefined;
  }

  noteOutput(data: string): void {
    const start = this.isInEcho ? data.indexOf("\n") : 0;
    if (start < 0) return;
    this.isInEcho = false;
    this.chunks.push(data.slice(start));
    this.length += data.length - start;
    if (this.length < 2 * MOST_KEPT) return;
    this.chunks = [this.chunks.join("").slice(-MOST_KEPT)];
    this.length = MOST_KEPT;
  }

  /** The output since the last input, less what has been taken. */
  get output(): string {
    return stripVTControlCharacters(this.chunks.join("").replace(PICTURES, "")).replaceAll("\r\n", "\n");
  }

  takeOutput(): string {
    const { output } = this;
    this.chunks = [this.chunks.join("").slice(-OVERLAP)];
    this.length = Math.min(this.length, OVERLAP);
    return output;
  }

  /** The screen's text with wrapped lines joined. While a command runs, only what stands below it. */
  shownText(): string {
    const { buffer, isFullScreen } = this.emulator;
    const { command } = this;
    const stands = (echo: Echo): boolean => echo.text !== "" && this.lineAt(echo.marker.line).text.includes(echo.text);
    const top =
      !isFullScreen && command && stands(command) ? Math.max(command.marker.line, buffer.baseY) : buffer.baseY;
    const lines: string[] = [];
    for (let y = top; y < buffer.length; ) {
      let { text, end } = this.lineAt(y);
      for (const echo of isFullScreen ? [] : this.echoes) {
        const at = echo.marker.line >= y && echo.marker.line < end ? text.lastIndexOf(echo.text) : -1;
        if (at >= 0) text = text.slice(0, at) + text.slice(at + echo.text.length);
      }
      lines.push(text);
      y = end;
    }
    return lines.join("\n");
  }

  /** The text from a column of row `y` to the end of its last wrapped row, and the row after that. */
  lineAt(y: number, column = 0): { text: string; end: number } {
    const { buffer } = this.emulator;
    let [text, end] = [y < 0 ? "" : (buffer.getLine(y)?.translateToString(true, column) ?? ""), y + 1];
    while (y >= 0 && end < buffer.length && buffer.getLine(end)?.isWrapped)
      text += buffer.getLine(end++)?.translateToString(true);
    return { text, end };
  }
}
