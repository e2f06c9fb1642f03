import { withDirectionOf } from "./direction.ts";
import type { Graphics } from "./graphics.ts";

const segmentsOf = (text: string, granularity: "grapheme" | "word"): string[] =>
  Array.from(new Intl.Segmenter("en", { granularity }).segment(text), ({ segment }) => segment);

/** `text` on one line, cut short with an ellipsis if it is wider than `width`. A stub that says nothing is left out. */
export function shortened(graphics: Graphics, text: string, size: number, width: number): string {
  const line = text
    .slice(0, 1000)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  if (!line || graphics.widthOf(line, size) <= width) return line;
  const clusters = segmentsOf(line, "grapheme");
  for (let shown = line; clusters.length > 3; ) {
    const full = graphics.widthOf(shown, size);
    if (full <= width) return shown;
    clusters.length = Math.max(0, Math.min(clusters.length - 1, Math.floor((clusters.length * width) / full)));
    shown = `${clusters.join("").trimEnd()}…`;
  }
  return "";
}

/** `text` in lines of about equal width, broken between words, also in scripts that have no spaces. */
export function wrapped(graphics: Graphics, text: string, size: number, width: number): string[] {
  return text
    .slice(0, 2000)
    .trim()
    .split("\n")
    .flatMap((paragraph) => {
      // Closing punctuation stays with its word, and a word that is too long for a line is broken anywhere.
      const words: string[] = [];
      for (const piece of segmentsOf(paragraph.replace(/\p{Cc}/gu, " "), "word"))
        words.push(/^[\p{Po}\p{Pe}\p{Pf}\s]/u.test(piece) ? (words.pop() ?? "") + piece : piece);
      const pieces = words
        .flatMap((piece) => (graphics.widthOf(piece, size) > width ? segmentsOf(piece, "grapheme") : [piece]))
        .map((piece) => ({ piece, width: graphics.widthOf(piece, size) }));
      const fill = (room: number): string[] => {
        const lines = [""];
        let used = 0;
        for (const { piece, width: own } of pieces) {
          if (used > 0 && used + own > room) {
            lines.push("");
            used = 0;
          }
          lines[lines.length - 1] += piece;
          used += own;
        }
        return lines.map((line) => withDirectionOf(paragraph, line.trim(), graphics.locale));
      };
      const fewest = fill(width);
      const even = pieces.reduce((sum, piece) => sum + piece.width, 0) / fewest.length;
      return (
        [1.05, 1.15, 1.3]
          .map((slack) => fill(Math.min(width, even * slack)))
          .find((lines) => lines.length === fewest.length) ?? fewest
      );
    });
}
