import type { IBuffer, IBufferLine, Terminal } from "@xterm/headless";
import type { CursorShape, Screen } from "../screen.ts";
import { colorOf, type Theme } from "../themes.ts";
import { coreOf, createTerminal, type MouseReport, type StyledCell } from "./internals.ts";
import { LineReader } from "./read-line.ts";

export const SCROLLBACK = 2000;

export interface EmulatorOptions {
  cols: number;
  rows: number;
  theme: Theme;
  cursor: CursorShape | "none";
}

/** xterm's parser and buffer, fed synchronously so that a screen is always that of the output so far. */
export class Emulator {
  /** Called with answers to the program's questions, and with mouse reports. */
  onReply: (data: string | Buffer) => void = () => {};
  /** Whether the program asked for chords that have no classic code. */
  reportsAllChords = false;
  private readonly lines = new LineReader();
  private title: string | undefined;
  private shape: CursorShape | undefined;

  static async create(options: EmulatorOptions): Promise<Emulator> {
    return new Emulator(await createTerminal(options.cols, options.rows, SCROLLBACK), options);
  }

  private constructor(
    readonly terminal: Terminal,
    private readonly options: EmulatorOptions,
  ) {
    const { parser } = terminal;
    terminal.onData((data) => this.onReply(data));
    terminal.onBinary((data) => this.onReply(Buffer.from(data, "latin1")));
    terminal.onTitleChange((title) => {
      this.title = title || undefined;
    });
    parser.registerCsiHandler({ intermediates: " ", final: "q" }, ([style]) => {
      this.shape = ([undefined, "block", "underline", "bar"] as const)[Math.ceil(Number(style) / 2)];
      return true;
    });
    parser.registerCsiHandler({ prefix: ">", final: "m" }, ([resource, level]) => {
      if (resource === 4) this.reportsAllChords = Number(level) > 0;
      return true;
    });
    const { theme } = options;
    [theme.foreground, theme.background, theme.cursor].forEach((color, index) => {
      parser.registerOscHandler(10 + index, (query) => query === "?" && this.answerColor(`${10 + index}`, color));
    });
    parser.registerOscHandler(4, (query) => {
      for (const [, index] of query.matchAll(/(\d+);\?/g))
        this.answerColor(`4;${index}`, colorOf(Number(index) % 256, theme, ""));
      return true;
    });
  }

  get buffer(): IBuffer {
    return this.terminal.buffer.active;
  }

  get isApplicationCursor(): boolean {
    return this.terminal.modes.applicationCursorKeysMode;
  }

  get isFullScreen(): boolean {
    return this.buffer.type === "alternate";
  }

  /** Whether the program has asked that its half-drawn screen not be shown. */
  get isMidUpdate(): boolean {
    return this.terminal.modes.synchronizedOutputMode;
  }

  write(data: string): void {
    coreOf(this.terminal)._writeBuffer.writeSync(data);
  }

  /** What shows. With `mostRows`, the screen grows upwards into the scrollback to that height. */
  screen(mostRows = 0): Screen {
    const { buffer } = this;
    const { cols, rows } = this.terminal;
    const top = Math.max(0, buffer.viewportY - Math.max(0, mostRows - rows));
    const cell = buffer.getNullCell() as StyledCell;
    const lines = Array.from({ length: buffer.viewportY + rows - top }, (_, y) =>
      this.lines.read(buffer.getLine(top + y) as IBufferLine, y, cols, cell),
    );
    const y = buffer.baseY + buffer.cursorY - top;
    const { cursor: shape } = this.options;
    const isShown = shape !== "none" && !coreOf(this.terminal).coreService.isCursorHidden && y < lines.length;
    const cursor = isShown ? { x: Math.min(buffer.cursorX, cols - 1), y, shape: this.shape ?? shape } : undefined;
    return { cols, lines, cursor, title: this.title };
  }

  /** Sends a mouse event in the encoding that the program chose. False if it asked for no such event. */
  reportMouse(report: MouseReport): boolean {
    return coreOf(this.terminal).coreMouseService.triggerMouseEvent({ ...report, x: 0, y: 0 });
  }

  private answerColor(prefix: string, color: string): boolean {
    this.onReply(`\x1b]${prefix};rgb:${color.slice(1).replace(/../g, "$&$&/").slice(0, -1)}\x1b\\`);
    return true;
  }
}
