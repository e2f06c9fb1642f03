import type { Reach } from "@teasr/take";

/**
 * `ContentNode.varying` has a slot for each of `VARYING_KINDS`, and then this one for the spacing that their widths
 * decide.
 */
export const SPACING = 4;
/** From version 3: a time that is told from now, which is a date and a duration alike, and the width of a terminal's mask. */
export const [RELATIVE, MASKED] = [5, 6];

/** A list is longer only where it must be, so that the ids of version 2 stay as they are. */
function slotsUpTo(last: number): number[] {
  return Array.from({ length: Math.max(SPACING, last) + 1 }, (_, slot) => slot);
}

/** A node in the tree of what a picture shows, from a word up to the whole picture. */
export interface ContentNode {
  /**
   * A `tint` is a style that some symbol on a terminal has. It makes a spinner's colour count, though its shape does
   * not.
   */
  kind: "word" | "number" | "symbol" | "caret" | "tint" | "words" | "line" | "group";
  /** A digest of all but its varying text: durations, times, dates and temporary paths. */
  key: number;
  /** A digest of each kind of varying text, or 0. Undefined if it has none. */
  varying: number[] | undefined;
  /** A digest of `key` and `varying`. */
  id: number;
  reach: Reach;
  parts: ContentNode[];
  /** Of a terminal's screen: the row of each part. */
  rows?: number[];
  /** Of a line: its leaves, in order. */
  tokens?: TokenNode[];
}

export interface TokenNode extends ContentNode {
  /** Empty if it cannot be read in the picture. */
  text: string;
  from: number;
  to: number;
  style: number;
}

/** All that one picture shows. */
export interface PictureContent {
  trees: ContentNode[];
  /** A digest of the text that patterns and selectors of `ignore` have taken out, or undefined if it is not known. */
  ignored: number | undefined;
}

/** 32 bits, and a part of the stored format: it must not change. */
export function digestOf(...values: (string | number)[]): number {
  let digest = 0x2f6b1a7d;
  for (const value of values) {
    if (typeof value === "number") digest = stir(digest, value);
    else
      for (let at = 0; at <= value.length; at++) digest = stir(digest, at < value.length ? value.charCodeAt(at) : -1);
  }
  return digest >>> 0;
}

function stir(digest: number, word: number): number {
  const once = Math.imul(digest ^ word, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return twice ^ (twice >>> 13);
}

export function leafOf(kind: ContentNode["kind"], key: number, reach: Reach = 2, varying?: number[]): ContentNode {
  return { kind, key, varying, id: varying ? digestOf(key, ...varying) : key, reach, parts: [] };
}

/** The varying digests of something that has `text` of one kind. */
export function varyingOf(slot: number, ...text: (string | number)[]): number[] {
  return slotsUpTo(slot).map((own) => (own === slot ? shortened(digestOf(...text)) : 0));
}

/**
 * A node made of `parts`. `layout` is a digest of how they are arranged, and `spacing` of gaps that varying text may
 * change.
 */
export function joined(kind: ContentNode["kind"], parts: ContentNode[], layout = 0, spacing?: number[]): ContentNode {
  const key = parts.reduce((all, part) => digestOf(all, part.key), digestOf(kind, layout));
  const reach = parts.reduce<number>((least, part) => Math.min(least, part.reach), 2) as Reach;
  return { ...leafOf(kind, key, reach, mixVarying([...parts.map(({ varying }) => varying), spacing])), parts };
}

export function mixVarying(all: (number[] | undefined)[]): number[] | undefined {
  const some = all.filter((own) => own !== undefined);
  if (some.length <= 1) return some[0];
  const slots = slotsUpTo(some.reduce((most, { length }) => Math.max(most, length - 1), 0));
  return slots.map((slot) => some.reduce((sum, own) => (own[slot] ? shortened(digestOf(sum, own[slot])) : sum), 0));
}

function shortened(digest: number): number {
  return (digest % 99_999) + 1;
}

/**
 * Calls `visit` with each node and a digest of its place in the tree, and skips a node's parts if that returns false.
 * The leaves of a line share its place.
 */
export function walk(
  nodes: ContentNode[],
  visit: (node: ContentNode, place: number) => boolean | undefined,
  parent?: ContentNode,
  outer = 0,
): void {
  nodes.forEach((node, index) => {
    const place = parent && parent.kind !== "group" ? outer : digestOf(outer, parent?.rows?.[index] ?? index);
    if (visit(node, place) !== false && node.parts.length > 0) walk(node.parts, visit, node, place);
  });
}

/** A one-byte digest of the part before a group's part, and of the rows between the two. It shows a change of order. */
export function predecessorOf({ parts, rows }: ContentNode, index: number): number {
  return (digestOf(parts[index - 1]?.key ?? 0, rows ? (rows[index] as number) - (rows[index - 1] ?? 0) : 0) % 255) + 1;
}
