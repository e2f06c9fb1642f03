import { cellsOf, isBlank } from "@teasr/cells";
import { type Annotation, Effects, layOut } from "@teasr/compositor";
import type { Output } from "@teasr/config";
import {
  type Bitmap,
  intersect,
  isEmpty,
  type Rect,
  type Size,
  scaleRect,
  snapOut,
  union,
  wholeOf,
} from "@teasr/encoder/frame";
import type { NoteOf, Stored, Take } from "@teasr/take";
import { lookOf } from "./film.ts";
import type { Renderer } from "./renderer.ts";

/** At this size, a picture's text can be read in a page's column, and the target's place can still be told. */
const CROP = { width: 680, height: 380 };
const MOST_OUTPUT_LINES = 30;

/** The renderer of the scene that `parts` leads to from a reel. */
export function partOf(renderer: Renderer, parts: number[] = []): Renderer {
  return parts.reduce((own, index) => own.parts?.[index] as Renderer, renderer);
}

/** The moment before an action, with its target marked, and cut down to that target's surroundings. */
export async function actionPicture(whole: Renderer, { parts, step }: NonNullable<Output["action"]>): Promise<Bitmap> {
  const own = partOf(whole, parts);
  const { scene, take } = own;
  const stored = take.snapshots?.get(step) as Stored;
  const { box, end } =
    take.notes?.find((note): note is NoteOf<"action"> => note.kind === "action" && note.step === step) ?? {};
  const { accent = whole.scene.look.accent } = scene.look;
  const bare = {
    ...scene.look,
    accent,
    margin: 0,
    shadow: 0,
    background: undefined,
    width: undefined,
    height: undefined,
  };
  const marked = (place: (own: Rect) => Rect, more: Partial<Stored> = {}): Stored => {
    const annotations = [box, end].flatMap((own, id): Annotation[] =>
      own ? [{ id, style: id ? "arrow" : "box", box: place(own) }] : [],
    );
    return { ...stored, ...more, labels: { ...stored.labels, annotations } };
  };
  if (stored.kind === "cells") {
    const { width, height } = own.cell;
    const inCells = (place: Rect): Rect => ({
      x: place.x / width,
      y: (place.y + (place.height - height) / 2) / height,
      width: place.width / width,
      height: 1,
    });
    return (await own.restyled(bare)).still(marked(inCells));
  }
  const factor = scene.scale * scene.density;
  const all = scaleRect(wholeOf(stored), 1 / factor);
  const part = box ? cropAround(union(box, end ?? box), all) : all;
  const cut = intersect(snapOut(scaleRect(part, factor)), wholeOf(stored));
  const crop = { ...cut, x: cut.x + (stored.crop?.x ?? 0), y: cut.y + (stored.crop?.y ?? 0) };
  const inPart = (place: Rect): Rect => ({ ...place, x: place.x - part.x, y: place.y - part.y });
  return (await own.restyled({ ...bare, frame: "none", radius: 0 })).still(
    marked(inPart, { crop, width: crop.width, height: crop.height }),
  );
}

/** What a command printed, from the masked screen that it left. */
export function outputOf(
  whole: Renderer,
  { parts, step, promptColumn, action: { text = "", prompt } }: NoteOf<"action">,
): string | undefined {
  const { take, spool, scene } = partOf(whole, parts);
  const stored = take.snapshots?.get(step);
  if (stored?.kind !== "cells") return undefined;
  const { lines, cursor } = spool.screen(stored);
  // After a step, the cursor's line is the next prompt.
  const end = step > 0 && cursor ? cursor.y : lines.findLastIndex((line) => !isBlank(line)) + 1;
  const rows: string[] = [];
  for (const [y, line] of lines.slice(0, promptColumn ? end + 1 : end).entries())
    rows.push(
      (line.wrapped ? (rows.pop() ?? "") : "") +
        cellsOf(line)
          .slice(0, y < end ? undefined : promptColumn)
          .join(""),
    );
  const typed = text.split("\n");
  const isCommand = (row: string): boolean =>
    row.startsWith(prompt ?? "") && row.slice(prompt?.length).trim() === typed[0]?.trim();
  const exact = rows.findLastIndex(isCommand);
  // A mask may be of another length on the screen.
  const start =
    exact < 0 && prompt
      ? rows.findLastIndex((row) => row.startsWith(`${prompt} `) && row.includes(scene.redact.mask))
      : exact;
  if (step > 0 && start < 0) return undefined;
  const own = rows.slice(step > 0 ? start + typed.length : 0).map((row) => row.trimEnd());
  const shown =
    own.length > MOST_OUTPUT_LINES ? [...own.slice(0, MOST_OUTPUT_LINES - 11), "…", ...own.slice(-10)] : own;
  return shown.join("\n").replace(/^\n+/, "").trimEnd() || undefined;
}

/** Returns a function that says where a box on the surface is in a film's frame at some time, in shares of its size. */
export function boxFinder(renderer: Renderer, take: Take): (box: Rect, time: number) => Rect | undefined {
  const { graphics, scene } = renderer;
  const [look, size] = [lookOf(renderer, take), scaleRect(wholeOf(renderer.largestIn(take)), 1 / scene.scale)];
  const { camera } = new Effects(graphics, look, { ...take, fps: scene.timing.fps }, size);
  const { surface, size: stage } = layOut(look, size, size);
  return (box, time) => {
    const view = camera.viewAt(time);
    const [seen, factor] = [intersect(box, view), surface.width / view.width];
    if (isEmpty(seen)) return undefined;
    return {
      x: (surface.x + (seen.x - view.x) * factor) / stage.width,
      y: (surface.y + (seen.y - view.y) * factor) / stage.height,
      width: (seen.width * factor) / stage.width,
      height: (seen.height * factor) / stage.height,
    };
  };
}

/** A picture that is hardly larger than a crop stays whole. */
function cropAround(box: Rect, picture: Size): Rect {
  const span = (from: number, length: number, least: number, all: number): [start: number, length: number] => {
    const wanted = Math.max(least, length + 80);
    return wanted > 0.8 * all
      ? [0, all]
      : [Math.round(Math.max(0, Math.min(all - wanted, from + (length - wanted) / 2))), Math.round(wanted)];
  };
  const [[x, width], [y, height]] = [
    span(box.x, box.width, CROP.width, picture.width),
    span(box.y, box.height, CROP.height, picture.height),
  ];
  return { x, y, width, height };
}
