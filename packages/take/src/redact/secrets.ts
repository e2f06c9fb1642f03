import { homedir, hostname, userInfo } from "node:os";
import { stripVTControlCharacters } from "node:util";
import type { Redact } from "@teasr/config";
import { escapePattern, forEachPattern, messageOf } from "@teasr/system";
import { decoded, patternFor } from "./spellings.ts";

export type TextRange = [start: number, end: number];

// Shorter parts of a secret are found by their place on the screen, since as text they could be anything.
const EDGE = 4;
const FRAGMENT = 8;
const MOST_KNOWN = 20_000;
const OUTPUT_CHUNK = 256_000;
const OUTPUT_OVERLAP = 17_000;

/** Finds what a scene must hide. It remembers what it has found, so that it knows a secret from a part of it. */
export class Secrets {
  /** Pieces of secrets that a page has put together out of its scripts' sight, as with CSS `content`. */
  readonly pieces = new Set<string>();
  private readonly patterns: Redact["patterns"] = [];
  /** The secrets found so far, each with whether even a part of it must be masked. */
  private readonly known = new Map<string, boolean>();
  private readonly byStart = new Map<string, string[]>();
  private readonly byEnd = new Map<string, string[]>();
  private readonly fragments = new Set<string>();
  private output = "";
  /** The secrets that are being typed: the first letters of each, which could be anything, and what comes before them. */
  private typed: { lead: string; start: string }[] = [];
  /** How many of the patterns are for what a session typed or was given. */
  private ofSessions: number;

  constructor(readonly rules: Redact) {
    for (const literal of rules.literals) this.patterns.push({ pattern: patternFor(literal.trim()), isOpaque: false });
    for (const name of rules.username ? ownNames() : [])
      this.patterns.push({
        pattern: new RegExp(`(?<![a-zA-Z\\d])${escapePattern(name)}(?![a-zA-Z\\d])`, "g"),
        isOpaque: false,
      });
    for (const { pattern, isOpaque } of rules.patterns)
      this.patterns.push({ pattern: new RegExp(pattern, `${pattern.flags}g`), isOpaque });
    for (const secret of rules.secrets) this.add(secret);
    this.ofSessions = -this.patterns.length;
    for (const secret of rules.sessionSecrets) this.add(secret);
    this.ofSessions += this.patterns.length;
  }

