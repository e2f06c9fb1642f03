import type { Cue, Labels } from "@teasr/compositor";
import { applyMask } from "@teasr/compositor";
import type { Scene } from "@teasr/config";
import { decodeImage, quickPng } from "@teasr/encoder";
import type { Bitmap, Size } from "@teasr/encoder/frame";
import { crop, intersect, isEmpty, NO_RECT, scaleRect, union, wholeOf } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import { type Spool, withoutMasks } from "../spool.ts";
import type { PixelPicture, SpoolRange, Stored, Take } from "../take.ts";
import type { HiddenCells } from "./cells.ts";
import { findHidden, inheritHidden, withHidden } from "./cells.ts";
import { maskNotes } from "./notes.ts";
import { maskOutline } from "./outline.ts";
import type { Secrets } from "./secrets.ts";

interface MaskOptions {
  scene: Scene;
  spool: Spool;
  secrets: Secrets;
  /** A terminal's cell, at scale 1. */
  cell: Size;
  signal: AbortSignal;
  warn(message: string): void;
}

/** Replaces every picture and cue by a masked one. Nothing after this sees a secret. */
export async function maskTake(take: Take, masking: MaskOptions): Promise<Take> {
  const { scene, spool, secrets, cell } = masking;
  const { regions, selectors } = scene.redact;
  if (!secrets.isActive && regions.length + selectors.length === 0) return take;
  const { still, snapshots, endings } = take;
  const moments = take.moments ?? [];
  // A terminal that is not filmed still has its moments, and those of a film are its shots.
  const isFilm = scene.record === "film" && take.shots.length > 0;
  const sequence = (isFilm ? take.shots : moments).flatMap(({ picture }) => picture ?? []);
  const pictures = [
    ...sequence,
    ...(still ? [still] : []),
    ...(snapshots?.values() ?? []),
    ...(endings?.values() ?? []),
    ...(isFilm ? [] : take.shots.map(({ picture }) => picture)),
  ];
  checkRegions(pictures, masking);

  const hidden = await findAllHidden(pictures, sequence.length + Number(Boolean(still)), masking);
  const inCells = regions.map(({ x, y, width, height, style }) => ({
    x: x / cell.width,
    y: y / cell.height,
    width: width / cell.width,
    height: height / cell.height,
    style,
  }));
  const masked = new Map<Stored, Stored>();
  const maskedOutline = (place: SpoolRange | undefined): SpoolRange | undefined =>
    place && secrets.isActive ? spool.keep(maskOutline(spool.outline(place), secrets)) : place;
  for (const picture of new Set(pictures)) {
    await breathe(masking.signal);
    const labels = maskLabels(picture.labels, secrets);
    const covered = async (): Promise<Stored> => {
      if (picture.kind === "cells") {
        const screen = withHidden(spool.screen(picture), hidden.get(picture.hash) as HiddenCells, secrets, inCells);
        return spool.store({ screen, labels });
      }
      if (!picture.masks?.length && regions.length === 0) return withoutMasks(picture, labels);
      return spool.store({ ...(await cover(await spool.bitmap(picture), picture, scene)), labels });
    };
    masked.set(picture, {
      ...(await covered()),
      span: picture.span,
      masked: picture.masks?.map(({ x, width }) => [x, width].map(Math.round).join()).join(" ") || undefined,
      // It was made without what the masks cover.
      drawing: picture.drawing,
      outline: maskedOutline(picture.outline),
    });
  }
  const of = (picture: Stored): Stored => masked.get(picture) as Stored;
  return {
    ...take,
    shots: take.shots.map((shot) => ({ ...shot, picture: of(shot.picture) })),
    moments: moments.map(({ picture, outline, ...moment }) => ({
      ...moment,
      picture: picture && masked.get(picture),
      outline: maskedOutline(outline),
    })),
    cues: maskCues(take.cues, secrets),
    notes: take.notes && maskNotes(take.notes, secrets, scene.redact.mask),
    still: still && of(still),
    endings: endings && new Map([...endings].map(([part, picture]) => [part, of(picture)])),
    snapshots: snapshots && new Map([...snapshots].map(([name, picture]) => [name, of(picture)])),
  };
}

