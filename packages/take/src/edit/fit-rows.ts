import { BLANK_LINE, isBlank, type Screen } from "@teasr/cells";
import type { Spool } from "../spool.ts";
import type { Stored, Take } from "../take.ts";

/** Makes every screen of a film as tall as the one that uses most rows, and each still as tall as it needs. */
export function fitRows(take: Take, spool: Spool): Take {
  const usedBy = ({ lines, cursor }: Screen): number =>
    Math.max(
      lines.findLastIndex((line) => !isBlank(line)),
      cursor?.y ?? 0,
    ) + 1;
  const fitted = (picture: Stored, rows?: number): Stored => {
    const screen = spool.screen(picture);
    const lines = Array.from({ length: rows ?? usedBy(screen) }, (_, y) => screen.lines[y] ?? BLANK_LINE);
    return { ...spool.store({ screen: { ...screen, lines }, labels: picture.labels }), span: picture.span };
  };
  const tallest = take.shots.reduce((most, { picture }) => Math.max(most, usedBy(spool.screen(picture))), 1);
  return {
    ...take,
    shots: take.shots.map((shot) => ({ ...shot, picture: fitted(shot.picture, tallest) })),
    still: take.still && fitted(take.still),
    snapshots: take.snapshots && new Map([...take.snapshots].map(([step, picture]) => [step, fitted(picture)])),
  };
}
