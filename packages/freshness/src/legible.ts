import type { Bitmap } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import { type Piece, runsOf } from "@teasr/take";
import type { SectionAnalysis } from "./analysis.ts";
import type { Section } from "./section.ts";
import type { ShownLine } from "./shown-lines.ts";

/** Letters stand out from their ground by at least this many levels of some colour. */
const LEAST_CONTRAST = 40;
/** No line of text has a blank this many times as long as it is high. */
const LONGEST_BLANK = 1.3;
const WORDS = /[\p{L}\p{N}_]+/gu;

/**
 * The lines that a fingerprint or a diff may hold: those that can be read in their picture. A page has more ways to hide
 * text than any list holds, so the pixels are asked.
 */
export async function legibleLines({ shownLines, tracker }: SectionAnalysis, section: Section): Promise<ShownLine[]> {
  const isHidden = new Map<number | undefined, (line: string) => boolean>();
  for (const index of new Set(shownLines.map(({ sample }) => sample))) {
    await breathe(tracker.signal);
    const { outline: place, picture } = tracker.samples[index ?? -1] ?? {};
    if (!place) continue;
    const { root, height = 0 } = section.captured.spool.outline(place);
    const runs = [...runsOf(root)].map(({ run }) => run).filter(({ isCovered, isUnread }) => !isCovered && !isUnread);
    if (!runs.some(({ boxes }) => boxes)) continue;
    const ratio = section.scene.scale * section.scene.density;
    // A page that was laid out anew for its picture has its text in other places there.
    const bitmap =
      picture && Math.abs(picture.height / ratio - height) <= 3 ? await section.decode(picture) : undefined;
    const shows = (run: Piece): boolean => !run.boxes || (bitmap !== undefined && isInked(run, bitmap, ratio));
    const shown = new Set(runs.filter(shows));
    isHidden.set(
      index,
      finderOf(
        runs.flatMap((run) => (shown.has(run) ? [] : [run.text])),
        [...shown].flatMap(({ text, reach }) => (reach ? [text] : [])),
      ),
    );
  }
  return shownLines.filter(({ text, sample }) => !isHidden.get(sample)?.(text));
}

/** Returns a test for whether a line holds anything of the `hidden` texts that the `shown` ones do not give away. */
function finderOf(hidden: string[], shown: string[]): (line: string) => boolean {
  const squeezed = (text: string): string => text.replace(/\s+/g, "");
  const [known, whole] = [new Set(shown.flatMap((text) => text.match(WORDS) ?? [])), shown.map(squeezed).join("\n")];
  const words = new Set(hidden.flatMap((text) => text.match(WORDS) ?? []).filter((word) => !known.has(word)));
  const texts = hidden
    .flatMap((text) => text.split("\n").map(squeezed))
    .filter((text) => text && !whole.includes(text));
  return (line) =>
    (line.match(WORDS) ?? []).some((word) => words.has(word)) || texts.some((text) => squeezed(line).includes(text));
}

function isInked({ boxes = [], isSparse, text = "" }: Piece, bitmap: Bitmap, ratio: number): boolean {
  const lines = Array.from({ length: boxes.length / 4 }, (_, index) =>
    boxes.slice(4 * index, 4 * index + 4).map((length) => Math.round(length * ratio)),
  ) as [x: number, y: number, width: number, height: number][];
  const wide = lines.filter(([, , width]) => width > 0);
  // A dot or a dash may lie below or above the rows that are looked at, and gives nothing away.
  if (!/[\p{L}\p{N}]/u.test(text)) return true;
  return (
    wide.length > 0 &&
    wide.every(([x, y, width, height]) => {
      const blank = longestBlank(bitmap, x, y + Math.floor(height / 4), width, Math.ceil(height / 2));
      return height >= 6 * ratio && blank < width && (isSparse || blank < LONGEST_BLANK * height);
    })
  );
}

/** The most columns in a row in which no pixel stands out from one just left of it. */
function longestBlank(
  { data, width: stride, height: rows }: Bitmap,
  x: number,
  y: number,
  width: number,
  height: number,
): number {
  let [longest, length] = [0, 0];
  for (let column = x; column < x + width; column++) {
    let hasEdge = false;
    // The outer columns would show the edge of a bar that covers the text exactly.
    const isInside = column >= Math.max(x, 0) + 3 && column < Math.min(x + width - 1, stride);
    for (let row = Math.max(0, y); isInside && !hasEdge && row < Math.min(rows, y + height); row++) {
      const at = (row * stride + column) * 4;
      for (let channel = at; channel < at + 4; channel++)
        hasEdge ||= Math.abs((data[channel] as number) - (data[channel - 8] as number)) >= LEAST_CONTRAST;
    }
    length = hasEdge ? 0 : length + 1;
    longest = Math.max(longest, length);
  }
  return longest;
}
