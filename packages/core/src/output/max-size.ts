import { basename } from "node:path";
import type { Attempt } from "./films.ts";

const LOWEST_QUALITY = 50;
/** The qualities that a PNG goes through. Text is still sharp at the last, which it would not be with fewer pixels. */
const PALETTES = [100, 90, 80, 70, 60, 50, 35, 15];
const LOWEST_FPS = 10;
const NARROWEST = 160;

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(bytes < 1e4 ? 1 : 0)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** What to try after a file came out at `bytes`, over its `max_size`: lower quality, then frame rate, then size. */
export function nextAttempt(last: Attempt, bytes: number, full: { width: number; fps?: number }): Attempt {
  const { output, reduction } = last;
  const excess = bytes / (output.maxSize as number);
  const quality = last.quality ?? 90;
  const palette = output.format === "png" && PALETTES.find((own) => own < (last.quality ?? Number.POSITIVE_INFINITY));
  if (palette) return { ...last, quality: palette };
  if (quality > LOWEST_QUALITY)
    return { ...last, quality: excess > 1.5 ? LOWEST_QUALITY : Math.max(LOWEST_QUALITY, quality - 20) };
  const fps = reduction.fps ?? full.fps ?? 0;
  if (fps > LOWEST_FPS)
    return { ...last, reduction: { ...reduction, fps: Math.max(LOWEST_FPS, Math.floor(fps / excess / 1.2)) } };
  const width = Math.min(reduction.width ?? full.width, full.width);
  if (width > NARROWEST)
    return {
      ...last,
      reduction: { ...reduction, width: Math.max(NARROWEST, Math.floor(width / Math.sqrt(excess) / 1.1)) },
    };
  throw new Error(
    `${basename(output.path)} is still ${formatBytes(bytes)} at ${describe(last)}, over its "max_size" of ${formatBytes(output.maxSize as number)}. ` +
      `Raise that, or ${full.fps ? "shorten the scene" : "show less"}.`,
  );
}

export function describe({ output, quality, reduction: { fps, width } }: Attempt): string {
  const changes = [
    quality !== output.quality && `quality ${quality}`,
    fps && `${fps} fps`,
    width !== output.width && `${width} pixels wide`,
  ];
  return changes.filter(Boolean).join(", ") || "its lowest settings";
}
