import { distance } from "fastest-levenshtein";

/** `did you mean "selector"?`, or nothing when no name is near enough to help. */
export function didYouMean(written: string, names: readonly string[]): string | undefined {
  const squash = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "");
  const wanted = squash(written.slice(0, 100));
  let best: string | undefined;
  let bestScore = Math.max(wanted.length > 3 ? 2 : 1, wanted.length * 0.4) + 0.01;
  for (const name of names) {
    const known = squash(name);
    const overlaps = Math.min(wanted.length, known.length) >= 3 && (known.includes(wanted) || wanted.includes(known));
    const edits = isSwap(wanted, known) ? 1 : distance(wanted, known);
    const score = overlaps ? Math.min(edits, 1.5) : edits;
    if (score < bestScore && score < wanted.length) [best, bestScore] = [name, score];
  }
  return best && `did you mean "${best}"?`;
}

/** The nearest name, or else all of them. `none` is the advice if there is not one. */
export function nearestOrAll(written: string, names: readonly string[], none: string): string {
  return didYouMean(written, names) ?? (names.length > 0 ? `use ${quotedList(names.slice(0, 12))}` : none);
}

/** Two neighbours in the wrong order are one slip of the fingers, though they are two edits. */
function isSwap(written: string, known: string): boolean {
  const at = written.split("").findIndex((letter, index) => letter !== known[index]);
  return (
    at >= 0 && written.slice(0, at) + written.charAt(at + 1) + written.charAt(at) + written.slice(at + 2) === known
  );
}

export function quotedList(names: readonly unknown[]): string {
  const quoted = names.map((name) => JSON.stringify(name));
  return quoted.length < 2 ? quoted.join("") : `${quoted.slice(0, -1).join(", ")} or ${quoted.at(-1)}`;
}
