import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Claim } from "./claims.ts";
import type { Evidence, MadeWith } from "./evidence.ts";
import { digestOf, type Mark } from "./marks/mark.ts";
import { MOST_STRETCHES, merged, type Study } from "./study.ts";

export const PREFIX = "teasr-fingerprint:2:";
/** With its container's own bytes, a fingerprint stays under 4,000. */
const MOST_LENGTH = 3900;
const MOST_UNPACKED = 1e6;
/** More sections than this are kept as one digest of their pictures. */
export const MOST_SECTIONS = 100;

/** What to keep, from all down to next to nothing: characters of text, digests of lines, passing keys, claims, stretches. */
const BUDGETS = [
  [20_000, 2000, 200, 1000, MOST_STRETCHES],
  [2500, 1000, 150, 1000, MOST_STRETCHES],
  [1000, 600, 100, 1000, MOST_STRETCHES],
  [300, 300, 60, 1000, MOST_STRETCHES],
  [0, 100, 40, 1000, MOST_STRETCHES],
  [0, 0, 20, 1000, 24],
  [1000, 300, 20, 150, 24],
  [0, 0, 0, 100, 8],
  [0, 0, 0, 0, 1],
] as const;

/** One section, in columns, which deflate best. Keys are four bytes each, in base64. */
interface Packed {
  with?: MadeWith;
  rules?: number;
  end?: number;
  stretches: [at: number[], pictures: string, times: number[], varying: number[], isReal: number[]];
  cuts?: number[];
  claims?: [
    keys: string,
    from: number[],
    length: number[],
    above: number[],
    flags: number[],
    varying: (number[] | 0)[],
  ];
  passing?: string;
  sketches?: string[];
  said?: string;
  overflow?: Evidence["overflow"];
}

/** `isText` says for each study whether it is of cells. */
export function writeFingerprint(settings: string, studies: Study[], isText: boolean[]): string {
  let text = "";
  for (const budget of BUDGETS) {
    const sections = studies.map((study, index) =>
      pack(
        fitted(
          study,
          budget.map((most) => Math.floor(most / studies.length)),
          isText[index] === true,
        ),
      ),
    );
    // Most sections were made with the same as the one before.
    const lean = sections.map((one, index) =>
      JSON.stringify(one.with) === JSON.stringify(sections[index - 1]?.with) ? { ...one, with: undefined } : one,
    );
    text = `${PREFIX}${settings}:${deflateRawSync(JSON.stringify(lean), { level: 9 }).toString("base64url")};`;
    if (text.length <= MOST_LENGTH) break;
  }
  return text;
}

/** Throws if it is damaged. */
export function parseFingerprint(comment: string): { settings: string; sections: Evidence[] } {
  const [settings = "", body = ""] = comment.slice(PREFIX.length).split(":");
  const all = JSON.parse(
    inflateRawSync(Buffer.from(body, "base64url"), { maxOutputLength: MOST_UNPACKED }).toString(),
  ) as Packed[];
  let madeWith: MadeWith = { system: "", fonts: [] };
  const sections = all.map((one) => {
    madeWith = one.with ? { ...one.with, fonts: one.with.fonts.map(([name, ink]) => [name, ink]) } : madeWith;
    return unpack(one, madeWith);
  });
  return { settings, sections };
}

export function lineDigest(text: string): number {
  return digestOf(text) % 4096;
}

function fitted(
  study: Study,
  [characters = 0, lines = 0, passing = 0, claims = 0, stretches = 0]: number[],
  isText: boolean,
): Evidence {
  let room = characters;
  const said = study.said.slice(0, lines).map((line) => {
    room -= line.text.length;
    return room >= 0 ? line : { digest: lineDigest(line.text), style: line.style, isAtEdge: line.isAtEdge };
  });
  const isOver = study.claims.length > claims;
  const sizeOf = ({ parts }: Mark): number => parts.reduce((sum, part) => sum + sizeOf(part), 1);
  const largest = (): Claim[] =>
    study.claims
      .map((claim) => ({ claim, size: sizeOf(claim.life.mark) }))
      .sort((a, b) => b.size - a.size)
      .slice(0, claims)
      .map(({ claim }) => claim);
  const isSum = isOver && (isText || claims === 0);
  return {
    ...study,
    madeWith: claims > 0 ? study.madeWith : { ...study.madeWith, fonts: study.madeWith.fonts.slice(0, 1) },
    stretches: merged(study.stretches, Math.max(1, stretches)),
    claims: isSum ? [] : isOver ? largest() : study.claims,
    // A page's edge moves with its fonts, so no one digest holds for all that it shows.
    overflow: isSum ? study.sum() : isOver || undefined,
    passing: study.passing.slice(0, passing),
    sketches: claims > 0 ? study.sketches : [],
    said: said.length < study.said.length ? [...said, CUT] : said,
  };
}

