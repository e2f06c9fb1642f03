import { breathe } from "@teasr/system";
import { isInked, type Piece, runsOf } from "@teasr/take";
import type { SectionAnalysis } from "./analysis.ts";
import type { Section } from "./section.ts";
import type { ShownLine } from "./shown-lines.ts";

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
