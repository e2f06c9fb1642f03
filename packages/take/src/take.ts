import type { Screen } from "@teasr/cells";
import type { Cue, Labels, Mask } from "@teasr/compositor";
import type { Output, Step, Theme } from "@teasr/config";
import type { Rect, Size } from "@teasr/encoder/frame";
import type { Bands } from "./bands.ts";
import type { Drawing } from "./drawing.ts";
import type { Note } from "./notes.ts";
import type { Outline } from "./outline.ts";
import type { Unrepeatable } from "./unrepeatable.ts";

export interface PixelPicture {
  png: Uint8Array;
  /** The part that counts, and the parts to cover, in the PNG's pixels. */
  crop?: Rect;
  masks?: Mask[];
}

/** A film's frame that was read from a display, and was never a PNG. */
export interface BandedPicture extends Omit<PixelPicture, "png"> {
  bands: Bands;
}

/** What a surface looked like at one moment. */
export type Picture = {
  labels?: Labels;
  outline?: Outline;
  drawing?: Drawing;
  /** Of a page: the targets of annotations, by their ids. */
  places?: Map<number, Rect>;
} & ({ screen: Screen } | PixelPicture | BandedPicture);

/** Where something is in the spool. */
export interface SpoolRange {
  offset: number;
  length: number;
}

/** A picture in the spool. Its size is in cells for a screen, and else in pixels. */
export interface Stored extends Size, SpoolRange {
  kind: "cells" | "pixels";
  /** Equal for pictures that are alike. */
  hash: string;
  labels: Labels;
  crop?: Rect;
  masks?: Mask[];
  /** Set for a picture in bands: the digest of its pixels. */
  banded?: string;
  /** Of a masked picture: where its masks were. */
  masked?: string;
  /** Of a still: the span at whose end it was taken, and a page's outline. */
  span?: number;
  outline?: SpoolRange;
  /** Of a page that is written as SVG. */
  drawing?: SpoolRange;
}

export interface Shot {
  at: number;
  /** The index of the span that showed it. */
  span?: number;
  picture: Stored;
  /** Whether a step ended on it, with nothing still under way. */
  endsStep?: boolean;
}

/** One step's share of a take, or the time before the first or after the last. It lasts until the next begins. */
export interface Span {
  at: number;
  step?: Pick<Step, "number" | "type" | "hidden">;
  /** Whether it ends with nothing under way. */
  isSettled?: boolean;
  endsOnSnapshot?: boolean;
}

/** What the surface showed from a time on, kept to tell whether files are stale, even where there is no film. */
export interface Moment {
  at: number;
  span: number;
  /** Whether it answers the script's input, and did not come by itself. */
  isAnswer: boolean;
  /** For how long after `at` parts of the moment before may still have shown. */
  blur?: number;
  picture?: Stored;
  outline?: SpoolRange;
}

/** A stretch to be played at another speed. A hidden step's is infinite. */
export interface SpeedRange {
  from: number;
  to: number;
  speed: number;
}

/** What happened in a scene, in milliseconds on the scene's own clock. */
export interface Take {
  shots: Shot[];
  cues: Cue[];
  stretches: SpeedRange[];
  duration: number;
  notes?: Note[];
  spans?: Span[];
  moments?: Moment[];
  /** The programs whose version or kind may change a picture. */
  madeWith?: { browser?: string; shell?: string };
  unrepeatable?: Unrepeatable[];
  /** The scene's own still, those of its snapshots and actions by the number of their step, and those that a reel's parts end on. */
  still?: Stored;
  snapshots?: Map<number, Stored>;
  endings?: Map<number, Stored>;
  /** Colours that the surface brought with it, in place of the scene's. */
  theme?: Theme;
  /** Whether a program asked for the theme's colours. */
  hasReadTheme?: boolean;
}

/** The picture that a still output shows. */
export function stillFor({ still, snapshots, endings }: Take, { snapshot, part }: Output): Stored | undefined {
  return part !== undefined ? endings?.get(part) : snapshot ? snapshots?.get(snapshot) : still;
}
