import type { Size } from "@teasr/encoder/frame";
import type { IBuffer, IBufferLine, Terminal } from "@xterm/headless";
import type { CursorShape, Screen } from "../screen.ts";
import type { TerminalTheme } from "../themes.ts";
import { Palette } from "./colors.ts";
import { acceptIterm } from "./images/iterm.ts";
import { Kitty } from "./images/kitty.ts";
import { ImageLayer } from "./images/layer.ts";
import { acceptSixel } from "./images/sixel.ts";
import { coreOf, createTerminal, type MouseReport, type StyledCell } from "./internals.ts";
import { KittyKeyboard } from "./kitty-keyboard.ts";
import { LineReader } from "./read-line.ts";
import { SequenceRewriter } from "./rewriter.ts";

export const SCROLLBACK = 2000;
const NO_INPUT_MODES = "\x1b[?1;9;1000;1002;1003;1006;2004l";
const USUAL_CELL = { width: 8, height: 19 };

export interface EmulatorOptions {
  cols: number;
  rows: number;
  theme: TerminalTheme;
  cursor: CursorShape | "none";
  boldIsBright?: boolean;
  /** In pixels at scale 1, for programs that draw pictures. */
  cell?: Size;
  warn?(message: string): void;
}

/** xterm's parser and buffer, fed synchronously so that a screen is always that of the output so far. */
export class Emulator {
  /** Called with answers to the program's questions, and with mouse reports. */
  onReply: (data: string | Buffer) => void = () => {};
  /** Whether the program asked for chords that have no classic code. */
  reportsAllChords = false;
  readonly kittyKeyboard: KittyKeyboard;
  readonly images: ImageLayer;
  private readonly lines: LineReader;
  readonly palette: Palette;
  private readonly rewriter = new SequenceRewriter();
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
    const reply = (data: string): void => this.onReply(data);
    this.kittyKeyboard = new KittyKeyboard(terminal, reply);
    this.lines = new LineReader(options.boldIsBright ?? false);
    this.palette = new Palette(parser, options.theme, reply);
    const images = new ImageLayer(terminal, options.cell ?? USUAL_CELL, options.warn ?? (() => {}));
    this.images = images;
    acceptSixel(parser, images, reply);
    acceptIterm(parser, images, reply);
    new Kitty(parser, images, reply);
    parser.registerCsiHandler({ final: "t" }, ([request]) => {
      const size = request === 14 ? images.size : request === 16 ? images.cell : undefined;
      if (size) reply(`\x1b[${Number(request) - 10};${size.height};${size.width}t`);
      return size !== undefined;
    });
  }

  get buffer(): IBuffer {
    return this.terminal.buffer.active;
  }

  get isApplicationCursor(): boolean {
    return this.terminal.modes.applicationCursorKeysMode;
  }

  /**
   * The escape sequences that make another terminal send keys, pasted text and the mouse as the program expects them.
   */
  get inputModes(): string {
    const { applicationCursorKeysMode, bracketedPasteMode, mouseTrackingMode } = this.terminal.modes;
    const mouse = { none: false, x10: 9, vt200: 1000, drag: 1002, any: 1003 }[mouseTrackingMode];
    const isSgr = mouse && coreOf(this.terminal).coreMouseService.activeEncoding === "SGR";
    const modes = [applicationCursorKeysMode && 1, bracketedPasteMode && 2004, isSgr && mouse, isSgr && 1006];
    return NO_INPUT_MODES + modes.map((mode) => (mode ? `\x1b[?${mode}h` : "")).join("");
  }

  get isFullScreen(): boolean {
    return this.buffer.type === "alternate";
  }

  /** Whether the program has asked that its half-drawn screen not be shown. */
  get isMidUpdate(): boolean {
    return this.terminal.modes.synchronizedOutputMode;
  }

  write(data: string): void {
    coreOf(this.terminal)._writeBuffer.writeSync(this.rewriter.translate(data));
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
    const { colors } = this.palette;
    const { lines: resolved, images } = this.images.resolve(lines);
    return { cols, lines: resolved, cursor, title: this.title, ...(colors && { colors }), ...(images && { images }) };
  }

  /** Sends a mouse event in the encoding that the program chose. False if it asked for no such event. */
  reportMouse(report: MouseReport): boolean {
    return coreOf(this.terminal).coreMouseService.triggerMouseEvent({ ...report, x: 0, y: 0 });
  }
}
