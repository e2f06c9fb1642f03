import type { Expectation } from "./expectations.ts";
import type { ShownLine } from "./shown-lines.ts";

/** What a fingerprint keeps of one section. A reel or a slideshow has several. */
export interface SectionSummary {
  madeWith: MadeWith;
  /** A digest of the patterns and selectors of `ignore`, or 0. */
  rules: number;
  spanDigests: SpanDigests[];
  end: number;
  expectations: Expectation[];
  /** The keys of nodes that showed only briefly. Another run may show them for longer, and they are then no change. */
  transient: number[];
  colorGrids: string[];
  /** The text for a diff. A line that did not fit is kept as a digest. */
  shownLines: (ShownLine | (Omit<ShownLine, "text"> & { digest: number }))[];
  /** Set when the expectations did not fit: one digest of them all, or `true` if the smaller ones are left out. */
  overflow?: Pick<Expectation, "key" | "varying"> | true;
}

/** What may change a picture without the product changing. None of it identifies a person or a machine. */
export interface MadeWith {
  system: string;
  browser?: string;
  shell?: string;
  /** Digests of some fonts' names, with digests of how they draw. */
  fonts: [name: number, ink: number][];
  /** How many of the families in `font.family` were found. */
  found?: number;
}

/** The digests of one span of a take, or of several that were merged to save room. */
export interface SpanDigests {
  at: number;
  /** Digests of every picture, of their times, and of the durations, dates and other varying text in them. */
  pictures: number;
  times: number;
  varying: number;
  /** A digest of where the network cut a page's streams into pieces, or 0. Pictures repeat only if this does. */
  cuts: number;
  /** Whether the machine's speed decides what shows, so that another run may have other pictures. */
  isRealTime: boolean;
}
