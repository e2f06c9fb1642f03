import { extname, join, resolve } from "node:path";
import type { KeyPath } from "../diagnostics/mistake.ts";
import type { FormatName } from "../names.ts";
import { FORMAT_NAMES, formatName, TUTORIAL_FORMATS } from "../names.ts";
import type { Output, Step } from "../scene.ts";
import type { WrittenFormat } from "../schema/formats.ts";
import type { Resolver } from "./context.ts";
import { nameProblem } from "./names.ts";
import type { SurfaceKind } from "./redact.ts";

const STILL_ONLY: FormatName[] = ["png", "jpg", "txt", "guide"];
const NO_STILLS: FormatName[] = ["gif", "mp4", "webm", "cast", "frames", ...TUTORIAL_FORMATS];
const TERMINAL_ONLY: FormatName[] = ["svg", "txt", "cast"];

interface FormatSources {
  own: WrittenFormat[] | undefined;
  global: WrittenFormat[] | undefined;
  surface: SurfaceKind;
  at: KeyPath;
}

/** A scene's list replaces the global one, and `--formats` replaces both but keeps their options. */
export function chooseFormats({ own, global, surface, at }: FormatSources, resolver: Resolver): WrittenFormat[] {
  // For compatibility, a global "svg" format applies to pages only with `pages = true`.
  const fits = (format: WrittenFormat): boolean =>
    surface === "cells" ||
    !TERMINAL_ONLY.includes(format.output_type) ||
    (surface === "page" && format.output_type === "svg" && Boolean(format.pages || own?.includes(format)));
  own?.forEach((format, index) => {
    if (!fits(format))
      resolver.mistake(
        [...at, "formats", index],
        `only a terminal${format.output_type === "svg" ? " or a page" : ""} can be written as ${format.output_type}`,
      );
    const problem = format.suffix && nameProblem(`name${format.suffix}`);
    if (problem) resolver.mistake([...at, "formats", index, "suffix"], `this suffix ${problem}`);
  });
  global?.forEach((format, index) => {
    const problem = format.suffix && nameProblem(`name${format.suffix}`);
    if (problem) resolver.mistake(["output", "formats", index, "suffix"], `this suffix ${problem}`);
  });
  const flagged = resolver.overrides.formats?.flatMap((name): WrittenFormat[] => {
    const lists = [own, global].map((list) => list?.filter((format) => format.output_type === name));
    return lists.find((list) => list?.length) ?? [{ output_type: name }];
  });
  // A list for all scenes may hold terminal formats, which the others pass over.
  return (flagged ?? own ?? global ?? [{ output_type: "png" }]).filter(fits);
}

/** The files of a scene: one for each format, and one for each named snapshot in each still format. */
export function outputsOf(dir: string, name: string, formats: WrittenFormat[], steps: Step[]): Output[] {
  const own = formats.map((format) => toOutput(dir, name, format));
  const stillFormats = formats.filter((format) => !NO_STILLS.includes(format.output_type));
  const snapshotFormats: WrittenFormat[] = stillFormats.length ? stillFormats : [{ output_type: "png" }];
  const snapshots = steps.flatMap((step) => {
    if (step.type !== "snapshot") return [];
    const named = step.name
      ? snapshotFormats.map((format) => toOutput(dir, `${name}-${step.name}`, { ...format, path: undefined }))
      : [];
    const placed = step.path
      ? [toOutput(dir, name, { output_type: stillFormatOf(step.path) ?? "png", path: step.path })]
      : [];
    return [...named, ...placed].map((output) => ({ ...output, snapshot: step.number, film: false }));
  });
  return [...own, ...snapshots];
}

/** As `outputsOf`, but with a picture of each slide in each still format. `slides` has each part's slide. */
export function deckOutputs(
  dir: string,
  name: string,
  formats: WrittenFormat[],
  steps: Step[],
  slides: number[],
): Output[] {
  const isStill = (format: WrittenFormat): boolean =>
    format.output_type !== "guide" && !toOutput(dir, name, format).film;
  const pictures = [...new Set(slides)].flatMap((slide) =>
    formats.filter(isStill).map((format) => ({
      ...toOutput(dir, `${name}-${String(slide).padStart(2, "0")}`, format),
      part: slides.lastIndexOf(slide),
    })),
  );
  return [
    ...outputsOf(
      dir,
      name,
      formats.filter((format) => !isStill(format)),
      steps,
    ),
    ...pictures,
  ];
}

export function stillFormatOf(path: string): FormatName | undefined {
  return FORMAT_NAMES.find((name) => name === formatName(extname(path)) && !NO_STILLS.includes(name));
}

function toOutput(dir: string, name: string, written: WrittenFormat): Output {
  const {
    output_type: format,
    suffix,
    path,
    still,
    max_size,
    pages: _,
    ...options
  } = { still: false, pages: false, max_size: undefined, ...written };
  const stem = suffix ? `${name}${/^[\p{L}\p{N}]/u.test(suffix) ? "-" : ""}${suffix}` : name;
  return {
    ...options,
    format,
    path: path
      ? resolve(dir, path)
      : join(dir, format === "frames" ? stem : `${stem}.${format === "guide" ? "md" : format}`),
    film: !still && !STILL_ONLY.includes(format),
    maxSize: max_size,
  };
}
