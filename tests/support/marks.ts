// Judges where labels stand, from pixels alone. Each mark has a colour of its own.
import { snapshot } from "./steps.ts";

export const MARK_COLORS = ["#e11d49", "#7c3aec", "#047858", "#c2410d", "#1d4ed9"];

/** Steps that take NAME-plain, NAME-boxes and NAME. A mark is `[selector, label, more keys]`. */
export function judgedSteps(name, marks, crop = {}) {
  const annotate = (keys) =>
    marks.map(([selector, label, more], index) => ({
      type: "annotate",
      selector,
      color: MARK_COLORS[index],
      ...(keys && { label, ...more }),
    }));
  const [clear, still] = [{ type: "annotate" }, (ending) => snapshot({ name: name + ending, ...crop })];
  return [...annotate(false), still("-boxes"), clear, still("-plain"), ...annotate(true), still(""), clear];
}

/** The box of the label in a colour: the part that is thicker than any line. */
export function labelIn(picture, color) {
  const { left, top, right, bottom } = picture.find(color);
  const box = { left: right, top: bottom, right: 0, bottom: 0 };
  const isSolid = (x, y) =>
    [0, 1, 2, 3].every((down) => [0, 3, 6, 9, 11].every((across) => picture.hex(x + across, y + down) === color));
  for (let y = top; y < bottom - 3; y++)
    for (let x = left; x < right - 11; x++)
      if (isSolid(x, y))
        Object.assign(box, {
          left: Math.min(box.left, x),
          top: Math.min(box.top, y),
          right: Math.max(box.right, x + 12),
          bottom: y + 4,
        });
  return box.right > 0 ? box : undefined;
}

export function distance(a, b) {
  return Math.hypot(Math.max(0, a.left - b.right, b.left - a.right), Math.max(0, a.top - b.bottom, b.top - a.bottom));
}

/** How many pixels in a box lie at a corner or a curve, as those of letters do and those of rules do not. */
export function lettersIn(picture, { left, top, right, bottom }) {
  const differs = (x, y, across, down) => Math.abs(picture.rgba(x, y)[1] - picture.rgba(x + across, y + down)[1]) > 60;
  let count = 0;
  for (let y = Math.max(0, top); y < Math.min(bottom, picture.height - 1); y++)
    for (let x = Math.max(0, left); x < Math.min(right, picture.width - 1); x++)
      count += Number(differs(x, y, 1, 0) && differs(x, y, 0, 1));
  return count;
}

/** What is wrong with the labels of `marked`, by the pictures that `judgedSteps` takes. */
export function faultsOf({ plain, boxes, marked }, marks) {
  const [inBoxes, inMarked] = [boxes, marked].map((picture) => placeOf(plain, picture));
  const moved = (box, { x, y }) =>
    box && { ...box, left: box.left - x, right: box.right - x, top: box.top - y, bottom: box.bottom - y };
  const targets = marks.map((_, index) => moved(boxes.find(MARK_COLORS[index]), inBoxes));
  const holds = (outer, inner) =>
    outer.left <= inner.left + 4 &&
    outer.right >= inner.right - 4 &&
    outer.top <= inner.top + 4 &&
    outer.bottom >= inner.bottom - 4;
  return marks.flatMap(([, text], index) => {
    const [own, label] = [targets[index], moved(labelIn(marked, MARK_COLORS[index]), inMarked)];
    if (!label || own.count === 0) return [`"${text}" is missing`];
    const near = {
      left: Math.max(label.left, own.left - 170),
      right: Math.min(label.right, own.right + 170),
      top: Math.max(label.top, own.top - 24),
      bottom: Math.min(label.bottom, own.bottom),
    };
    const nearer = targets.findIndex(
      (other) => !holds(other, own) && distance(label, other) < distance(label, own) - 1,
    );
    return [
      ...(lettersIn(plain, near) > 12 ? [`"${text}" covers text beside its target`] : []),
      ...(nearer >= 0 ? [`"${text}" stands nearer "${marks[nearer][1]}"`] : []),
    ];
  });
}

/** Where `plain` lies in a picture that may have grown around it. */
function placeOf(plain, grown) {
  let best = { x: 0, y: 0, count: -1 };
  for (let y = 0; y <= grown.height - plain.height; y++)
    for (let x = 0; x <= grown.width - plain.width; x++) {
      let count = 0;
      for (let at = 0; at < plain.width * plain.height; at += Math.ceil((plain.width * plain.height) / 4001)) {
        const [column, row] = [at % plain.width, Math.floor(at / plain.width)];
        count += Number(plain.data[4 * at + 1] === grown.data[4 * ((row + y) * grown.width + column + x) + 1]);
      }
      if (count > best.count) best = { x, y, count };
    }
  return best;
}
