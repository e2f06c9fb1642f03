import type { Rect } from "@teasr/encoder/frame";

/** What a page shows, without pixels, in terms that hold whatever fonts or browser draw it. */
export interface Outline {
  root: Piece;
  /** Each piece's `style` is an index into these. The first is empty. */
  styles: string[];
  /** Canvases and charts, which an outline describes only roughly, as shares of the picture's width and height. */
  drawings: Rect[];
  /** For each font that the machine supplies, a digest of how it draws. */
  fonts: Record<string, string>;
  /** Of the picture, in CSS pixels. */
  height?: number;
  /** The addresses of style sheets that the page may not read, since they are of another origin. */
  closedSheets?: string[];
}

/**
 * How far inside the picture a piece is. 0 is outside. 1 is inside, but so near an edge that other fonts could push it
 * out. 2 is well inside.
 */
export type Reach = 0 | 1 | 2;

/** A box, or with `text` a run of text. Runs that follow one another are one line. */
export interface Piece {
  style: number;
  reach: Reach;
  text?: string;
  pieces?: Piece[];
  /** Whether something else is drawn over its text. */
  isCovered?: boolean;
  /** Whether a selector of `ignore` matches it. */
  isIgnored?: boolean;
  /** What version 3 of the fingerprint added: more of its style, and whether it would else be no piece at all. */
  more?: number;
  isNew?: boolean;
  /** Of a run: whether the page may hide it from a reader. */
  isUnread?: boolean;
  /** Of a run: whether a region of `redact` covers any of it. */
  isMasked?: boolean;
  /** Of a run: the box of each of its lines, in CSS pixels from the picture's corner, as x, y, width and height in turn. */
  boxes?: number[];
  /** Of a run: whether its text may fill only a part of its box, as in a field. */
  isSparse?: boolean;
  /** Of an ignored piece: whether its pixels may change while its outline does not. */
  isOpaque?: boolean;
}

/** The runs of text in the order of the document, with the box that each is in. */
export function* runsOf(box: Piece): Generator<{ run: Piece & { text: string }; box: Piece }> {
  for (const piece of box.pieces ?? []) {
    if (piece.text === undefined) yield* runsOf(piece);
    else yield { run: piece as Piece & { text: string }, box };
  }
}
