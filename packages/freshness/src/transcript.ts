import type { History, Sight } from "./history.ts";
import { digestOf, type Mark, walk } from "./marks/mark.ts";

/** A line of text, to show what has changed. */
export interface Said {
  text: string;
  style: number;
  /** Whether other fonts could push some of it out of the picture. */
  isAtEdge?: boolean;
}

/** Each picture's lines that the one before did not have, with a mark in place of what moves. */
export class Transcript {
  readonly lines: Said[] = [];
  private before = new Map<string, Said>();

  constructor(private readonly history: History) {}

  add(trees: Mark[], index: number): void {
    const now = new Map<string, Said>();
    const { isReal } = this.history.sights[index] as Sight;
    /** A digest of the boxes and images since the last line, so that a change to one shows at the next. */
    let between = 0;
    walk(trees, (mark) => {
      const { tokens, reach, kind, key } = mark;
      if (kind === "symbol" && reach === 2 && this.history.lifeAt(mark, index)?.grade === "held")
        between = digestOf(between, key);
      if (!tokens) return true;
      const grades = tokens.map((token) => (token.reach ? this.history.lifeAt(token, index)?.grade : undefined));
      const isMoving = grades.map((grade) => grade === "moving" || (!grade && isReal && grades.includes("moving")));
      const pieces = tokens.map(
        ({ text, from }, at) =>
          " ".repeat(Math.min(8, from - (tokens[at - 1]?.to ?? 0))) + (isMoving[at] && text.trim() ? "⋯" : text),
      );
      const text = pieces
        .join("")
        .replace(/⋯( *⋯)+/g, "⋯")
        .trimEnd();
      const steady = tokens.filter((_, at) => !isMoving[at]);
      const style =
        steady.reduce(
          (all, token, at) => (token.style === steady[at - 1]?.style ? all : digestOf(all, token.style)),
          between,
        ) % 64;
      between = 0;
      const isWorthShowing = text.includes("⋯") ? /[\p{L}\p{N}]/u.test(text) : text.trim() !== "";
      if (isWorthShowing && grades.some(Boolean)) now.set(`${style} ${text}`, { text, style, isAtEdge: reach < 2 });
      return false;
    });
    const fresh = [...now].flatMap(([key, line]) => (this.before.has(key) ? [] : [line]));
    // A line that was still being typed or streamed is left out once more of it has come.
    for (const [key, line] of this.before) {
      const at =
        now.has(key) || !fresh.some(({ text }) => text.length > line.text.length && text.startsWith(line.text))
          ? -1
          : this.lines.lastIndexOf(line);
      if (at >= 0) this.lines.splice(at, 1);
    }
    this.lines.push(...fresh);
    this.before = new Map([...now].map(([key, line]) => [key, this.before.get(key) ?? line]));
  }
}
