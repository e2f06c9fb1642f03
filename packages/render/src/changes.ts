import { type Cue, glide, holds, inset, type Point } from "@teasr/compositor";
import type { Scene } from "@teasr/config";
import { intersect, isEmpty, NO_RECT, type Rect, union } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import type { Shot, Spool, Stored, Take } from "@teasr/take";
import { type ChangedRegion, regionsBetween, rowsBetween } from "./changed-regions.ts";
import type { PictureSource } from "./picture-source.ts";
import { Thumbnails } from "./thumbnails.ts";

/** A picture is compared if it shows for `STANDING_MS`. During motion, one is compared in every `SAMPLE_MS`. */
const [STANDING_MS, SAMPLE_MS] = [150, 320];
/**
 * An area moves by itself, like a spinner, if twice within `RESTLESS_MS` it changed over `ANSWER_MS` after an input.
 */
const [ANSWER_MS, RESTLESS_MS] = [700, 2500];
/** What lights up under a passing pointer takes up at most this much of the picture. */
const MOST_HOVERED = 0.15;

// Comparisons are cached, since a film that is encoded during its capture repeats them as the take grows.
const known = new WeakMap<Spool, { found: Map<string, ChangedRegion[]>; thumbnails: Thumbnails }>();

/** Whether the camera follows the scene's actions. */
export function followsActions({ look, steps }: Scene): boolean {
  return look.zoom > 1 || steps.some((step) => "zoom" in step && (step.zoom ?? 1) > 1);
}

/** The take, with a cue for each change that the camera must not miss. */
export async function withChanges(take: Take, source: PictureSource): Promise<Take> {
  const actions = take.cues.filter(({ kind }) => kind === "focus" || kind === "click" || kind === "key");
  if (!followsActions(source.scene) || actions.length === 0) return take;
  const compare = comparer(source);
  const { width, height } = source.scene.viewport;
  const cues = [...take.cues];
  const unprompted: { box: Rect; at: number }[] = [];
  let before = take.shots[0]?.picture as Stored;

  for (const { from, to, at } of samplesOf(take, actions)) {
    await breathe(source.signal);
    const action = actions.findLast((one) => one.at <= at);
    const actedAt = action?.at ?? at;
    if (from.at < actedAt) before = from.picture;
    const regions = await compare(to.picture.kind === "cells" ? before : from.picture, to.picture);
    const path = pointerPath(take.cues, at, to.at);
    const left = actions.findLast((one) => one.at < actedAt && one.kind !== "click");
    const isRestless = (box: Rect): boolean =>
      unprompted.filter((one) => one.at < actedAt && one.at > actedAt - RESTLESS_MS && holds(inset(one.box, -24), box))
        .length >= 2;
    const isHovered = (box: Rect): boolean =>
      box.width * box.height < MOST_HOVERED * width * height &&
      path.some((point) => holds(inset(box, -12), { ...point, width: 0, height: 0 }));
    const isAside = ({ box, isHollow }: ChangedRegion): boolean =>
      (isHollow && left !== undefined && "box" in left && !isEmpty(intersect(box, left.box ?? NO_RECT))) ||
      isHovered(box) ||
      isRestless(box);
    const box = regions.reduce((all, region) => (isAside(region) ? all : union(all, region.box)), NO_RECT);
    if (action && !isEmpty(box)) cues.push({ kind: "change", at, until: at, box });
    if (to.picture.kind === "pixels" && (!action || at > action.until + ANSWER_MS))
      unprompted.push(...regions.map((region) => ({ box: region.box, at })));
    while ((unprompted[0]?.at ?? actedAt) < actedAt - RESTLESS_MS) unprompted.shift();
  }
  return { ...take, cues: cues.sort((a, b) => a.at - b.at) };
}

/**
 * Pairs of shots to compare, and when the first change between them came. Scrolls are skipped: the camera pulls back
 * for them.
 */
function* samplesOf({ shots, cues }: Take, actions: Cue[]): Generator<{ from: Shot; to: Shot; at: number }> {
  const scrolls = cues.filter(({ kind }) => kind === "scroll");
  // A run of typed characters counts as one action.
  const starts = actions.filter(
    (cue, index) => cue.kind !== "key" || cue.isShortcut || cue.label === "\n" || actions[index - 1]?.kind !== "key",
  );
  let last = 0;
  for (const [index, to] of shots.entries()) {
    const [at, end] = [shots[last + 1]?.at ?? 0, shots[index + 1]?.at ?? Number.POSITIVE_INFINITY];
    if (scrolls.some((scroll) => to.at > scroll.at && to.at <= scroll.until + 1)) last = index;
    const isDue =
      end - to.at >= STANDING_MS || to.at - at >= SAMPLE_MS || starts.some((cue) => cue.at > to.at && cue.at <= end);
    if (index === last || !isDue) continue;
    yield { from: shots[last] as Shot, to, at };
    last = index;
  }
}

/** Where the pointer went about this time, unless it dragged something. */
function pointerPath(cues: Cue[], from: number, to: number): Point[] {
  return cues.flatMap((cue) => {
    if (cue.kind !== "move" || cue.at > to || cue.until <= from) return [];
    const isDrag = cues.some(({ kind, until }) => kind === "click" && Math.abs(until - cue.at) < 1);
    return isDrag ? [] : Array.from({ length: 61 }, (_, step) => glide(cue.from, cue.to, step / 60));
  });
}

function comparer(source: PictureSource): (a: Stored, b: Stored) => Promise<ChangedRegion[]> {
  const { spool, typeface, scene } = source;
  const { found, thumbnails } = known.get(spool) ?? { found: new Map(), thumbnails: new Thumbnails(spool) };
  known.set(spool, { found, thumbnails });
  async function anew(a: Stored, b: Stored): Promise<ChangedRegion[]> {
    if (a.kind === "cells") return rowsBetween(spool.screen(a), spool.screen(b), typeface.metrics(1));
    return regionsBetween(await thumbnails.of(a, scene), await thumbnails.of(b, scene));
  }
  return async (a, b) => {
    const regions = found.get(a.hash + b.hash) ?? (await anew(a, b));
    found.set(a.hash + b.hash, regions);
    return regions;
  };
}
