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
