import { BLANK_LINE, isBlank, type Screen } from "@teasr/cells";
import { breathe } from "@teasr/system";
import type { Spool } from "../spool.ts";
import type { Shot, Stored, Take } from "../take.ts";

/** Makes every screen of a film as tall as the one that uses most rows, and each still as tall as it needs. */
export async function fitRows(take: Take, spool: Spool, signal: AbortSignal): Promise<Take> {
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
  let tallest = 1;
  for (const { picture } of take.shots) {
    await breathe(signal);
    tallest = Math.max(tallest, usedBy(spool.screen(picture)));
  }
  const shots: Shot[] = [];
  for (const shot of take.shots) {
    await breathe(signal);
    shots.push({ ...shot, picture: fitted(shot.picture, tallest) });
  }
  return {
    ...take,
    shots,
    still: take.still && fitted(take.still),
    snapshots: take.snapshots && new Map([...take.snapshots].map(([step, picture]) => [step, fitted(picture)])),
  };
}
