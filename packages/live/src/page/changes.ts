import type { Table } from "@teasr/config";
import type { PageView } from "@teasr/page-agent";
import type { Secrets } from "@teasr/take";
import { newPhrases } from "../phrases.ts";

/** Words of dates and times, which will differ in the next run. */
const DATED =
  /\b(ago|now|today|yesterday|[ap]m|utc|gmt|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?)\b/i;
const MOST_DIFFERENT = 5;
const CODE = /[{}<>=\\]|":/;
/** A word that mixes letters and digits, as a generated id does. */
const MADE_UP = /\S*(\p{L}\d|\d\p{L})\S*/gu;

/**
 * A step that waits for what has come into view since `before`, if anything has that the script did not type itself.
 */
export function waitForChange(before: PageView, now: PageView, secrets: Secrets, typed = ""): Table | undefined {
  secrets.learn(now.text);
  const lines = now.phrases.filter((line) => !DATED.test(line)).map((line) => secrets.mask(line).replace(MADE_UP, "0"));
  const phrasesOf = (line: string): string[] =>
    newPhrases(line, `${before.text}\n${typed}`, secrets.rules.mask)
      .map((phrase) => phrase.replace(/^[^\p{L}]+|[\s#(:,-]+$/gu, ""))
      .filter((phrase) => !CODE.test(phrase) && now.text.includes(phrase) && !before.text.includes(phrase))
      .sort((a, b) => b.length - a.length);
  const [text] = lines.flatMap(phrasesOf);
  if (text) return { type: "wait-for", text };
  const [was, path] = [before, now].map(({ url }) => new URL(url).pathname) as [string, string];
  const isLasting = !/\d/.test(path) && !was.includes(path) && secrets.maskName(path) === path;
  return isLasting ? { type: "wait-for", url: path } : undefined;
}

/** A warning for a step whose selector depends on the element's index. */
export function fragileSelectorWarning({ selector }: Table): string | undefined {
  return />> nth=\d+$/.test(String(selector))
    ? `an element has no name of its own, so it is written as ${JSON.stringify(selector)}, which breaks easily. Give it a label or a test id.`
    : undefined;
}

/** The lines of text, and the fields, that only one of two views has. Those that tell the time are left out. */
export function differenceOf(own: PageView, other: PageView): string[] {
  const linesOf = ({ text, fields }: PageView): string[] =>
    [...text.split("\n"), ...fields]
      .map((line) => line.replace(/\s+/g, " ").trim())
      .filter((line) => line && !DATED.test(line) && !/\d:\d\d/.test(line));
  const [ours, theirs] = [own, other].map((view) => new Set(linesOf(view))) as [Set<string>, Set<string>];
  const only = (a: Set<string>, b: Set<string>, sign: string): string[] =>
    [...a]
      .filter((line) => !b.has(line))
      .slice(0, MOST_DIFFERENT)
      .map((line) => `${sign}${line}`);
  return [...only(ours, theirs, "-"), ...only(theirs, ours, "+")];
}

/** An address as a scene would have it: a path, where it is on the same server. */
export function shortUrl(url: string, base: string | undefined): string {
  const { origin, pathname, search, hash } = new URL(url);
  return base && new URL(base).origin === origin ? pathname + search + hash : url;
}
