import { cellsOf } from "@teasr/cells";
import type { Annotation, InkMap } from "@teasr/compositor";
import { type Bitmap, NO_RECT, pixelsOf, type Size, union } from "@teasr/encoder/frame";
import type { Stored, Take } from "@teasr/take";
import type { PictureSource } from "./picture-source.ts";
import { GRAIN, Thumbnails } from "./thumbnails.ts";

const LEAST_EDGE = 14;
/** A cell is cut into this many strips, of which a letter leaves the first and the last clear. */
const CELL_BANDS = 5;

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

/** Where a picture has content, and the commonest colour along its edge, unless it is of cells. */
export type Ink = InkMap & { ground?: string };

/**
 * The ink of each picture in which an annotation first shows, by the picture's hash. Content that appears later, while
 * the annotation stays in place, counts too.
 */
export async function* inksOf(pictures: Stored[], source: PictureSource, cell: Size): AsyncGenerator<[string, Ink]> {
  const placesOf = (picture: Stored | undefined): Map<number, string> =>
    new Map(picture?.labels.annotations?.flatMap(({ id, box }) => (box ? [[id, JSON.stringify(box)]] : [])));
  for (const [index, picture] of pictures.entries()) {
    const [id, place] = [...placesOf(picture)].find(([own]) => !placesOf(pictures[index - 1]).has(own)) ?? [];
    if (id === undefined) continue;
    let last = index;
    while (placesOf(pictures[last + 1]).get(id) === place) last++;
    const ink = await inkOf(picture, source, cell);
    const later = last > index ? await inkOf(pictures[last] as Stored, source, cell) : undefined;
    const isAlike = later?.width === ink.width;
    yield [picture.hash, isAlike ? { ...ink, data: ink.data.map((own, at) => own | (later.data[at] ?? 0)) } : ink];
  }
}

/**
 * In a terminal, ink is any character. In pixels it is fine detail, but not straight edges, which a label may cross.
 */
async function inkOf(picture: Stored, source: PictureSource, cell: Size): Promise<Ink> {
  if (picture.kind === "cells") {
    const { width, height } = picture;
    const data = new Uint8Array(width * height * CELL_BANDS);
    for (const [y, line] of source.spool.screen(picture).lines.entries()) {
      const row = cellsOf(line)
        .slice(0, width)
        .map((text) => Number(text !== " "));
      for (let band = 1; band < CELL_BANDS - 1; band++) data.set(row, (y * CELL_BANDS + band) * width);
    }
    return { width, height: height * CELL_BANDS, data, grain: { ...cell, height: cell.height / CELL_BANDS } };
  }
  const thumbnail = await new Thumbnails(source.spool).of(picture, source.scene);
  const { width, height, data: pixels } = thumbnail;
  const differs = (at: number, step: number): boolean =>
    [0, 1, 2].some((own) => Math.abs((pixels[at + own] as number) - (pixels[at + own + step] as number)) > LEAST_EDGE);
  const data = Uint8Array.from({ length: width * height }, (_, at) =>
    Number(differs(4 * at, 4) && differs(4 * at, 4 * width)),
  );
  return { width, height, data, grain: { width: GRAIN, height: GRAIN }, ground: groundOf(thumbnail) };
}

function groundOf(bitmap: Bitmap): string {
  const [{ width, height }, pixels, counts] = [bitmap, pixelsOf(bitmap), new Map<number, number>()];
  const count = (at: number): unknown => counts.set(pixels[at] as number, (counts.get(pixels[at] as number) ?? 0) + 1);
  for (let x = 0; x < width; x++) for (const y of [0, height - 1]) count(y * width + x);
  for (let y = 0; y < height; y++) for (const x of [0, width - 1]) count(y * width + x);
  const [color] = [...counts].reduce((most, one) => (one[1] > most[1] ? one : most));
  return `#${Buffer.from(Uint32Array.of(color).buffer).toString("hex", 0, color >>> 24 === 255 ? 3 : 4)}`;
}
