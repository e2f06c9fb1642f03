import type { Reach } from "@teasr/take";
import { type ContentNode, digestOf, joined, leafOf, SPACING, type TokenNode, varyingOf } from "./node.ts";
import { findVarying, type MorePatterns, RULE, type VaryingRange } from "./varying.ts";

const TOKENS = /(?<word>[\p{L}_][\p{L}\p{M}\p{N}_]*)|(?<number>\p{N}+(?:[.,]\p{N}+)*)|[^\p{L}\p{N}_\s]+/gu;
const MOST_KEPT = 5000;

/** Text in one style. */
export interface StyledRun {
  text: string;
  style: number;
  reach: Reach;
  /** The style of its blanks, where they can be seen, as on a coloured background. */
  ground?: number;
  isCovered?: boolean;
  isIgnored?: boolean;
}

export interface ParsedLine {
  /** Undefined if nothing is left to see. */
  node: ContentNode | undefined;
  ignored: number;
}

/**
 * Cuts lines into words, numbers and symbols. It keeps its results, as most lines of a picture were in the one before.
 */
export class LineParser {
  private readonly known = new Map<string, ParsedLine>();

  constructor(
    readonly patterns: RegExp[],
    readonly more: MorePatterns,
  ) {}

  of(runs: StyledRun[]): ParsedLine {
    const key = JSON.stringify(runs);
    if (this.known.size > MOST_KEPT) this.known.clear();
    if (!this.known.has(key)) this.known.set(key, lineOf(runs, this));
    return this.known.get(key) as ParsedLine;
  }
}

function lineOf(runs: StyledRun[], { patterns, more }: LineParser): ParsedLine {
  const text = runs.map((run) => run.text).join("");
  const [owners, given] = [[] as StyledRun[], [] as VaryingRange[]];
  for (const run of runs) {
    if (run.isIgnored) given.push({ from: owners.length, to: owners.length + run.text.length });
    for (let at = 0; at < run.text.length; at++) owners.push(run);
  }
  const found = findVarying(text, patterns, more, given);
  const tokens: TokenNode[] = [];
  let [before, ignored] = ["", 0];

  function add(kind: ContentNode["kind"], from: number, to: number, slot?: number): void {
    const [own, within] = [text.slice(from, to), owners.slice(from, to)];
    const isBlank = /^\s/.test(own);
    const style = isBlank
      ? (within[0]?.ground ?? 0)
      : within.reduce((all, run, at) => (run.style === within[at - 1]?.style ? all : digestOf(all, at, run.style)), 0);
    const reach = within.reduce<number>((least, run) => Math.min(least, run.reach), 2) as Reach;
    const plain = isBlank ? " " : own.replace(RULE, "$1$1$1");
    const node =
      slot !== undefined
        ? leafOf(kind, digestOf("varying", slot, before), reach, varyingOf(slot, own, style))
        : leafOf(
            kind,
            digestOf(plain, style, kind === "number" ? before : ""),
            reach,
            plain === own ? undefined : varyingOf(SPACING, own),
          );
    // With the column in a symbol's id, a colour that runs along a row of dots does not seem to stand still.
    const id = kind === "symbol" ? digestOf(node.id, from) : node.id;
    tokens.push({ ...node, id, from, to, style, text: reach && !within.some((run) => run.isCovered) ? own : "" });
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
  return { node: tokens.length > 0 ? assemble(tokens, found.length > 0) : undefined, ignored };
}

/**
 * Makes a line's node. Its words also form one part, which stands still while a spinner or a counter beside it turns.
 */
function assemble(tokens: TokenNode[], varies: boolean): ContentNode {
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
