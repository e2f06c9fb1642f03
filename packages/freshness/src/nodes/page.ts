import type { Outline, Piece, Stored } from "@teasr/take";
import type { LineParser, StyledRun } from "./line.ts";
import { type ContentNode, digestOf, joined, leafOf, type PictureContent } from "./node.ts";

const LATER_KEYS = ["more", "boxes", "isUnread", "isSparse"];

/** `heedsSelectors` is false to read it as if `ignore` had none. */
export function pageContent(
  { root, styles }: Outline,
  picture: Stored | undefined,
  lines: LineParser,
  heedsSelectors: boolean,
  version: 2 | 3,
): PictureContent {
  const digests = styles.map((style) => (style ? digestOf(style) : 0));
  const styleOf = ({ style, more }: Piece): number =>
    version === 3 && more ? digestOf(digests[style] ?? 0, digests[more] ?? 0) : (digests[style] ?? 0);
  const counts = ({ isNew }: Piece): boolean => version === 3 || !isNew;
  // A mask is as wide as its text, which is no part of the comparison.
  let [ignored, isKnown] = [version === 3 && picture?.masked ? digestOf(picture.masked) : 0, true];

  function read(runs: StyledRun[]): ContentNode[] {
    return linesIn(runs).flatMap((line) => {
      const own = lines.of(line);
      if (own.ignored) ignored = digestOf(ignored, own.ignored);
      return own.node ?? [];
    });
  }

  function boxOf(box: Piece): ContentNode[] {
    if (box.isIgnored && heedsSelectors) {
      const all = JSON.stringify(box, (key, value) =>
        key === "style" ? digests[value] : LATER_KEYS.includes(key) ? undefined : value,
      );
      [ignored, isKnown] = [digestOf(ignored, all), isKnown && !all.includes('"isOpaque":true')];
      return [];
    }
    const isOnlyOutside = box.reach === 0 && !box.pieces;
    const parts = styleOf(box) || isOnlyOutside ? [leafOf("symbol", styleOf(box), box.reach)] : [];
    let runs: StyledRun[] = [];
    for (const piece of box.pieces?.filter(counts) ?? []) {
      const { text, reach, isIgnored } = piece;
      const isCovered = piece.isCovered || piece.isUnread;
      if (text !== undefined)
        runs.push({ text, style: styleOf(piece), reach, isCovered, isIgnored: isIgnored && heedsSelectors });
      else {
        parts.push(...read(runs), ...boxOf(piece));
        runs = [];
      }
    }
    parts.push(...read(runs));
    return parts.length > 1 ? [joined("group", parts)] : parts;
  }

  const labels = Object.values(picture?.labels ?? {}).flatMap((text) =>
    typeof text === "string" ? read([{ text, style: 0, reach: 2 }]) : [],
  );
  const trees = [...boxOf(root), ...labels];
  return { trees, ignored: isKnown ? ignored : undefined };
}

/** Parts runs at line breaks, and drops the single spaces that HTML does not draw. */
function linesIn(runs: StyledRun[]): StyledRun[][] {
  const all: StyledRun[][] = [[]];
  for (const run of runs) {
    run.text.split("\n").forEach((whole, index) => {
      if (index > 0) all.push([]);
      const line = all.at(-1) as StyledRun[];
      const text = /^ (?! )/.test(whole) && (line.at(-1)?.text ?? " ").endsWith(" ") ? whole.slice(1) : whole;
      if (text) line.push({ ...run, text });
    });
  }
  return all.filter((line) => line.length > 0);
}
