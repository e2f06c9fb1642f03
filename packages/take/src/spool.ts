import { createHash } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import type { Screen } from "@teasr/cells";
import type { Labels } from "@teasr/compositor";
import { decodeImage } from "@teasr/encoder";
import type { Bitmap, Rect, Size } from "@teasr/encoder/frame";
import { BandStore } from "./band-store.ts";
import { pixelDigestOf } from "./bands.ts";
import type { Drawing } from "./drawing.ts";
import type { Outline } from "./outline.ts";
import { type ByteStore, ScreenStore } from "./screen-store.ts";
import type { Picture, PixelPicture, SpoolRange, Stored, Take } from "./take.ts";

/** The parts of a spool that some takes need. */
export interface SpoolContents {
  ranges: SpoolRange[];
  /** A terminal's images, by their keys. */
  images: Map<string, SpoolRange>;
}

/** Keeps a take's pictures on disk, so that memory does not follow a film's length. */
export class Spool {
  private file: number | undefined;
  private readonly offsets = new Map<string, number>();
  private readonly byteStore: ByteStore = { write: (bytes) => this.write(bytes), bytes: (place) => this.bytes(place) };
  private readonly screens = new ScreenStore(this.byteStore);
  private readonly bands = new BandStore(this.byteStore);
  /** By the offset of each PNG that has been decoded. */
  private readonly pixelDigests = new Map<number, string>();
  private viewed: { offset: number; bitmap: Promise<Bitmap> } | undefined;
  private length = 0;

  constructor(path: string) {
    this.file = openSync(path, "w+", 0o600);
    // Once unlinked it cannot be left behind, nor read by anyone else before it is masked.
    unlinkSync(path);
  }

  /** In bytes. */
  get size(): number {
    return this.length;
  }

  store(picture: Picture): Stored {
    const { labels = {} } = picture;
    const isCells = "screen" in picture;
    const { index: bytes, whole = bytes }: { index: Uint8Array; whole?: string | Uint8Array } = isCells
      ? this.screens.pack(picture.screen)
      : { index: "bands" in picture ? this.bands.pack(picture.bands) : picture.png };
    const { crop, masks }: Partial<PixelPicture> = isCells ? {} : picture;
    const { width, height } = isCells
      ? { width: picture.screen.cols, height: picture.screen.lines.length }
      : (crop ?? ("bands" in picture ? picture.bands : pngSize(bytes)));
    const content = digestOf(whole);
    const hash = content + JSON.stringify([labels, crop, masks]);
    return {
      kind: isCells ? "cells" : "pixels",
      width,
      height,
      hash,
      labels,
      crop,
      masks,
      banded: "bands" in picture ? pixelDigestOf(picture.bands) : undefined,
      ...this.write(bytes, content),
      outline: picture.outline && this.keep(picture.outline),
      drawing: picture.drawing && this.keep(picture.drawing),
    };
  }

  keep(data: Outline | Drawing): SpoolRange {
    return this.write(Buffer.from(JSON.stringify(data)));
  }

  outline(place: SpoolRange): Outline {
    return JSON.parse(this.bytes(place).toString()) as Outline;
  }

  drawing(place: SpoolRange): Drawing {
    return JSON.parse(this.bytes(place).toString()) as Drawing;
  }

  bytes({ offset, length }: SpoolRange): Buffer {
    // Node aligns it to 8 bytes, which a band's words rely on.
    const bytes = Buffer.allocUnsafe(length);
    readSync(this.descriptor(), bytes, 0, length, offset);
    return bytes;
  }

  /** All of a picture's pixels, before its crop. */
  async bitmap(picture: Stored): Promise<Bitmap> {
    if (picture.banded) return this.bands.unpack(picture);
    const bitmap = await decodeImage(this.bytes(picture));
    if (!this.pixelDigests.has(picture.offset)) this.pixelDigests.set(picture.offset, pixelDigestOf(bitmap));
    return bitmap;
  }