  /** Hides a value from now on, also in the form that it has in a URL. */
  add(secret: string): void {
    const lines = secret
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean);
    for (const value of new Set(lines.flatMap((line) => [line, encodeURIComponent(Buffer.from(line).toString())]))) {
      if (this.known.get(value)) continue;
      this.patterns.push({ pattern: patternFor(value), isOpaque: true });
      this.remember(value, true);
    }
  }

  /** Hides a session's cookie or token, but not its parts: it may begin with a user's name or a date. */
  addToken(token: string): void {
    if (this.known.has(token)) return;
    this.patterns.push({ pattern: patternFor(token), isOpaque: false });
    this.ofSessions++;
    this.known.set(token, false);
  }

  /** Whether a page is expected to show any. No page shows a password or a cookie on purpose. */
  get isExpected(): boolean {
    return this.patterns.length > this.ofSessions;
  }

  get isActive(): boolean {
    return this.patterns.length > 0;
  }

  /** Returns the whole secrets in `text`. */
  learn(text: string): TextRange[] {
    return this.matchesOf(this.expressions, text).flatMap((ranges, index) => {
      const isOpaque = Boolean(this.patterns[index]?.isOpaque);
      for (const line of ranges.flatMap((range) => text.slice(...range).split(/\n|\\n/)))
        this.remember(line.trim(), isOpaque && !line.includes("-----"));
      return ranges;
    });
  }

  /** Learns from text that is about to be typed where it is watched live, so that its secrets are masked from their first letter. */
  expectTyping(text: string): void {
    this.typed = this.learn(text).map(([from, to]) => ({
      lead: text.slice(Math.max(0, from - FRAGMENT), from).replace(/^.*\n/s, ""),
      start: text.slice(from, Math.min(to, from + EDGE)),
    }));
  }

  /** Learns from a program's raw output, since the start of a secret may scroll away before any picture is taken. */
  learnFromOutput(output: string, isLast = false): void {
    this.output += output;
    if (this.output.length < OUTPUT_CHUNK && !isLast) return;
    const text = this.output;
    this.output = text.slice(-OUTPUT_OVERLAP);
    this.learn(stripVTControlCharacters(text).replaceAll("\r", ""));
  }

  /** All that must be hidden in `text`. `tips` are places where it may still be growing, such as a cursor's. */
  rangesIn(text: string, tips: number[] = []): TextRange[] {
    const ranges = this.learn(text);
    for (const { lead, start } of this.typed)
      for (let length = 1; length <= start.length; length++) {
        const shown = lead + start.slice(0, length);
        for (const tip of tips) if (text.slice(0, tip).endsWith(shown)) ranges.push([tip - length, tip]);
      }
    for (let at = 0; this.known.size > 0 && at + EDGE <= text.length; at++) {
      if (this.fragments.has(text.slice(at, at + FRAGMENT))) ranges.push([at, at + FRAGMENT]);
      const edge = text.slice(at, at + EDGE);
      for (const secret of this.byStart.get(edge) ?? []) {
        let end = at + EDGE;
        while (end - at < secret.length && text[end] === secret[end - at]) end++;
        const isCut = this.known.get(secret) && (end - at === secret.length || /^\s?$/.test(text.charAt(end)));
        if (isCut || tips.some((tip) => tip >= at + EDGE && tip <= end)) ranges.push([at, end]);
      }
      for (const secret of this.byEnd.get(edge) ?? []) {
        let start = at;
        while (start > 0 && text[start - 1] === secret[secret.length - (at + EDGE - start) - 1]) start--;
        if (start === 0 || (this.known.get(secret) && /\s/.test(text.charAt(start - 1))))
          ranges.push([start, at + EDGE]);
      }
    }
    return ranges;
  }

  /** How many characters at the start of `text` end a secret, if it goes on from a line that has scrolled away. */
  tailIn(text: string): number {
    const ends = (length: number): boolean =>
      [...this.byEnd.keys()].some((edge) => edge.endsWith(text.slice(0, length)));
    return [3, 2, 1].find((length) => length <= text.length && ends(length)) ?? 0;
  }

  mask(text: string): string {
    if (!this.isActive) return text;
    const units = text.split("");
    for (const [start, end] of this.rangesIn(text))
      for (let at = start; at < end; at++) if (units[at] !== "\n") units[at] = this.rules.mask;
    return units.join("");
  }

  /**
   * The whole secrets in text that has been put together from pieces. The joining may have made a false match, so none
   * is remembered.
   */
  matchesIn(text: string): TextRange[] {
    return this.matchesOf(this.expressions, text).flat();
  }

  /**
   * For an address or a name, in which a secret may be URL-encoded or in another case. `mark` replaces each as a whole.
   */
  maskName(text: string, mark?: string): string {
    if (!this.isActive) return text;
    const { plain, starts } = decoded(text);
    const inAnyCase = this.expressions.map((one) => new RegExp(one, one.ignoreCase ? undefined : `${one.flags}i`));
    const ranges = this.matchesOf(inAnyCase, plain).flat();
    const isHidden = new Uint8Array(text.length);
    for (const [start, end] of [...ranges.map(([from, to]) => [starts[from], starts[to]]), ...this.rangesIn(text)])
      isHidden.fill(1, start, end);
    return text.replace(/./gs, (unit, at: number) =>
      !isHidden[at] || unit === "\n" ? unit : mark === undefined ? this.rules.mask : isHidden[at - 1] ? "" : mark,
    );
  }

  /** For messages, which must get out even when a pattern is what failed. */
  maskMessage(text: string): string {
    try {
      return this.maskName(text);
    } catch (error) {
      return messageOf(error);
    }
  }

  /** A list for each pattern. */
  private matchesOf(patterns: RegExp[], text: string): TextRange[][] {
    const find = (pattern: RegExp): TextRange[] =>
      [...text.matchAll(pattern)].flatMap(({ 0: own, index }): TextRange[] =>
        own ? [[index, index + own.length]] : [],
      );
    // A time limit costs a thread, and only the config's own patterns can backtrack.
    return this.rules.patterns.length > 0 ? forEachPattern(patterns, find) : patterns.map(find);
  }

  private get expressions(): RegExp[] {
    return this.patterns.map(({ pattern }) => pattern);
  }

  private remember(secret: string, isOpaque: boolean): void {
    if (
      secret.length < EDGE ||
      this.known.get(secret) === true ||
      (!isOpaque && (this.known.has(secret) || this.known.size > MOST_KNOWN))
    )
      return;
    this.known.set(secret, isOpaque);
    for (const [index, edge] of [
      [this.byStart, secret.slice(0, EDGE)],
      [this.byEnd, secret.slice(-EDGE)],
    ] as const) {
      const alike = index.get(edge) ?? [];
      // Thousands that begin alike, as addresses do, would make every search slow.
      if (isOpaque || alike.length < 50) alike.push(secret);
      index.set(edge, alike);
    }
    for (let at = 0; isOpaque && at + FRAGMENT <= secret.length; at++)
      this.fragments.add(secret.slice(at, at + FRAGMENT));
  }
}

function ownNames(): string[] {
  const names = [process.env.USER, process.env.USERNAME, hostname(), hostname().split(".")[0], homedir()];
  try {
    names.push(userInfo().username);
  } catch {
    // A container's user may have no name.
  }
  return [...new Set(names)].filter((name): name is string => name !== undefined && name.length > 1);
}
