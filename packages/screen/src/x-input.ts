import type { Point } from "@teasr/compositor";
import type { Chord } from "@teasr/config";
import type { XConnection, XTest } from "@teasr/system";
import { sleep } from "@teasr/system";

const [KEY_DOWN, KEY_UP, BUTTON_DOWN, BUTTON_UP, MOTION] = [2, 3, 4, 5, 6];
const KEYSYMS: Record<string, number> = {
  Backspace: 0xff08,
  Tab: 0xff09,
  "\t": 0xff09,
  Enter: 0xff0d,
  "\n": 0xff0d,
  Escape: 0xff1b,
  Delete: 0xffff,
  Insert: 0xff63,
  Home: 0xff50,
  ArrowLeft: 0xff51,
  ArrowUp: 0xff52,
  ArrowRight: 0xff53,
  ArrowDown: 0xff54,
  PageUp: 0xff55,
  PageDown: 0xff56,
  End: 0xff57,
  ...Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`F${index + 1}`, 0xffbe + index])),
};
const [SHIFT, CONTROL, ALT, SUPER] = [0xffe1, 0xffe3, 0xffe9, 0xffeb];

/** The keyboard and mouse of a private display. */
export class XInput {
  private spareTurn = 0;

  static async open(x: XConnection): Promise<XInput> {
    const { min_keycode: first, max_keycode: last } = x.display;
    const [test, mapping] = await Promise.all([
      x.ask("require", "xtest"),
      x.ask("GetKeyboardMapping", first, last - first + 1),
    ]);
    const spare = mapping.flatMap((symbols, index) => (index > 0 && symbols.every((symbol) => !symbol) ? [index] : []));
    return new XInput(x, test as XTest, mapping, spare);
  }

  private constructor(
    private readonly x: XConnection,
    private readonly test: XTest,
    private readonly mapping: number[][],
    private readonly spare: number[],
  ) {}

  async press({ key, ctrl, alt, shift, meta, primary }: Chord): Promise<void> {
    const point = key.codePointAt(0) as number;
    const symbol = KEYSYMS[key] ?? (point < 0x100 ? point : 0x1000000 + point);
    const { code, isShifted } = await this.keyFor(symbol);
    const modifiers = [(shift || isShifted) && SHIFT, (ctrl || primary) && CONTROL, alt && ALT, meta && SUPER].filter(
      (held) => held !== false,
    );
    const codes = [...(await Promise.all(modifiers.map((held) => this.keyFor(held)))).map((found) => found.code), code];
    for (const one of codes) this.fake(KEY_DOWN, one);
    for (const one of codes.reverse()) this.fake(KEY_UP, one);
  }

  move(to: Point): void {
    this.fake(MOTION, 0, to);
  }

  /** 1 to 3 are left, middle and right; 4 to 7 the wheel up, down, left and right. */
  button(number: number, isDown: boolean): void {
    this.fake(isDown ? BUTTON_DOWN : BUTTON_UP, number);
  }

  /** A character that the keyboard lacks is put on a key that has none. */
  private async keyFor(symbol: number): Promise<{ code: number; isShifted: boolean }> {
    const first = this.x.display.min_keycode;
    for (const level of [0, 1]) {
      const index = this.mapping.findIndex((symbols) => symbols[level] === symbol);
      if (index >= 0) return { code: first + index, isShifted: level === 1 };
    }
    const index = this.spare[this.spareTurn++ % this.spare.length] as number;
    this.mapping[index] = [symbol, symbol];
    this.x.tell("ChangeKeyboardMapping", first + index, 2, [symbol, symbol]);
    // The app must read the new map before the key arrives.
    await sleep(40);
    return { code: first + index, isShifted: false };
  }

  private fake(type: number, detail: number, { x, y }: Point = { x: 0, y: 0 }): void {
    this.test.FakeInput(type, detail, 0, this.x.root, Math.round(x), Math.round(y));
  }
}
