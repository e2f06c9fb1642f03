import type { Piece } from "@teasr/take";
import type { Box } from "../protocol.ts";
import type { View } from "./view.ts";

const MOST_WORDS = 3000;
const range = new Range();

/** A text node as runs. Where the edge of the picture cuts it, each word is judged alone. */
export function runsIn(node: Text, view: View, style: number, keepsSpaces: boolean, frame: Box): Piece[] {
  const { data } = node;
  const run = (text: string, reach: Piece["reach"], at = 0): Piece => ({
    style,
    reach,
    text: keepsSpaces ? text : text.replace(/[ \t\r\n]+/g, " "),
    ...(reach > 0 && style > 0 && { boxes: boxesOf(node, text, at, keepsSpaces).flatMap((box) => placed(box, frame)) }),
  });
  if (!/\S/.test(data)) return [run(data, 2)];
  range.selectNodeContents(node);
  const whole = view.ofText(range.getBoundingClientRect());
  if (whole !== undefined) return [run(data, whole)];
  const words = data.match(/\s*\S+\s*/g) ?? [];
  const stride = Math.ceil(words.length / MOST_WORDS);
  const runs: Piece[] = [];
  for (let [index, at] = [0, 0]; index < words.length; index += stride) {
    const text = words.slice(index, index + stride).join("");
    range.setStart(node, at + text.length - text.trimStart().length);
    range.setEnd(node, at + text.trimEnd().length);
    const rect = range.getBoundingClientRect();
    runs.push({ ...run(text, view.ofText(rect) ?? 0, at), ...(view.isMasked(rect) && { isMasked: true }) });
    at += text.length;
  }
  return runs;
}

/** The lines of `text`, which starts at `at` in its node, with no wide gaps in them. */
function boxesOf(node: Text, text: string, at: number, keepsSpaces: boolean): DOMRect[] {
  return [...text.matchAll(keepsSpaces ? /\S+( \S+)*/g : /\S(.*\S)?/gs)].flatMap(({ 0: part, index }) => {
    range.setStart(node, at + index);
    range.setEnd(node, at + index + part.length);
    return [...range.getClientRects()];
  });
}

export function placed({ x, y, width, height }: Box, frame: Box): number[] {
  return [x - frame.x, y - frame.y, width, height].map(Math.round);
}

/** Whether an opaque box lies over the start of a text. */
export function isCovered(node: Text, owner: Element): boolean {
  range.selectNodeContents(node);
  const box = range.getClientRects()[0];
  const root = owner.getRootNode() as Document;
  let over = box && root.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);
  // A modal dialog answers for its backdrop too.
  const around = over?.getBoundingClientRect();
  if (
    !box ||
    !around ||
    box.top > around.bottom ||
    box.bottom < around.top ||
    box.left > around.right ||
    box.right < around.left
  )
    return false;
  for (; over && !over.contains(owner) && !owner.contains(over); over = over.parentElement)
    if (over.matches("img, canvas, video") || getComputedStyle(over).backgroundColor.startsWith("rgb(")) return true;
  return false;
}