/** The last line of a text that goes on. */
export const CUT = { digest: 4096, style: 0 };

function pack({ madeWith, rules, end, stretches, claims, passing, sketches, said, overflow }: Evidence): Packed {
  const sorted = claims.toSorted((a, b) => a.from - b.from);
  const lines = said.map(
    (line) =>
      String.fromCharCode(48 + line.style + (line.isAtEdge ? 64 : 0)) +
      ("text" in line ? line.text : `\t${line.digest.toString(36)}`),
  );
  return {
    with: madeWith,
    rules: rules || undefined,
    end: ticks(end) || undefined,
    stretches: [
      steps(stretches.map(({ at }) => ticks(at))),
      packKeys(stretches.map(({ pictures }) => pictures)),
      stretches.map(({ times }) => times),
      stretches.map(({ varying }) => varying),
      stretches.map(({ isReal }) => Number(isReal)),
    ],
    cuts: stretches.some(({ cuts }) => cuts) ? stretches.map(({ cuts }) => cuts) : undefined,
    claims:
      claims.length === 0
        ? undefined
        : [
            packKeys(sorted.map(({ key }) => key)),
            steps(sorted.map(({ from }) => ticks(from))),
            sorted.map(({ to }) => ticks(end) - ticks(to)),
            sorted.map(({ above }) => above),
            sorted.map(({ isCued, isLate }) => Number(isCued[0]) + 2 * Number(isCued[1]) + 4 * Number(isLate)),
            sorted.map(({ varying }) => varying ?? 0),
          ],
    passing: packKeys(passing) || undefined,
    sketches: sketches.length > 0 ? sketches : undefined,
    said: lines.join("\n") || undefined,
    overflow,
  };
}

function unpack(
  { rules = 0, end = 0, stretches, cuts, claims, passing = "", sketches = [], said, overflow }: Packed,
  madeWith: MadeWith,
): Evidence {
  const [at, pictures, times, varying, isReal] = stretches;
  const [keys, from, beforeEnd, above, flags, values] = claims ?? ["", [], [], [], [], []];
  const [starts, births] = [sums(at), sums(from)];
  return {
    madeWith,
    rules,
    end: 10 * end,
    stretches: unpackKeys(pictures).map((digest, index) => ({
      at: 10 * (starts[index] ?? 0),
      pictures: digest,
      times: times[index] ?? 0,
      varying: varying[index] ?? 0,
      cuts: cuts?.[index] ?? 0,
      isReal: isReal[index] === 1,
    })),
    claims: unpackKeys(keys).map((key, index): Claim => {
      const own = flags[index] ?? 0;
      return {
        key,
        varying: values[index] || undefined,
        from: 10 * (births[index] ?? 0),
        to: 10 * (end - (beforeEnd[index] ?? 0)),
        above: above[index] ?? 0,
        isCued: [(own & 1) > 0, (own & 2) > 0],
        isLate: (own & 4) > 0,
      };
    }),
    passing: unpackKeys(passing),
    sketches: sketches.map(String),
    said: (said?.split("\n") ?? []).map((line) => {
      const code = line.charCodeAt(0) - 48;
      const look = { style: code % 64, isAtEdge: code >= 64 };
      return line[1] === "\t"
        ? { digest: Number.parseInt(line.slice(2), 36), ...look }
        : { text: line.slice(1), ...look };
    }),
    overflow,
  };
}

function ticks(ms: number): number {
  return Math.round(ms / 10 + 0.0013);
}

function steps(values: number[]): number[] {
  return values.map((value, index) => value - (values[index - 1] ?? 0));
}

function sums(values: number[]): number[] {
  let sum = 0;
  return values.map((value) => {
    sum += value;
    return sum;
  });
}

function packKeys(keys: number[]): string {
  const bytes = Buffer.alloc(4 * keys.length);
  for (const [index, key] of keys.entries()) bytes.writeUInt32BE(key, 4 * index);
  return bytes.toString("base64url");
}

function unpackKeys(text: string): number[] {
  const bytes = Buffer.from(text, "base64url");
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32BE(4 * index));
}
