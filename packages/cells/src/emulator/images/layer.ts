import { createHash } from "node:crypto";
import type { Size } from "@teasr/encoder/frame";
import type { Terminal } from "@xterm/headless";
import { imageSize } from "image-size";
import type { CellImage, Line, Screen } from "../../screen.ts";
import { coreOf, markCell } from "../internals.ts";

export const MOST_PIXELS = 25e6;
/** The limit for all pictures that a terminal keeps. The oldest are dropped first. */
const MOST_KEPT_BYTES = 256e6;
const MOST_KEPT = 10_000;
const MOST_CELLS = 1000;

export type ImageSource = Pick<CellImage, "bytes" | "raw" | "part">;

/** A picture at one place. `owner` is for the protocol that put it there, to delete it by. */
export interface ImagePlacement {
  key: string;
  image: CellImage;
  owner?: { image: number; placement: number };
}

/** The pictures on a terminal. Each is written into the cells that it covers, so that it scrolls and clears with them. */
export class ImageLayer {
  readonly placements = new Map<number, ImagePlacement>();
  private lastId = 0;
  private keptBytes = 0;

  constructor(
    private readonly terminal: Terminal,
    public cell: Size,
    readonly warn: (message: string) => void,
  ) {}

  get size(): Size {
    return { width: this.terminal.cols * this.cell.width, height: this.terminal.rows * this.cell.height };
  }

  /** The size of pixels or of an image file, if it can be drawn. */
  measure({ bytes, raw }: ImageSource): Size | undefined {
    const size = raw ?? sizeOfFile(bytes);
    if (size && size.width * size.height > MOST_PIXELS)
      return this.refuse(`is over the limit of ${MOST_PIXELS / 1e6} million pixels`);
    const isWhole =
      size && size.width > 0 && size.height > 0 && (!raw || bytes.length >= raw.width * raw.height * raw.channels);
    return isWhole ? size : this.refuse("is cut short, or is not a PNG, JPEG, GIF, WebP or TIFF");
  }

  refuse(reason: string): undefined {
    this.warn(`a picture in the terminal ${reason}, and is left out`);
    return undefined;
  }

  /**
   * Puts a picture at the cursor. The cursor ends up `beside` the picture's last row, `below` it, or where it `was`.
   */
  place(source: ImageSource, size: Size, cursor: "beside" | "below" | "was", owner?: ImagePlacement["owner"]): void {
    const { terminal, cell } = this;
    const [width, height] = [Math.max(1, Math.round(size.width)), Math.max(1, Math.round(size.height))];
    const [columns, rows] = [Math.ceil(width / cell.width), Math.ceil(height / cell.height)];
    if (Math.max(columns, rows) > MOST_CELLS || width * height > MOST_PIXELS) {
      this.refuse(
        `would be drawn larger than the limit of ${MOST_CELLS} cells a side, or ${MOST_PIXELS / 1e6} million pixels`,
      );
      return;
    }
    const id = this.keep({ ...source, width, height }, owner);
    const { buffer, _inputHandler: input } = coreOf(terminal);
    const [left, top] = [Math.min(buffer.x, terminal.cols - 1), buffer.y];
    // A full screen is laid out by its program, and must not scroll.
    const mayScroll = cursor !== "was" && terminal.buffer.active.type === "normal";
    const down = (): boolean => {
      const canMove = mayScroll || buffer.y < terminal.rows - 1;
      if (canMove) input.lineFeed();
      return canMove;
    };
    for (let row = 0; row < rows && (row === 0 || down()); row++)
      for (let column = 0; column < Math.min(columns, terminal.cols - left); column++)
        markCell(terminal, left + column, { id, column, row });
    if (cursor === "below") down();
    buffer.x = cursor === "beside" ? Math.min(terminal.cols, left + columns) : left;
    if (cursor === "was") buffer.y = top;
  }

  remove(isGone: (placement: ImagePlacement) => boolean): void {
    for (const [id, placement] of this.placements) {
      if (!isGone(placement)) continue;
      this.placements.delete(id);
      this.keptBytes -= placement.image.bytes.length;
    }
  }

  /** Swaps the number in each strip for its picture's key, and drops the strips of pictures that are gone. */
  resolve(lines: Line[]): Pick<Screen, "lines" | "images"> {
    const images: Record<string, CellImage> = {};
    const resolved = lines.map(({ strips, ...line }, y) => {
      const kept = strips?.flatMap((strip) => {
        const placement = this.placements.get(Number(strip.image));
        if (placement) images[placement.key] = placement.image;
        return placement ? [{ ...strip, image: placement.key }] : [];
      });
      return kept ? { ...line, ...(kept.length > 0 && { strips: kept }) } : (lines[y] as Line);
    });
    return { lines: resolved, ...(Object.keys(images).length > 0 && { images }) };
  }

  private keep(image: CellImage, owner: ImagePlacement["owner"]): number {
    const { bytes, ...shape } = image;
    const key = createHash("sha1").update(bytes).update(JSON.stringify(shape)).digest("hex").slice(0, 16);
    this.keptBytes += bytes.length;
    const isFull = (): boolean => this.keptBytes > MOST_KEPT_BYTES || this.placements.size >= MOST_KEPT;
    if (isFull()) this.remove(isFull);
    this.lastId = (this.lastId % 0xffffff) + 1;
    this.placements.set(this.lastId, { key, image, owner });
    return this.lastId;
  }
}

/** An SVG is not among the kinds, since it could name other files. */
function sizeOfFile(bytes: Uint8Array): Size | undefined {
  const head = Buffer.from(bytes.subarray(0, 12)).toString("latin1");
  if (!/^(.PNG|\xff\xd8|GIF8|RIFF.{4}WEBP|II\*|MM.\*)/s.test(head)) return undefined;
  try {
    return imageSize(bytes);
  } catch {
    return undefined;
  }
}