  /** As `bitmap`, for a reader that changes nothing. A still is read several times in a row. */
  view(picture: Stored): Promise<Bitmap> {
    if (this.viewed?.offset !== picture.offset) this.viewed = { offset: picture.offset, bitmap: this.bitmap(picture) };
    return this.viewed.bitmap;
  }

  /** For two pictures in bands: turns a bitmap of the first into one of the second, and returns what that changed. */
  repaint(bitmap: Bitmap, from: Stored, to: Stored): Rect {
    return this.bands.repaint(to, from, bitmap);
  }

  /** As `hash`, but the same whether the picture is a PNG or in bands. */
  async pixelHash(picture: Stored): Promise<string> {
    if (!picture.banded && !this.pixelDigests.has(picture.offset)) await this.view(picture);
    return (picture.banded ?? this.pixelDigests.get(picture.offset)) + picture.hash.slice(picture.hash.indexOf("["));
  }

  screen(picture: Stored): Screen {
    return this.screens.unpack(picture);
  }

  /** Only what the takes refer to, since the rest may be what they had before they were masked. */
  contentsOf(takes: Take[]): SpoolContents {
    const [ranges, images] = [new Map<number, SpoolRange>(), new Map<string, SpoolRange>()];
    const add = (range: SpoolRange | undefined): void => {
      if (range) ranges.set(range.offset, { offset: range.offset, length: range.length });
    };
    for (const { shots, moments = [], still, snapshots } of takes) {
      for (const { outline } of moments) add(outline);
      for (const picture of [
        ...[...shots, ...moments].map((one) => one.picture),
        still,
        ...(snapshots?.values() ?? []),
      ]) {
        if (picture?.kind === "cells" && !ranges.has(picture.offset)) {
          const parts = this.screens.partsOf(picture);
          for (const range of [...parts.ranges, ...parts.images.values()]) add(range);
          for (const [key, range] of parts.images) images.set(key, range);
        }
        if (picture?.banded && !ranges.has(picture.offset))
          for (const range of this.bands.rangesOf(picture)) add(range);
        for (const range of [picture, picture?.outline, picture?.drawing]) add(range);
      }
    }
    return { ranges: [...ranges.values()], images };
  }

  /** Fills an empty spool with what another held. Each part keeps its place, so that takes need no change. */
  restore({ ranges, images }: SpoolContents, next: (length: number) => Uint8Array): void {
    for (const { offset, length } of ranges) this.put(offset, next(length));
    this.screens.knowImages(images);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = this.viewed = undefined;
  }

  private write(bytes: Uint8Array, content = digestOf(bytes)): SpoolRange {
    const offset = this.offsets.get(content) ?? this.length;
    if (offset === this.length) {
      this.put(offset, bytes);
      this.offsets.set(content, offset);
    }
    return { offset, length: bytes.length };
  }

  private put(offset: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; )
      done += writeSync(this.descriptor(), bytes, done, bytes.length - done, offset + done);
    this.length = Math.max(this.length, offset + bytes.length);
  }

  private descriptor(): number {
    if (this.file === undefined) throw new Error("the scene has ended");
    return this.file;
  }
}

/** A picture in which there was nothing to mask, as if it had been stored with no list of masks. */
export function withoutMasks(picture: Stored, labels: Labels): Stored {
  const hash = picture.hash.slice(0, picture.hash.indexOf("[")) + JSON.stringify([labels, picture.crop, undefined]);
  return { ...picture, labels, masks: undefined, hash };
}

/** The same pixels under other labels. */
export function relabelled(picture: Stored, labels: Labels): Stored {
  const hash = picture.hash.replace(`[${JSON.stringify(picture.labels)}`, () => `[${JSON.stringify(labels)}`);
  return { ...picture, labels, hash };
}

function digestOf(content: string | Uint8Array): string {
  return createHash("sha1").update(content).digest("base64");
}

function pngSize(png: Uint8Array): Size {
  const view = new DataView(png.buffer, png.byteOffset);
  return { width: view.getUint32(16), height: view.getUint32(20) };
}
