import { readFile } from "node:fs/promises";
import { type Output, TEXT_FORMATS } from "@teasr/config";
import { openImage, toBitmap, videoWidthOf } from "@teasr/encoder";
import type { Bitmap } from "@teasr/encoder/frame";
import { isVideo } from "../docs/markup.ts";
import { mainFileOf } from "../output/freshness.ts";

const MOST_EMBEDDED_BYTES = 3e6;
const PREVIEW = { width: 1000, height: 10_000 };
const MEDIA_TYPES: Record<string, string> = {
  gif: "image/gif",
  webp: "image/webp",
  avif: "image/avif",
  svg: "image/svg+xml",
  mp4: "video/mp4",
  webm: "video/webm",
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Markup that shows a file with no need of the file itself. */
export async function previewOf({ format, film }: Output, path: string): Promise<string> {
  try {
    const bytes = await readFile(mainFileOf(format, path));
    if (TEXT_FORMATS.includes(format)) return `<pre>${escapeHtml(bytes.toString())}</pre>`;
    const type = film || format === "svg" ? MEDIA_TYPES[format] : undefined;
    if (!type || bytes.length > MOST_EMBEDDED_BYTES) return await pictureTag(await lastPictureOf(bytes));
    const source = `src="data:${type};base64,${bytes.toString("base64")}"`;
    return type.startsWith("video") ? `<video ${source} controls loop muted></video>` : `<img ${source} alt="">`;
  } catch {
    return "<p>No preview.</p>";
  }
}

/** With `width`, the picture keeps all its pixels, and shows that wide. */
export async function pictureTag(source: Bitmap | Uint8Array, width?: number): Promise<string> {
  const small = await (await openImage(source))
    .resize({ ...PREVIEW, ...(width && { width: PREVIEW.height }), fit: "inside", withoutEnlargement: true })
    .webp({ quality: 80, effort: 1 })
    .toBuffer();
  return `<img src="data:image/webp;base64,${small.toString("base64")}" alt=""${width ? ` width="${Math.round(width)}"` : ""} loading="lazy">`;
}

/** How long a GIF or a WebP plays. Other files give 0. */
export async function playingTimeOf(path: string): Promise<number> {
  try {
    const { delay = [] } = await (await openImage(await readFile(path))).metadata();
    return delay.reduce((sum, ms) => sum + ms, 0);
  } catch {
    return 0;
  }
}

/** A still, or a film's last frame, as a PNG that is small enough for a model to look at. */
export async function glanceAt(bytes: Uint8Array): Promise<Uint8Array> {
  const image = await openImage(await lastPictureOf(bytes));
  return image.resize({ width: 1568, height: 1568, fit: "inside", withoutEnlargement: true }).png().toBuffer();
}

/** Undefined for a file that is no picture or video. */
export async function widthOf(path: string): Promise<number | undefined> {
  try {
    const bytes = await readFile(path);
    return isVideo(path) ? await videoWidthOf(bytes) : (await (await openImage(bytes)).metadata()).width;
  } catch {
    return undefined;
  }
}

async function lastPictureOf(bytes: Uint8Array): Promise<Bitmap> {
  const { pages = 1 } = await (await openImage(bytes)).metadata();
  return toBitmap(await openImage(bytes, { page: pages - 1 }));
}
