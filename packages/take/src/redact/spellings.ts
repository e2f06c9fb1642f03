import { escapePattern } from "@teasr/system";

/** Text at least this long is unlikely to match by chance when case and spaces are ignored. */
const DISTINCT = 8;

/** Finds a text with its spaces in any form and, if it is long enough, in any letter case or URL encoding. */
export function patternFor(text: string): RegExp {
  if (text.length < DISTINCT) return new RegExp(escapePattern(text).replace(/\s+/g, "\\s+"), "g");
  const spelt = (character: string): string => {
    const encoded = Buffer.from(character).toString("hex").replace(/../g, "%(?:25)?$&");
    return `(?:${escapePattern(character)}|${encoded})`;
  };
  const words = text.split(/\s+/).map((word) => [...word].map(spelt).join(""));
  return new RegExp(words.join("(?:\\s|\\+|%(?:25)?20)*"), "gi");
}

/** The text with its URL encoding undone, once or twice, and where in it each of those characters starts. */
export function decoded(text: string): { plain: string; starts: number[] } {
  let plain = "";
  const starts: number[] = [];
  for (const { 0: piece, index } of text.matchAll(
    /%(?:25)?(?:[c-f][\da-f](?:%(?:25)?[89ab][\da-f])+|[\da-f]{2})|./gis,
  )) {
    plain += piece.length > 1 ? Buffer.from(piece.replace(/%(25(?=[\da-f]{2}))?/gi, ""), "hex").toString() : piece;
    while (starts.length < plain.length) starts.push(index);
  }
  return { plain, starts: [...starts, text.length] };
}
