import type { Reach } from "@teasr/take";

/** The places in `Mark.varying`: the kinds that `ignore` names, and then the spacing that their widths decide. */
export const SPACING = 4;
const SLOTS = [0, 1, 2, 3, SPACING];

/** Something that a picture shows, from a word to the whole of it. */
export interface Mark {
  /** A `tint` is a style that a terminal's symbols have, and so a spinner's or a bar's colour. */
  kind: "word" | "number" | "symbol" | "caret" | "tint" | "words" | "line" | "group";
  /** A digest of all but its varying text. */
  key: number;
  /** A digest of each kind of varying text, or 0. Undefined if it has none. */
  varying: number[] | undefined;
  /** A digest of both. */
  id: number;
  reach: Reach;
  parts: Mark[];
  /** Of a terminal's screen: the row of each part. */
  rows?: number[];
  /** Of a line: its leaves, in order. */
  tokens?: Token[];
}

export interface Token extends Mark {
  /** Empty if it cannot be read in the picture. */
  text: string;
  from: number;
  to: number;
  style: number;
}

/** All that one picture shows. */
export interface Marks {
  trees: Mark[];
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

export function leafOf(kind: Mark["kind"], key: number, reach: Reach = 2, varying?: number[]): Mark {
  return { kind, key, varying, id: varying ? digestOf(key, ...varying) : key, reach, parts: [] };
}

/** The varying digests of something that has `text` of one kind. */
export function varyingOf(slot: number, ...text: (string | number)[]): number[] {
  return SLOTS.map((own) => (own === slot ? shortened(digestOf(...text)) : 0));
}

/** `layout` is what else tells it from another with the same parts, and `spacing` the same where widths may vary. */
export function joined(kind: Mark["kind"], parts: Mark[], layout = 0, spacing?: number[]): Mark {
  const key = parts.reduce((all, part) => digestOf(all, part.key), digestOf(kind, layout));
  const reach = parts.reduce<number>((least, part) => Math.min(least, part.reach), 2) as Reach;
  return { ...leafOf(kind, key, reach, mixVarying([...parts.map(({ varying }) => varying), spacing])), parts };
}

export function mixVarying(all: (number[] | undefined)[]): number[] | undefined {
  const some = all.filter((own) => own !== undefined);
  if (some.length <= 1) return some[0];
  return SLOTS.map((slot) => some.reduce((sum, own) => (own[slot] ? shortened(digestOf(sum, own[slot])) : sum), 0));
}

function shortened(digest: number): number {
  return (digest % 99_999) + 1;
}

/** Calls `visit` with each mark and its place, until it returns false for one's parts. The leaves of a line share its place. */
export function walk(
  marks: Mark[],
  visit: (mark: Mark, place: number) => boolean | undefined,
  parent?: Mark,
  outer = 0,
): void {
  marks.forEach((mark, index) => {
    const place = parent && parent.kind !== "group" ? outer : digestOf(outer, parent?.rows?.[index] ?? index);
    if (visit(mark, place) !== false && mark.parts.length > 0) walk(mark.parts, visit, mark, place);
  });
}

/** A byte that tells what stands before a group's part, and how far. */
export function aboveOf({ parts, rows }: Mark, index: number): number {
  return (digestOf(parts[index - 1]?.key ?? 0, rows ? (rows[index] as number) - (rows[index - 1] ?? 0) : 0) % 255) + 1;
}
