import { cellsOf, findText, type Screen } from "@teasr/cells";
import type { Annotation } from "@teasr/compositor";
import type { StepOf } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import type { Picture } from "./take.ts";

/** Where a target is in a picture: in cells for a screen, and else in pixels at scale 1. */
export type Anchor = (picture: Picture) => Rect | undefined;

/** How many rows above a line are compared, to tell it from identical lines. */
const CONTEXT = 3;

/** The annotations on show. Their boxes are stored with each picture, so that they move exactly with it. */
export class Annotations {
  private readonly all = new Map<number, { annotation: Annotation; anchor: Anchor }>();

  get isEmpty(): boolean {
    return this.all.size === 0;
  }

  has(id: number): boolean {
    return this.all.has(id);
  }

  add({ number: id, style = "box", label, color, side }: StepOf<"annotate">, anchor: Anchor): void {
    this.all.set(id, { annotation: { id, style, label, color, side }, anchor });
  }

  clear(): void {
    this.all.clear();
  }

  on(picture: Picture): Picture {
    if (this.isEmpty) return picture;
    const annotations = Array.from(this.all.values(), ({ annotation, anchor }) => ({
      ...annotation,
      box: anchor(picture),
    }));
    return { ...picture, labels: { ...picture.labels, annotations } };
  }
}

/**
 * Follows text or cells as their line scrolls. Of several matches it takes the last, which is output and not the typed
 * command.
 */
export function anchorInCells(screen: Screen, { selector, text = selector, region }: StepOf<"annotate">): Anchor {
  const found = text ? findText({ ...screen, lines: screen.lines.toReversed() }, text) : undefined;
  const box = region
    ? { ...region, x: region.x - 1, y: region.y - 1 }
    : found && { ...found, y: screen.lines.length - 1 - found.y, height: 1 };
  if (!box) throw new Error(`the text "${text}" is not on the screen`);
  const rowsOf = ({ lines }: Screen): string[] => lines.map((line) => cellsOf(line).join(""));
  const own = rowsOf(screen)
    .slice(0, box.y + 1)
    .reverse()
    .slice(0, CONTEXT + 1);
  let last = box.y;
  return (picture) => {
    if (!("screen" in picture)) return undefined;
    const [{ lines }, rows] = [picture.screen, rowsOf(picture.screen)];
    const likeness = (y: number): number => own.filter((row, up) => row === rows[y - up]).length;
    const [twin] = [...rows.keys()]
      .filter((y) => own[0] && rows[y] === own[0])
      .sort((a, b) => likeness(b) - likeness(a) || Math.abs(a - last) - Math.abs(b - last));
    last = twin ?? last;
    // The rest of its line may have changed, as while it is typed.
    const line = lines[last];
    const isThere = text ? line && cellsOf(line).slice(box.x).join("").startsWith(text) : last === box.y;
    return twin !== undefined || isThere ? { ...box, y: last } : undefined;
  };
}
