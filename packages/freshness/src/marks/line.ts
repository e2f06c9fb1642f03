import type { Reach } from "@teasr/take";
import { digestOf, joined, leafOf, type Mark, SPACING, type Token, varyingOf } from "./mark.ts";
import { findVarying, RULE, type Varying } from "./varying.ts";

const TOKENS = /(?<word>[\p{L}_][\p{L}\p{M}\p{N}_]*)|(?<number>\p{N}+(?:[.,]\p{N}+)*)|[^\p{L}\p{N}_\s]+/gu;
const MOST_KEPT = 5000;

/** Text in one style. */
export interface Run {
  text: string;
  style: number;
  reach: Reach;
  /** The style of its blanks, where they can be seen, as on a coloured background. */
  ground?: number;
  isCovered?: boolean;
  isIgnored?: boolean;
}

export interface LineMarks {
  /** Undefined if nothing is left to see. */
  mark: Mark | undefined;
  ignored: number;
}

/** Cuts lines into words, numbers and symbols. Most lines of a picture were in the one before. */
export class Lines {
  private readonly known = new Map<string, LineMarks>();

  constructor(readonly patterns: RegExp[]) {}

  of(runs: Run[]): LineMarks {
    const key = JSON.stringify(runs);
    if (this.known.size > MOST_KEPT) this.known.clear();
    if (!this.known.has(key)) this.known.set(key, lineOf(runs, this.patterns));
    return this.known.get(key) as LineMarks;
  }
}

function lineOf(runs: Run[], patterns: RegExp[]): LineMarks {
  const text = runs.map((run) => run.text).join("");
  const [owners, given] = [[] as Run[], [] as Varying[]];
  for (const run of runs) {
    if (run.isIgnored) given.push({ from: owners.length, to: owners.length + run.text.length });
    for (let at = 0; at < run.text.length; at++) owners.push(run);
  }
  const found = findVarying(text, patterns, given);
  const tokens: Token[] = [];
  let [before, ignored] = ["", 0];

  function add(kind: Mark["kind"], from: number, to: number, slot?: number): void {
    const [own, within] = [text.slice(from, to), owners.slice(from, to)];
    const isBlank = /^\s/.test(own);
    const style = isBlank
      ? (within[0]?.ground ?? 0)
      : within.reduce((all, run, at) => (run.style === within[at - 1]?.style ? all : digestOf(all, at, run.style)), 0);
    const reach = within.reduce<number>((least, run) => Math.min(least, run.reach), 2) as Reach;
    const plain = isBlank ? " " : own.replace(RULE, "$1$1$1");
    const mark =
      slot !== undefined
        ? leafOf(kind, digestOf("varying", slot, before), reach, varyingOf(slot, own, style))
        : leafOf(
            kind,
            digestOf(plain, style, kind === "number" ? before : ""),
            reach,
            plain === own ? undefined : varyingOf(SPACING, own),
          );
    // A colour that runs along a row of dots must not seem to stand still.
    const id = kind === "symbol" ? digestOf(mark.id, from) : mark.id;
    tokens.push({ ...mark, id, from, to, style, text: reach && !within.some((run) => run.isCovered) ? own : "" });
    if (kind === "word") before = own;
  }

  function addBlanks(from: number, to: number): void {
    for (let [start, at] = [from, from + 1]; at <= to; at++) {
      if (at < to && owners[at]?.ground === owners[start]?.ground) continue;
      if (owners[start]?.ground) add("symbol", start, at);
      start = at;
    }
  }

  let at = 0;
  for (const { from, to, slot } of [...found, { from: text.length, to: text.length, slot: undefined }]) {
    const offset = at;
    for (const { 0: own, index, groups } of text.slice(offset, from).matchAll(TOKENS)) {
      addBlanks(at, offset + index);
      at = offset + index + own.length;
      add(groups?.word ? "word" : groups?.number ? "number" : "symbol", offset + index, at);
    }
    addBlanks(at, from);
    if (slot !== undefined) add("number", from, to, slot);
    else if (to > from) ignored = digestOf(ignored, text.slice(from, to), owners[from]?.style ?? 0);
    at = to;
  }
  return { mark: tokens.length > 0 ? assemble(tokens, found.length > 0) : undefined, ignored };
}

/** Its words also stand as one part, since they stay while a spinner or a counter beside them turns. */
function assemble(tokens: Token[], varies: boolean): Mark {
  const gaps = tokens.map(({ from }, index) => from - (tokens[index - 1]?.to ?? 0));
  const words = tokens.filter(({ kind }) => kind === "word");
  const isMixed = words.length > 1 && words.length < tokens.length;
  const parts = isMixed ? [joined("words", words), ...tokens.filter(({ kind }) => kind !== "word")] : tokens;
  const layout = tokens.reduce(
    (all, { key }, index) =>
      digestOf(all, key, varies ? 0 : index ? Math.sign(gaps[index] as number) : (gaps[0] as number)),
    0,
  );
  const isSpaced = varies || gaps.some((gap, index) => index > 0 && gap > 1);
  const spacing = isSpaced ? varyingOf(SPACING, gaps.join()) : undefined;
  return { ...joined("line", parts, layout, spacing), tokens };
}
