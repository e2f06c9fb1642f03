import { type Bitmap, difference, intersect, isEmpty, pixelsOf, type Rect, wholeOf } from "@teasr/encoder/frame";
import { type ContentNode, digestOf, joined, leafOf, type PictureContent } from "./node.ts";

const TILE = 16;

/** Reads a picture that is only pixels as a quadtree of tiles. */
export class PixelReader {
  private last: { bitmap: Bitmap; root: ContentNode } | undefined;

  content(bitmap: Bitmap): PictureContent {
    const { width, height } = bitmap;
    const last = this.last?.bitmap.width === width && this.last.bitmap.height === height ? this.last : undefined;
    const changed = last ? difference(last.bitmap, bitmap) : wholeOf(bitmap);
    const read = (x: number, y: number, side: number, before: ContentNode | undefined): ContentNode => {
      const square = intersect({ x, y, width: side, height: side }, wholeOf(bitmap));
      if (before && isEmpty(intersect(square, changed))) return before;
      if (side <= TILE) return leafOf("symbol", digestOf(x, y, tileDigest(bitmap, square)));
      const half = side / 2;
      const corners = [
        [x, y],
        [x + half, y],
        [x, y + half],
        [x + half, y + half],
      ] as const;
      const inside = corners.filter(([left, top]) => left < width && top < height);
      return joined(
        "group",
        inside.map(([left, top], index) => read(left, top, half, before?.parts[index])),
      );
    };
    const root = read(0, 0, TILE * 2 ** Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / TILE))), last?.root);
    this.last = { bitmap, root };
    return { trees: [root], ignored: 0 };
  }
}

function tileDigest(bitmap: Bitmap, { x, y, width, height }: Rect): number {
  const pixels = pixelsOf(bitmap);
  let digest = 0;
  for (let row = y; row < y + height; row++) {
    for (let at = row * bitmap.width + x, end = at + width; at < end; at++) {
      digest = Math.imul(digest ^ (pixels[at] as number), 0x9e3779b1);
      digest ^= digest >>> 15;
    }
  }
  return digest;
}
