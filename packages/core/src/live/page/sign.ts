import type { Table } from "@teasr/config";
import type { Secrets } from "@teasr/take";
import type { View } from "@teasr/web";
import { newPhrases } from "../phrases.ts";

/** Words that tell the time will be others in the next run. */
const DATED =
  /\b(ago|now|today|yesterday|[ap]m|utc|gmt|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?)\b/i;
/** As in an id or a key that the page has made up. */
const MADE_UP = /\S*(\p{L}\d|\d\p{L})\S*/gu;

/** A step that waits for what has come into view since `before`, if anything has that the script did not type itself. */
export function signOf(before: View, now: View, secrets: Secrets, typed = ""): Table | undefined {
  secrets.learn(now.text);
  const lines = now.signs.filter((line) => !DATED.test(line)).map((line) => secrets.mask(line).replace(MADE_UP, "0"));
  const phrasesOf = (line: string): string[] =>
    newPhrases(line, `${before.text}\n${typed}`, secrets.rules.mask)
      .map((phrase) => phrase.replace(/^[^\p{L}]+|[\s#(:,-]+$/gu, ""))
      .filter((phrase) => now.text.includes(phrase) && !before.text.includes(phrase))
      .sort((a, b) => b.length - a.length);
  const [text] = lines.flatMap(phrasesOf);
  if (text) return { type: "wait-for", text };
  const [was, path] = [before, now].map(({ url }) => new URL(url).pathname) as [string, string];
  const isLasting = !/\d/.test(path) && !was.includes(path) && secrets.maskName(path) === path;
  return isLasting ? { type: "wait-for", url: path } : undefined;
}

/** An address as a scene would have it: a path, where it is on the same server. */
export function shortUrl(url: string, base: string | undefined): string {
  const { origin, pathname, search, hash } = new URL(url);
  return base && new URL(base).origin === origin ? pathname + search + hash : url;
}
