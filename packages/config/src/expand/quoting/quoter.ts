/** Where a placeholder stands in a text. */
export interface Slot {
  start: number;
  end: number;
  value: string;
}

/** Puts values into a text of some language, so that each stays text. It throws where that cannot be done. */
export type Quoter = (text: string, slots: Slot[]) => string;

export class Unquotable extends Error {}

/** `quote` is given the text with letters in place of all its placeholders, so that their braces confuse no scanner. */
export function fillEach(quote: (slot: Slot, blanked: string) => string): Quoter {
  return (text, slots) => {
    const blanked = splice(text, slots, ({ start, end }) => "x".repeat(end - start));
    return splice(text, slots, (slot) => quote(slot, blanked));
  };
}

export function splice(text: string, slots: Slot[], replacement: (slot: Slot) => string): string {
  const pieces = slots.map((slot, index) => text.slice(slots[index - 1]?.end ?? 0, slot.start) + replacement(slot));
  return pieces.join("") + text.slice(slots.at(-1)?.end ?? 0);
}

export function asPattern(value: string): string {
  return value.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&").replaceAll("\n", "\\n");
}
