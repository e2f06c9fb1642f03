/** `key` is a single character or a DOM key name. */
export interface KeyPress {
  key: string;
  ctrl: boolean;
  alt: boolean;
  shift: boolean;
}

export const CURSOR_KEYS: Record<string, string> = {
  ArrowUp: "A",
  ArrowDown: "B",
  ArrowRight: "C",
  ArrowLeft: "D",
  Home: "H",
  End: "F",
};
export const FIRST_FUNCTION_KEYS: Record<string, string> = { F1: "P", F2: "Q", F3: "R", F4: "S" };
export const NUMBERED_KEYS: Record<string, number> = {
  Insert: 2,
  Delete: 3,
  PageUp: 5,
  PageDown: 6,
  F5: 15,
  F6: 17,
  F7: 18,
  F8: 19,
  F9: 20,
  F10: 21,
  F11: 23,
  F12: 24,
};
export const CHARACTER_KEYS: Record<string, string> = { Enter: "\r", Tab: "\t", Backspace: "\x7f", Escape: "\x1b" };
const ODD_CONTROLS: Record<string, string> = {
  " ": "\0",
  "2": "\0",
  "6": "\x1e",
  "/": "\x1f",
  "-": "\x1f",
  "?": "\x7f",
  "\x7f": "\b",
};

/** What Shift makes of a key on a US keyboard. */
export function shifted(key: string): string {
  return [...'~!@#$%^&*()_+{}|:"<>?'][[..."`1234567890-=[]\\;',./"].indexOf(key)] ?? key;
}

/** The bytes that xterm sends for a key, in the modes that the program has set. */
export function encodeKey(
  { key, ctrl, alt, shift }: KeyPress,
  emulator: { isApplicationCursor: boolean; reportsAllChords: boolean },
): string {
  const modifiers = 1 + Number(shift) + 2 * Number(alt) + 4 * Number(ctrl);
  const letter = CURSOR_KEYS[key] ?? FIRST_FUNCTION_KEYS[key];
  if (letter) {
    if (modifiers > 1) return `\x1b[1;${modifiers}${letter}`;
    return key in CURSOR_KEYS && !emulator.isApplicationCursor ? `\x1b[${letter}` : `\x1bO${letter}`;
  }
  const number = NUMBERED_KEYS[key];
  if (number) return modifiers > 1 ? `\x1b[${number};${modifiers}~` : `\x1b[${number}~`;
  if (key === "Tab" && modifiers === 2) return "\x1b[Z";

  const character = CHARACTER_KEYS[key] ?? (shift ? shifted(key) : key);
  const control = /^[@-_a-z]$/.test(character)
    ? String.fromCharCode(character.charCodeAt(0) & 0x1f)
    : ODD_CONTROLS[character];
  const losesModifier = ctrl ? shift || control === undefined : shift && key in CHARACTER_KEYS;
  if (losesModifier && emulator.reportsAllChords) return `\x1b[27;${modifiers};${character.codePointAt(0)}~`;
  return (alt ? "\x1b" : "") + (ctrl ? (control ?? character) : character);
}
