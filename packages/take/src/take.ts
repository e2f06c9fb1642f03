import type { Screen } from "@teasr/cells";
import type { Cue, Labels, Mask } from "@teasr/compositor";
import type { Output, Theme } from "@teasr/config";
import type { Rect, Size } from "@teasr/encoder/frame";

export interface PixelPicture {
  png: Uint8Array;
  /** The part that counts, and the parts to cover, in the PNG's pixels. */
  crop?: Rect;
  masks?: Mask[];
}

/** What a surface looked like at one moment. */
export type Picture = { labels?: Labels } & ({ screen: Screen } | PixelPicture);

/** A picture in the spool. Its size is in cells for a screen, and else in pixels. */
export interface Stored extends Size {
  kind: "cells" | "pixels";
  /** Equal for pictures that are alike. */
  hash: string;
  labels: Labels;
  crop?: Rect;
  masks?: Mask[];
  offset: number;
  length: number;
}

export interface Shot {
  at: number;
  picture: Stored;
  /** Whether a step ended on it, with nothing still under way. */
  endsStep?: boolean;
}

/** A stretch to be played at another speed. A hidden step's is infinite. */
export interface Stretch {
  from: number;
  to: number;
  speed: number;
}

/** What happened in a scene, in milliseconds on the scene's own clock. */
export interface Take {
  shots: Shot[];
  cues: Cue[];
  stretches: Stretch[];
  duration: number;
  /** Whether any of it was filmed in real time, and so may differ from run to run. */
  wasReal?: boolean;
  /** The scene's own still, those of its snapshots by the number of their step, and those that a reel's parts end on. */
  still?: Stored;
  snapshots?: Map<number, Stored>;
  endings?: Map<number, Stored>;
  /** Colours that the surface brought with it, in place of the scene's. */
  theme?: Theme;
}

/** The picture that a still output shows. */
export function stillFor({ still, snapshots, endings }: Take, { snapshot, part }: Output): Stored | undefined {
  return part !== undefined ? endings?.get(part) : snapshot ? snapshots?.get(snapshot) : still;
}
