import { encodeKey } from "./keys.ts";

const NAMES = [
  ..."Enter Tab Backspace Escape Delete Insert Home End PageUp PageDown ArrowUp ArrowDown ArrowLeft ArrowRight".split(
    " ",
  ),
  ...Array.from({ length: 12 }, (_, index) => `F${index + 1}`),
];
// biome-ignore lint/suspicious/noControlCharactersInRegex: matches escape sequences
const PIECE = /\x1b[\]P][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b\[[0-?]*[ -/]*[@-~]|\x1bO[A-Z]|\x1b[^\x1b]?|\p{Cc}|\P{Cc}+/gu;

let chords: Map<string, string> | undefined;

/** Splits what a keyboard sent into text, chords such as `ctrl+c`, and sequences that are no key. */
export function decodeKeys(
  data: string,
): ({ bytes: string } & ({ text: string } | { key: string } | { other: string }))[] {
  chords ??= chordTable();
  return Array.from(data.matchAll(PIECE), ([piece]) => {
    if (!/\p{Cc}/u.test(piece)) return { bytes: piece, text: piece };
    const key = chords?.get(piece) ?? (piece.length === 2 && piece > "\x1b " ? `alt+${piece.charAt(1)}` : undefined);
    return { bytes: piece, ...(key ? { key } : { other: piece }) };
  });
}

/** The inverse of `encodeKey`. Where two chords send the same, the plainer wins. */
function chordTable(): Map<string, string> {
  const table = new Map<string, string>();
  for (const held of [[], ["shift"], ["ctrl"], ["alt"], ["ctrl", "shift"], ["alt", "shift"], ["ctrl", "alt"]]) {
    const press = { ctrl: held.includes("ctrl"), alt: held.includes("alt"), shift: held.includes("shift") };
    for (const key of [...NAMES, ...(press.ctrl ? "abcdefghijklmnopqrstuvwxyz\\]_@" : "")]) {
      for (const isApplicationCursor of [false, true]) {
        const bytes = encodeKey({ key, ...press }, { isApplicationCursor, reportsAllChords: false });
        if (!table.has(bytes)) table.set(bytes, [...held, key.replace("Arrow", "").toLowerCase()].join("+"));
      }
    }
  }
  return table;
}
