import type { Size } from "./frame.ts";

const LARGEST_SIDE: Record<string, number> = {
  gif: 65_535,
  jpg: 65_500,
  webp: 16_383,
  avif: 16_384,
  mp4: 8192,
  webm: 16_384,
};

export function checkSize(format: string, { width, height }: Size): void {
  const limit = LARGEST_SIDE[format];
  if (limit === undefined || Math.max(width, height) <= limit) return;
  throw new Error(
    `a picture of ${width}x${height} is over the limit of ${limit} pixels a side for ${format}. ` +
      'Lower "scale", set the format\'s "width", or use png.',
  );
}
