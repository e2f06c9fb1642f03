import type { AppearanceTracker, MomentSample } from "./appearances.ts";
import { type ContentNode, digestOf, walk } from "./nodes/node.ts";

/** A line of text that a fingerprint keeps, so that a diff can show what has changed. `style` is a digest under 64. */
export interface ShownLine {
  text: string;
  style: number;
  /** Whether other fonts could push some of it out of the picture. */
  isAtEdge?: boolean;
  /** The index of the sample that first showed it. */
  sample?: number;
}

/** Collects each picture's lines that the one before did not have, with `⋯` in place of what moves. */
export class ShownLineLog {
  readonly lines: ShownLine[] = [];
  private before = new Map<string, ShownLine>();

  constructor(private readonly tracker: AppearanceTracker) {}

  add(trees: ContentNode[], index: number): void {
    const now = new Map<string, ShownLine>();
    const { isRealTime } = this.tracker.samples[index] as MomentSample;
    /** A digest of the boxes and images since the last line, so that a change to one shows at the next. */
    let between = 0;
    walk(trees, (node) => {
      const { tokens, reach, kind, key } = node;
      if (kind === "symbol" && reach === 2 && this.tracker.appearanceAt(node, index)?.grade === "steady")
        between = digestOf(between, key);
      if (!tokens) return true;
      const grades = tokens.map((token) => (token.reach ? this.tracker.appearanceAt(token, index)?.grade : undefined));
      const isMoving = grades.map((grade) => grade === "moving" || (!grade && isRealTime && grades.includes("moving")));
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
      if (isWorthShowing && grades.some(Boolean))
        now.set(`${style} ${text}`, { text, style, isAtEdge: reach < 2, sample: index });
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
