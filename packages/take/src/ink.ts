import type { Bitmap } from "@teasr/encoder/frame";
import type { Piece } from "./outline.ts";

/** Letters stand out from their ground by at least this many levels of some colour. */
const LEAST_CONTRAST = 40;
/** No line of text has a blank this many times as long as it is high. */
const LONGEST_BLANK = 1.3;

/** Whether a picture has the marks of letters all along a run. `ratio` is its pixels for each CSS pixel. */
export function isInked({ boxes = [], isSparse, text = "" }: Piece, bitmap: Bitmap, ratio: number): boolean {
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