/** Covers a picture's own masks and the scene's regions. */
export async function maskPixels(picture: PixelPicture, scene: Scene): Promise<PixelPicture> {
  const { png, crop: part, masks = [] } = picture;
  if (masks.length + scene.redact.regions.length === 0) return { png, crop: part };
  return cover(await decodeImage(png), picture, scene);
}

async function cover(
  whole: Bitmap,
  { crop: part, masks = [] }: Omit<PixelPicture, "png">,
  { redact, scale, density }: Scene,
): Promise<PixelPicture> {
  const factor = scale * density;
  for (const mask of masks) applyMask(whole, mask, factor);
  const bitmap = part ? crop(whole, part) : whole;
  for (const region of redact.regions) applyMask(bitmap, { ...scaleRect(region, factor), style: region.style }, factor);
  return { png: await quickPng(bitmap) };
}

/** The first `inOrder` pictures follow one another, so each can tell of a secret that is only begun in its neighbour. */
async function findAllHidden(
  pictures: Stored[],
  inOrder: number,
  { spool, secrets, signal, warn }: MaskOptions,
): Promise<Map<string, HiddenCells>> {
  const hidden = new Map<string, HiddenCells>();
  const screens = pictures.filter(({ kind }) => kind === "cells");
  // The first round only learns, so that the second knows every secret that is still to come.
  for (const round of ["learn", "find"]) {
    for (const picture of screens) {
      await breathe(signal);
      const screen = spool.screen(picture);
      if (screen.images && secrets.isActive)
        warn(
          'text in the terminal\'s pictures cannot be read, and so is not redacted. Look at them, or use "redact.regions".',
        );
      if (round === "learn") secrets.learn(screen.title ?? "");
      hidden.set(picture.hash, findHidden(screen, secrets));
    }
  }
  const sequence = screens.slice(0, inOrder);
  for (const order of [sequence.toReversed(), sequence]) {
    for (const [index, picture] of order.slice(1).entries()) {
      await breathe(signal);
      const neighbour = hidden.get(order[index]?.hash ?? "") as HiddenCells;
      if (neighbour.size > 0) inheritHidden(spool.screen(picture), hidden.get(picture.hash) as HiddenCells, neighbour);
    }
  }
  return hidden;
}

function maskLabels(labels: Labels, secrets: Secrets): Labels {
  const { title, address, caption, annotations } = labels;
  return {
    ...labels,
    ...(title && { title: secrets.mask(title) }),
    ...(address && { address: secrets.maskName(address) }),
    ...(caption && { caption: secrets.mask(caption) }),
    ...(annotations && {
      annotations: annotations.map((one) => ({ ...one, label: one.label && secrets.mask(one.label) })),
    }),
  };
}

function maskCues(cues: Cue[], secrets: Secrets): Cue[] {
  const textOf = (cue: Cue): string =>
    cue.kind === "key" ? ([...(cue.label ?? "")].length === 1 || !cue.isShortcut ? (cue.label ?? "") : "\n") : "";
  const ranges = secrets.rangesIn(cues.map(textOf).join(""));
  let end = 0;
  return cues.map((cue) => {
    const start = end;
    end += textOf(cue).length;
    if (cue.kind === "caption") return { ...cue, text: secrets.mask(cue.text) };
    return cue.kind === "key" && ranges.some(([from, to]) => from < end && to > start)
      ? { ...cue, label: undefined }
      : cue;
  });
}

function checkRegions(pictures: Stored[], { scene, cell }: MaskOptions): void {
  const factor = scene.scale * scene.density;
  const sizeOf = ({ kind, width, height }: Stored): Size =>
    kind === "cells"
      ? { width: width * cell.width, height: height * cell.height }
      : { width: width / factor, height: height / factor };
  const all = pictures.reduce((largest, picture) => union(largest, wholeOf(sizeOf(picture))), NO_RECT);
  const stray = pictures.length > 0 && scene.redact.regions.find((region) => isEmpty(intersect(region, all)));
  if (stray)
    throw new Error(
      `the region to redact at x = ${stray.x}, y = ${stray.y} lies outside the picture, which is ${all.width}x${all.height}. Move it, or remove it.`,
    );
}
