import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import type { Screen } from "@teasr/cells";
import type { Size } from "@teasr/encoder/frame";
import type { Outline } from "./outline.ts";
import type { Picture, PixelPicture, Place, Stored } from "./take.ts";

/** Keeps a take's pictures on disk, so that memory does not follow a film's length. */
export class Spool {
  private file: number | undefined;
  private readonly offsets = new Map<string, number>();
  private readonly images = new Map<string, Place>();
  private length = 0;

  constructor(path: string) {
    this.file = openSync(path, "w+", 0o600);
    // With no name it cannot be left behind, nor read by anyone else before it is masked.
    unlinkSync(path);
  }

  /** In bytes. */
  get size(): number {
    return this.length;
  }

  store(picture: Picture): Stored {
    const { labels = {} } = picture;
    const isCells = "screen" in picture;
    const bytes = isCells ? this.pack(picture.screen) : picture.png;
    const { crop, masks }: Partial<PixelPicture> = isCells ? {} : picture;
    const { width, height } = isCells
      ? { width: picture.screen.cols, height: picture.screen.lines.length }
      : (crop ?? pngSize(bytes));
    const { content, offset } = this.write(bytes);
    const hash = content + JSON.stringify([labels, crop, masks]);
    return {
      kind: isCells ? "cells" : "pixels",
      width,
      height,
      hash,
      labels,
      crop,
      masks,
      offset,
      length: bytes.length,
      outline: picture.outline && this.keep(picture.outline),
    };
  }

  keep(outline: Outline): Place {
    const bytes = Buffer.from(JSON.stringify(outline));
    return { offset: this.write(bytes).offset, length: bytes.length };
  }

  outline(place: Place): Outline {
    return JSON.parse(this.bytes(place).toString()) as Outline;
  }

  bytes({ offset, length }: Place): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    readSync(this.descriptor(), bytes, 0, length, offset);
    return bytes;
  }

  screen(picture: Stored): Screen {
    const screen = JSON.parse(this.bytes(picture).toString()) as Screen;
    for (const [key, image] of Object.entries(screen.images ?? {}))
      Object.defineProperty(image, "bytes", { get: () => this.bytes(this.images.get(key) as Place) });
    return screen;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  /** A terminal's pictures are stored once, however many screens show them. */
  private pack(screen: Screen): Buffer {
    for (const [key, image] of Object.entries(screen.images ?? {}))
      if (!this.images.has(key))
        this.images.set(key, { offset: this.write(image.bytes).offset, length: image.bytes.length });
    const images =
      screen.images &&
      Object.entries(screen.images).map(([key, { raw, part, width, height }]) => [key, { raw, part, width, height }]);
    return Buffer.from(JSON.stringify(images ? { ...screen, images: Object.fromEntries(images) } : screen));
  }

  private write(bytes: Uint8Array): { content: string; offset: number } {
    const content = createHash("sha1").update(bytes).digest("base64");
    const offset = this.offsets.get(content) ?? this.length;
    if (offset === this.length) {
      writeFileSync(this.descriptor(), bytes);
      this.offsets.set(content, offset);
      this.length += bytes.length;
    }
    return { content, offset };
  }

  private descriptor(): number {
    if (this.file === undefined) throw new Error("the scene has ended");
    return this.file;
  }
}

function pngSize(png: Uint8Array): Size {
  const view = new DataView(png.buffer, png.byteOffset);
  return { width: view.getUint32(16), height: view.getUint32(20) };
}
