import { deflateRawSync, inflateRawSync } from "node:zlib";
import { MOST_SPANS, mergeSpans, type SectionAnalysis } from "./analysis.ts";
import type { Expectation } from "./expectations.ts";
import { type ContentNode, digestOf } from "./nodes/node.ts";
import { type PackedSection, pack, unpack } from "./packed.ts";
import type { MadeWith, SectionSummary } from "./summary.ts";

/** Versions 2 and 3 are stored alike. They differ in how a picture is read, and 3 names its rules of `redact` and its owner. */
const PREFIX = "teasr-fingerprint:3:";
export const MOST_MASK_RULES = 100;
/** With its container's own bytes, a fingerprint stays under 4,000. */
const MOST_LENGTH = 3900;
const MOST_UNPACKED = 1e6;
/** More sections than this are kept as one digest of their pictures. */
export const MOST_SECTIONS = 100;

/**
 * How much to keep, tried in order until the fingerprint fits: characters of text, lines, transient keys, expectations,
 * spans.
 */
const BUDGETS = [
  [20_000, 2000, 200, 1000, MOST_SPANS],
  [2500, 1000, 150, 1000, MOST_SPANS],
  [1000, 600, 100, 1000, MOST_SPANS],
  [300, 300, 60, 1000, MOST_SPANS],
  [0, 100, 40, 1000, MOST_SPANS],
  [0, 0, 20, 1000, 24],
  [1000, 300, 20, 150, 24],
  [0, 0, 0, 100, 8],
  [0, 0, 0, 0, 1],
] as const;

/** `isText` says for each section whether it is of cells. */
export function writeFingerprint(
  settings: string,
  analyses: SectionAnalysis[],
  isText: boolean[],
  masks: string[] = [],
  owner = "",
): string {
  const head = `${PREFIX}${settings}:`;
  const tail = `:${masks.slice(0, MOST_MASK_RULES).join("")}:${owner}`.replace(/:+$/, "");
  let text = "";
  for (const budget of BUDGETS) {
    const sections = analyses.map((analysis, index) =>
      pack(
        fitted(
          analysis,
          budget.map((most) => Math.floor(most / analyses.length)),
          isText[index] === true,
        ),
      ),
    );
    // A section leaves out `with` if the one before has the same.
    const lean = sections.map((one, index) =>
      JSON.stringify(one.with) === JSON.stringify(sections[index - 1]?.with) ? { ...one, with: undefined } : one,
    );
    text = `${head}${deflateRawSync(JSON.stringify(lean), { level: 9 }).toString("base64url")}${tail};`;
    if (text.length <= MOST_LENGTH) break;
  }
  return text;
}

/** Throws if it is damaged. */
export function parseFingerprint(comment: string): {
  settings: string;
  sections: SectionSummary[];
  masks: string[];
  owner: string;
} {
  const [settings = "", body = "", masks = "", owner = ""] = comment.slice(PREFIX.length).split(":");
  const all = JSON.parse(
    inflateRawSync(Buffer.from(body, "base64url"), { maxOutputLength: MOST_UNPACKED }).toString(),
  ) as PackedSection[];
  let madeWith: MadeWith = { system: "", fonts: [] };
  const sections = all.map((one) => {
    madeWith = one.with ? { ...one.with, fonts: one.with.fonts.map(([name, ink]) => [name, ink]) } : madeWith;
    return unpack(one, madeWith);
  });
  return { settings, sections, masks: masks.match(/../g) ?? [], owner };
}

export function lineDigest(text: string): number {
  return digestOf(text) % 4096;
}

function fitted(
  analysis: SectionAnalysis,
  [characters = 0, lines = 0, transient = 0, expectations = 0, spanDigests = 0]: number[],
  isText: boolean,
): SectionSummary {
  let room = characters;
  const shownLines = analysis.shownLines.slice(0, lines).map((line) => {
    room -= line.text.length;
    return room >= 0 ? line : { digest: lineDigest(line.text), style: line.style, isAtEdge: line.isAtEdge };
  });
  const isOver = analysis.expectations.length > expectations;
  const sizeOf = ({ parts }: ContentNode): number => parts.reduce((sum, part) => sum + sizeOf(part), 1);
  const largest = (): Expectation[] =>
    analysis.expectations
      .map((expectation) => ({ expectation, size: sizeOf(expectation.appearance.node) }))
      .sort((a, b) => b.size - a.size)
      .slice(0, expectations)
      .map(({ expectation }) => expectation);
  const isSum = isOver && (isText || expectations === 0);
  return {
    ...analysis,
    madeWith:
      expectations > 0 ? analysis.madeWith : { ...analysis.madeWith, fonts: analysis.madeWith.fonts.slice(0, 1) },
    spanDigests: mergeSpans(analysis.spanDigests, Math.max(1, spanDigests)),
    expectations: isSum ? [] : isOver ? largest() : analysis.expectations,
    // Other fonts push other text out of a page's picture, so one digest of it all would not hold.
    overflow: isSum ? analysis.sum() : isOver || undefined,
    transient: analysis.transient.slice(0, transient),
    colorGrids: expectations > 0 ? analysis.colorGrids : [],
    shownLines: shownLines.length < analysis.shownLines.length ? [...shownLines, CUT] : shownLines,
  };
}

/** Stands as the last line where more lines did not fit. */
export const CUT = { digest: 4096, style: 0 };
