import { type Scene, VARYING_KINDS, type VaryingKind } from "@teasr/config";
import { escapePattern } from "@teasr/system";
import { findVarying, morePatterns, slotsWithout, type VaryingRange } from "./nodes/varying.ts";

const MOST_PATTERNS = 3;
const MOST_NAMED = 3;

/** The fewest kinds of text, beside those that are `ignored`, without which two runs agree. Empty if none help. */
export function kindsThatExplain(ignored: VaryingKind[], agrees: (kinds: VaryingKind[]) => boolean): VaryingKind[] {
  let kinds = VARYING_KINDS.filter((kind) => !ignored.includes(kind));
  if (!agrees([...VARYING_KINDS])) return [];
  for (const kind of [...kinds]) {
    const rest = kinds.filter((other) => other !== kind);
    if (agrees([...ignored, ...rest])) kinds = rest;
  }
  return kinds;
}

/**
 * What to add to `ignore`, where only text of these kinds differs between the lines of two runs. A kind hides all its
 * like, such as a limit that the product states, so the advice is a pattern for just the places that differ.
 */
export function ignoreAdvice(
  kinds: VaryingKind[],
  [before, after]: [string[], string[]],
  { ignore }: Scene,
  owner = "the scene",
): string | undefined {
  if (kinds.length === 0) return undefined;
  const counted = slotsWithout(kinds);
  const rangesIn = (line: string): VaryingRange[] =>
    findVarying(line, ignore.patterns, morePatterns(undefined)).filter(
      ({ slot }) => slot !== undefined && !counted.includes(slot),
    );
  const frameOf = (line: string): string =>
    rangesIn(line)
      .reduceRight((rest, { from, to }) => `${rest.slice(0, from)}\0${rest.slice(to)}`, line)
      .replace(/\s+/g, "");
  const [sources, steady] = [new Set<string>(), [] as { line: string; range: VaryingRange }[]];
  for (const line of after) {
    const old = before.includes(line)
      ? line
      : before.find((one) => !after.includes(one) && frameOf(one) === frameOf(line));
    rangesIn(line).forEach((range, index, all) => {
      const was = old === undefined ? undefined : rangesIn(old)[index];
      const values = [line.slice(range.from, range.to), ...(was ? [old?.slice(was.from, was.to) ?? ""] : [])];
      if (values[0] === values[1]) steady.push({ line, range });
      else
        sources.add(
          placed(
            shapeOf(values, range.slot),
            line.slice(all[index - 1]?.to ?? 0, range.from),
            line.slice(range.to, all[index + 1]?.from),
            all.length === 1,
          ),
        );
    });
  }
  const isNarrow = sources.size > 0 && sources.size <= MOST_PATTERNS;
  const isHidden = ({ line, range }: (typeof steady)[number]): boolean =>
    !isNarrow ||
    [...sources].some((source) =>
      [...line.matchAll(new RegExp(source, "gu"))].some(
        ({ 0: own, index }) => index < range.to && index + own.length > range.from,
      ),
    );
  const others = [...new Set(steady.filter(isHidden).map(({ line }) => JSON.stringify(line.trim().slice(0, 80))))];
  const entries = isNarrow
    ? [...sources].map((source) => `{ pattern = '${source}' }`)
    : kinds.map((kind) => `"${kind}"`);
  const names = new Intl.ListFormat("en").format(kinds.map((kind) => kind.replace("temp-", "temporary ")));
  const beside = ignore.patterns.length + ignore.selectors.length > 0 ? ", beside what it ignores already" : "";
  const rest = others.length > MOST_NAMED ? ` and ${others.length - MOST_NAMED} more` : "";
  return [
    `Only ${names} differ. If they do in each run, give ${owner} this line${beside}:`,
    `  ignore = [${[...ignore.kinds.map((kind) => `"${kind}"`), ...entries].join(", ")}]`,
    `That would hide a real change ${isNarrow ? "of such a value in that place" : `of any ${names}`}${others.length > 0 ? `, also in ${others.slice(0, MOST_NAMED).join(", ")}${rest}` : ""}.`,
  ].join("\n");
}

/** A pattern for values like these: any numbers, with the units that were seen. */
function shapeOf(values: string[], slot: number | undefined): string {
  const kind = VARYING_KINDS[slot ?? -1];
  if (kind === "temp-paths") return `${literal(/^.*?(tmp|temp|folders)[/\\]/i.exec(values[0] ?? "")?.[0] ?? "")}\\S+`;
  const word = (letters: string): string => (kind === "durations" ? literal(letters) : "\\p{L}+");
  const shapes = values.map((value) =>
    value.replace(/(\d+(?:[.,]\d+)?)|(\p{L}+)|(\s+)|./gu, (own, number, letters, space) =>
      number ? "\\d[\\d.,]*" : letters ? word(letters) : space ? "\\s" : literal(own),
    ),
  );
  const unlike = [...new Set(shapes)].sort((a, b) => b.length - a.length);
  return unlike.length > 1 ? `(?:${unlike.join("|")})` : (unlike[0] ?? "");
}

/** Ties a pattern to the two words before it, or else after it. */
function placed(shape: string, before: string, after: string, isAlone: boolean): string {
  const wordsOf = (text: string): string[] => text.replace(/^.*⋯/s, "").match(/\S+/g) ?? [];
  const [lead, trail] = [wordsOf(before).slice(-2), after.split("⋯")[0]?.match(/\S+/g)?.slice(0, 2) ?? []];
  if (lead.length > 0) return `(?<=${lead.map(literal).join("\\s+")}\\s*)${shape}`;
  if (trail.length > 0) return `${shape}(?=\\s*${trail.map(literal).join("\\s+")})`;
  return isAlone ? `^\\s*${shape}\\s*$` : shape;
}

/** As it can stand in a TOML string in single quotes. */
function literal(text: string): string {
  return escapePattern(text).replaceAll("'", "\\x27");
}
