const LONGEST = 40;

/** The pieces of `text` that `before` lacks and that a `wait-for` could wait for. Digits are left out, since they often vary. */
export function newPhrases(text: string, before: string, mask: string): string[] {
  return text
    .split(/[\n\t\d]| {2,}/)
    .map((part) => part.trim())
    .map((part) => (part.length > LONGEST ? part.slice(0, LONGEST + 1).replace(/(?<=.{20}) \S*$|.$/su, "") : part))
    .filter((part) => /\p{L}{3}/u.test(part) && !part.includes(mask) && !before.includes(part));
}
