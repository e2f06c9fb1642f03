import type { Expectation } from "./expectations.ts";
import type { MadeWith, SectionSummary } from "./summary.ts";

/**
 * One section as it is stored, so its keys must not change. It is in columns, which deflate best. `stretches` holds the
 * spans, `claims` the expectations, `passing` the transient keys, `sketches` the colour grids, and `said` the lines.
 * Digests are four bytes each, in base64url.
 */
export interface PackedSection {
  with?: MadeWith;
  rules?: number;
  end?: number;
  stretches: [at: number[], pictures: string, times: number[], varying: number[], isRealTime: number[]];
  cuts?: number[];
  claims?: [
    keys: string,
    from: number[],
    length: number[],
    predecessor: number[],
    flags: number[],
    varying: (number[] | 0)[],
  ];
  passing?: string;
  sketches?: string[];
  said?: string;
  overflow?: SectionSummary["overflow"];
}

export function pack({
  madeWith,
  rules,
  end,
  spanDigests,
  expectations,
  transient,
  colorGrids,
  shownLines,
  overflow,
}: SectionSummary): PackedSection {
  const sorted = expectations.toSorted((a, b) => a.from - b.from);
  const lines = shownLines.map(
    (line) =>
      String.fromCharCode(48 + line.style + (line.isAtEdge ? 64 : 0)) +
      ("text" in line ? line.text : `\t${line.digest.toString(36)}`),
  );
  return {
    with: madeWith,
    rules: rules || undefined,
    end: ticks(end) || undefined,
    stretches: [
      deltas(spanDigests.map(({ at }) => ticks(at))),
      packKeys(spanDigests.map(({ pictures }) => pictures)),
      spanDigests.map(({ times }) => times),
      spanDigests.map(({ varying }) => varying),
      spanDigests.map(({ isRealTime }) => Number(isRealTime)),
    ],
    cuts: spanDigests.some(({ cuts }) => cuts) ? spanDigests.map(({ cuts }) => cuts) : undefined,
    claims:
      expectations.length === 0
        ? undefined
        : [
            packKeys(sorted.map(({ key }) => key)),
            deltas(sorted.map(({ from }) => ticks(from))),
            sorted.map(({ to }) => ticks(end) - ticks(to)),
            sorted.map(({ predecessor }) => predecessor),
            sorted.map(
              ({ isScripted, isLate }) => Number(isScripted[0]) + 2 * Number(isScripted[1]) + 4 * Number(isLate),
            ),
            sorted.map(({ varying }) => varying ?? 0),
          ],
    passing: packKeys(transient) || undefined,
    sketches: colorGrids.length > 0 ? colorGrids : undefined,
    said: lines.join("\n") || undefined,
    overflow,
  };
}

export function unpack(
  { rules = 0, end = 0, stretches, cuts, claims, passing = "", sketches = [], said, overflow }: PackedSection,
  madeWith: MadeWith,
): SectionSummary {
  const [at, pictures, times, varying, isRealTime] = stretches;
  const [keys, from, beforeEnd, predecessor, flags, values] = claims ?? ["", [], [], [], [], []];
  const [starts, births] = [sums(at), sums(from)];
  return {
    madeWith,
    rules,
    end: 10 * end,
    spanDigests: unpackKeys(pictures).map((digest, index) => ({
      at: 10 * (starts[index] ?? 0),
      pictures: digest,
      times: times[index] ?? 0,
      varying: varying[index] ?? 0,
      cuts: cuts?.[index] ?? 0,
      isRealTime: isRealTime[index] === 1,
    })),
    expectations: unpackKeys(keys).map((key, index): Expectation => {
      const own = flags[index] ?? 0;
      return {
        key,
        varying: values[index] || undefined,
        from: 10 * (births[index] ?? 0),
        to: 10 * (end - (beforeEnd[index] ?? 0)),
        predecessor: predecessor[index] ?? 0,
        isScripted: [(own & 1) > 0, (own & 2) > 0],
        isLate: (own & 4) > 0,
      };
    }),
    transient: unpackKeys(passing),
    colorGrids: sketches.map(String),
    shownLines: (said?.split("\n") ?? []).map((line) => {
      const code = line.charCodeAt(0) - 48;
      const look = { style: code % 64, isAtEdge: code >= 64 };
      return line[1] === "\t"
        ? { digest: Number.parseInt(line.slice(2), 36), ...look }
        : { text: line.slice(1), ...look };
    }),
    overflow,
  };
}

/** Hundredths of a second. The offset keeps times off the half, where floating-point error would decide. */
function ticks(ms: number): number {
  return Math.round(ms / 10 + 0.0013);
}

function deltas(values: number[]): number[] {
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
