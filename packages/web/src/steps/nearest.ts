import type { Candidate } from "@teasr/page-agent";
import { distance } from "fastest-levenshtein";

const MOST = 3;
const LEAST_LIKENESS = 0.45;

/** The page's elements that a target most likely meant, as a step would name them. With none alike, its controls. */
export function nearestTo({ selector, text }: { selector?: string; text?: string }, all: Candidate[]): string[] {
  // The last part of a selector is the element itself.
  const wanted = text ?? /(?:[^\s>"']|"[^"]*"|'[^']*')+$/.exec(selector?.trim() ?? "")?.[0] ?? "";
  const name =
    text ??
    /["']([^"']+)["']/.exec(wanted)?.[1] ??
    /^text=(.*)/.exec(selector ?? "")?.[1] ??
    wanted.replace(/^\w+(?=[#.])/, "");
  const scored = all.flatMap(({ text: own, selectors, isControl }) => {
    const bonus = isControl ? 0.05 : 0;
    const quoted = JSON.stringify(own.slice(0, 60));
    const bySelector = selectors.map((one) => ({
      line: `selector = ${JSON.stringify(one)}${own && own.length <= 60 ? `  (${quoted})` : ""}`,
      score: likeness(name, /"(.*)"/.exec(one)?.[1] ?? one) + bonus - (text ? 0.2 : 0),
    }));
    const byText = own ? [{ line: `text = ${quoted}`, score: likeness(name, own) + bonus - (text ? 0 : 0.1) }] : [];
    return [...bySelector, ...byText].sort((a, b) => b.score - a.score).slice(0, 1);
  });
  const alike = scored.filter(({ score }) => score >= LEAST_LIKENESS).sort((a, b) => b.score - a.score);
  const controls = all
    .filter(({ isControl, text: own, selectors }) => isControl && (own || selectors[0]))
    .map(({ text: own, selectors }) =>
      own ? `text = ${JSON.stringify(own.slice(0, 60))}` : `selector = ${JSON.stringify(selectors[0])}`,
    );
  return [...new Set(alike.length > 0 ? alike.map(({ line }) => line) : controls)].slice(
    0,
    alike.length > 0 ? MOST : 2 * MOST,
  );
}

/** From 0 to 1. Letter case and punctuation make no difference. */
function likeness(wanted: string, found: string): number {
  const [a = "", b = ""] = [wanted, found].map((text) =>
    text
      .slice(0, 100)
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, ""),
  );
  const [shorter, longer] = [Math.min(a.length, b.length), Math.max(a.length, b.length)];
  if (shorter === 0) return 0;
  const overlap = shorter >= 3 && (a.includes(b) || b.includes(a)) ? 0.55 + (0.4 * shorter) / longer : 0;
  return Math.max(overlap, 1 - distance(a, b) / longer);
}
