import type { IBufferCell, IBufferLine, IUnicodeVersionProvider, Terminal } from "@xterm/headless";

// Everything that reaches past xterm's public API is here. Its version is pinned for that reason.

export interface MouseReport {
  col: number;
  row: number;
  button: number;
  action: number;
}

interface XtermCore {
  _writeBuffer: { writeSync(data: string): void };
  _inputHandler: { lineFeed(): void };
  buffer: {
    x: number;
    y: number;
    ybase: number;
    lines: {
      get(
        y: number,
      ): { setCellFromCodepoint(x: number, code: number, width: number, attributes: object): void } | undefined;
    };
  };
  coreService: { isCursorHidden: boolean };
  coreMouseService: {
    activeEncoding: string;
    triggerMouseEvent(event: MouseReport & { x: number; y: number }): boolean;
  };
}

interface PackedLine {
  _data: Uint32Array;
  _combined: Record<number, string>;
  _extendedAttrs: Record<number, { _ext: number; _urlId: number } | undefined>;
}

export interface StyledCell extends IBufferCell {
  fg: number;
  bg: number;
  getUnderlineStyle(): number;
  getUnderlineColor(): number;
  isUnderlineColorRGB(): boolean;
  hasExtendedAttrs(): number;
  extended: { underlineColor: number; urlId: number };
}

export function coreOf(terminal: Terminal): XtermCore {
  return (terminal as unknown as { _core: XtermCore })._core;
}

/** Which cell of which picture a cell shows. */
export interface ImageCellRef {
  id: number;
  column: number;
  row: number;
}

// A picture's cell is a blank that is invisible, blinking and struck through. Its two true colours encode an
// `ImageCellRef`.
const [MARKED, TRUE_COLOR, VALUE] = [0xe3000000 | 0, 0x3000000, 0xffffff];

export function markCell(terminal: Terminal, x: number, { id, column, row }: ImageCellRef): void {
  const { buffer } = coreOf(terminal);
  buffer.lines
    .get(buffer.ybase + buffer.y)
    ?.setCellFromCodepoint(x, 32, 1, { fg: MARKED | id, bg: TRUE_COLOR | (row << 12) | column });
}

export function markOf({ fg, bg }: StyledCell): ImageCellRef | undefined {
  return (fg & ~VALUE) === MARKED ? { id: fg & VALUE, column: bg & 0xfff, row: (bg & VALUE) >> 12 } : undefined;
}

/** A line's cells as xterm packs them, and as text the parts that it keeps elsewhere. */
export function packedCells(line: IBufferLine): { cells: Buffer; extras: string } {
  const { _data, _combined, _extendedAttrs } = (line as unknown as { _line: PackedLine })._line;
  let extras = "";
  for (const x in _combined) extras += `${x} ${_combined[x]}\0`;
  for (const x in _extendedAttrs) extras += `${x} ${_extendedAttrs[x]?._ext} ${_extendedAttrs[x]?._urlId}\0`;
  return { cells: Buffer.from(_data.buffer, _data.byteOffset, _data.byteLength), extras };
}

export async function createTerminal(cols: number, rows: number, scrollback: number): Promise<Terminal> {
  const [{ default: xterm }, Graphemes] = await Promise.all([import("@xterm/headless"), loadGraphemes()]);
  const windowOptions = { getWinSizeChars: true, getWinSizePixels: true, getCellSizePixels: true };
  const terminal = new xterm.Terminal({
    cols,
    rows,
    scrollback,
    allowProposedApi: true,
    logLevel: "off",
    windowOptions,
  });
  const register = (provider: IUnicodeVersionProvider): void => terminal.unicode.register(withNewEmoji(provider));
  const unicode = { register, activeVersion: "" };
  new Graphemes().activate({ unicode } as never);
  terminal.unicode.activeVersion = unicode.activeVersion;
  return terminal;
}

type GraphemesAddon = typeof import("@xterm/addon-unicode-graphemes").UnicodeGraphemesAddon;
let graphemes: Promise<GraphemesAddon> | undefined;

function loadGraphemes(): Promise<GraphemesAddon> {
  graphemes ??= (async () => {
    // The addon reads its table from the start of a Buffer's memory, which is someone else's if the Buffer is pooled.
    const { poolSize } = Buffer;
    Buffer.poolSize = 0;
    try {
      return (await import("@xterm/addon-unicode-graphemes")).default.UnicodeGraphemesAddon;
    } finally {
      Buffer.poolSize = poolSize;
    }
  })();
  return graphemes;
}

const WIDTH_BITS = 0b110;
const TWO_CELLS = 0b100;

/** The addon's table has the newer emoji one cell wide. */
function withNewEmoji(provider: IUnicodeVersionProvider): IUnicodeVersionProvider {
  const isEmoji = (code: number): boolean =>
    code >= 0x1f300 && /\p{Emoji_Presentation}/u.test(String.fromCodePoint(code));
  return {
    version: provider.version,
    wcwidth: (code) => (isEmoji(code) ? 2 : provider.wcwidth(code)),
    charProperties(code, preceding) {
      const properties = provider.charProperties(code, preceding);
      return isEmoji(code) ? (properties & ~WIDTH_BITS) | TWO_CELLS : properties;
    },
  };
}
