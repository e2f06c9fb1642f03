import type { Terminal } from "@xterm/headless";
import { CHARACTER_KEYS, CURSOR_KEYS, FIRST_FUNCTION_KEYS, type KeyPress, NUMBERED_KEYS, shifted } from "./keys.ts";

const [DISAMBIGUATE, RELEASES, SHIFTED_KEYS, ALL_KEYS, TEXT] = [1, 2, 4, 8, 16];
const KNOWN_FLAGS = 31;
const DEEPEST_STACK = 16;

/** kitty's keyboard protocol: what a program has asked for, and the bytes that a key then sends. */
export class KittyKeyboard {
  /** Each screen has its own stack, whose last entry is in force. */
  private stacks = { normal: [0], alternate: [0] };

  constructor(
    private readonly terminal: Terminal,
    reply: (data: string) => void,
  ) {
    const on = (prefix: string, handle: (first: number, second: number) => void): void =>
      void terminal.parser.registerCsiHandler({ prefix, final: "u" }, ([first, second]) => {
        handle(Number(first) || 0, Number(second) || 0);
        return true;
      });
    on("?", () => reply(`\x1b[?${this.flags}u`));
    on(">", (flags) => {
      if (this.stack.push(flags & KNOWN_FLAGS) > DEEPEST_STACK) this.stack.shift();
    });
    on("<", (count) => void this.stack.splice(-(count || 1)));
    on("=", (flags, mode) => {
      const old = this.stack.pop() ?? 0;
      this.stack.push((mode === 2 ? old | flags : mode === 3 ? old & ~flags : flags) & KNOWN_FLAGS);
    });
    terminal.parser.registerEscHandler({ final: "c" }, () => {
      this.reset();
      return false;
    });
  }

  reset(): void {
    this.stacks = { normal: [0], alternate: [0] };
  }

  /** A key's press, and its release if that is wanted. `classic` is what it sends without the protocol. */
  encodeKey(press: KeyPress, classic: string): string {
    const { flags } = this;
    if (!(flags & (DISAMBIGUATE | RELEASES | ALL_KEYS))) return classic;
    const { key, ctrl, alt } = press;
    const isCharacter = [...key].length === 1;
    const base = isCharacter && [...key.toLowerCase()].length === 1 ? key.toLowerCase() : key;
    const shift = press.shift || base !== key;
    const modifiers = 1 + Number(shift) + 2 * Number(alt) + 4 * Number(ctrl);
    // These stay as they were, so that `reset` can be typed after a program has crashed.
    if (
      key in CHARACTER_KEYS &&
      modifiers === 1 &&
      !(flags & ALL_KEYS) &&
      (key !== "Escape" || !(flags & DISAMBIGUATE))
    )
      return classic;

    const made = shift ? shifted(key) : key;
    const isText = isCharacter && !ctrl && !alt;
    const [number, final] = codeOf(base);
    const name = flags & SHIFTED_KEYS && made !== base ? `${number}:${made.codePointAt(0)}` : `${number}`;
    const text = isText && flags & TEXT ? `;${made.codePointAt(0)}` : "";
    const fields = modifiers > 1 ? `;${modifiers}${text}` : text && `;${text}`;
    const isClassic = isCharacter && !(flags & ALL_KEYS) && (isText || !(flags & DISAMBIGUATE));
    const down = isClassic ? classic : `\x1b[${name === "1" && !fields ? "" : name}${fields}${final}`;
    return flags & RELEASES ? `${down}\x1b[${name};${modifiers}:3${final}` : down;
  }

  /** Text as the keys that type it. A sequence or a control code that was written out goes as it is. */
  encodeText(text: string): string {
    if (!this.flags || text.includes("\x1b")) return text;
    return Array.from(text, (character) => {
      const named = Object.keys(CHARACTER_KEYS).find((key) => CHARACTER_KEYS[key] === character);
      if (!named && /\p{Cc}/u.test(character)) return character;
      return this.encodeKey({ key: named ?? character, ctrl: false, alt: false, shift: false }, character);
    }).join("");
  }

  private get stack(): number[] {
    return this.stacks[this.terminal.buffer.active.type];
  }

  private get flags(): number {
    return this.stack.at(-1) ?? 0;
  }
}

function codeOf(key: string): [number: number, final: string] {
  // The classic code of F3 looks like a report of the cursor's place.
  const number = key === "F3" ? 13 : NUMBERED_KEYS[key];
  if (number) return [number, "~"];
  const letter = CURSOR_KEYS[key] ?? FIRST_FUNCTION_KEYS[key];
  return letter ? [1, letter] : [(CHARACTER_KEYS[key] ?? key).codePointAt(0) ?? 0, "u"];
}
