import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from "node:fs";
import type { Screen } from "@teasr/cells";
import type { Size } from "@teasr/encoder/frame";
import type { Picture, PixelPicture, Stored } from "./take.ts";

/** Keeps a take's pictures on disk, so that memory does not follow a film's length. */
export class Spool {
  private file: number | undefined;
  private readonly offsets = new Map<string, number>();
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
    const bytes = isCells ? Buffer.from(JSON.stringify(picture.screen)) : picture.png;
    const { crop, masks }: Partial<PixelPicture> = isCells ? {} : picture;
    const { width, height } = isCells
      ? { width: picture.screen.cols, height: picture.screen.lines.length }
      : (crop ?? pngSize(bytes));
    const content = createHash("sha1").update(bytes).digest("base64");
    const offset = this.offsets.get(content) ?? this.length;
    if (offset === this.length) {
      writeFileSync(this.descriptor(), bytes);
      this.offsets.set(content, offset);
      this.length += bytes.length;
    }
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
    };
  }

  bytes({ offset, length }: Stored): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    readSync(this.descriptor(), bytes, 0, length, offset);
    return bytes;
  }

  screen(picture: Stored): Screen {
    return JSON.parse(this.bytes(picture).toString()) as Screen;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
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
