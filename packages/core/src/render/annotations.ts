import { cellsOf } from "@teasr/cells";
import type { Annotation, Ink } from "@teasr/compositor";
import { NO_RECT, type Size, union } from "@teasr/encoder/frame";
import type { Stored, Take } from "@teasr/take";
import { GRAIN, thumbnailOf } from "./patches.ts";
import type { Stock } from "./stock.ts";

const LEAST_EDGE = 14;

/** A picture's annotations, with their boxes in pixels at scale 1. */
export function annotationsOf({ kind, labels }: Stored, cell: Size): Annotation[] | undefined {
  if (kind !== "cells") return labels.annotations;
  return labels.annotations?.map(({ box, ...rest }) => ({
    ...rest,
    isSnug: true,
    box: box && {
      x: box.x * cell.width,
      y: box.y * cell.height,
      width: box.width * cell.width,
      height: box.height * cell.height,
    },
  }));
}

/** Tells the camera what each annotation needs in view. */
export function withAnnotatedBoxes(take: Take, cell: Size): Take {
  const cues = take.cues.map((cue) => {
    const shot = cue.kind === "annotate" && cue.id && take.shots.findLast(({ at }) => at <= cue.at);
    const boxes = (shot ? annotationsOf(shot.picture, cell) : [])?.flatMap(({ box }) => box ?? []) ?? [];
    return boxes.length > 0 ? { ...cue, box: boxes.reduce(union, NO_RECT) } : cue;
  });
  return { ...take, cues };
}

/** Those of the pictures in which an annotation comes into view. */
export function newlyAnnotated(pictures: Stored[]): Stored[] {
  const idsOf = (picture: Stored | undefined): number[] =>
    picture?.labels.annotations?.flatMap(({ id, box }) => (box ? [id] : [])) ?? [];
  return pictures.filter((picture, index) => idsOf(picture).some((id) => !idsOf(pictures[index - 1]).includes(id)));
}

/** Text in a terminal. In anything else it is fine detail, and not a straight edge, which a label may well cross. */
export async function inkOf(picture: Stored, stock: Stock, cell: Size): Promise<Ink> {
  if (picture.kind === "cells") {
    const { width, height } = picture;
    const data = new Uint8Array(width * height);
    for (const [y, line] of stock.spool.screen(picture).lines.entries())
      data.set(
        cellsOf(line)
          .slice(0, width)
          .map((text) => Number(text !== " ")),
        y * width,
      );
    return { width, height, data, grain: cell };
  }
  const { width, height, data: pixels } = await thumbnailOf(picture, stock);
  const differs = (at: number, step: number): boolean =>
    [0, 1, 2].some((own) => Math.abs((pixels[at + own] as number) - (pixels[at + own + step] as number)) > LEAST_EDGE);
  const data = Uint8Array.from({ length: width * height }, (_, at) =>
    Number(differs(4 * at, 4) && differs(4 * at, 4 * width)),
  );
  return { width, height, data, grain: { width: GRAIN, height: GRAIN } };
}
