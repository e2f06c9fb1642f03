import type { Claim } from "./claims.ts";
import type { Said } from "./transcript.ts";

/** What a file keeps of one film or still of one scene. A reel or a slideshow has several. */
export interface Evidence {
  madeWith: MadeWith;
  /** A digest of the patterns and selectors of `ignore`, or 0. */
  rules: number;
  stretches: Stretch[];
  end: number;
  claims: Claim[];
  passing: number[];
  sketches: string[];
  /** Where a line's text found no room, it is a digest. */
  said: (Said | (Omit<Said, "text"> & { digest: number }))[];
  /** Set when claims found no room: a digest of all of them, or `true` where some are simply left out. */
  overflow?: Pick<Claim, "key" | "varying"> | true;
}

/** What may change a picture without the product changing. None of it tells one person's machine from another's. */
export interface MadeWith {
  system: string;
  browser?: string;
  shell?: string;
  /** Digests of some fonts' names, with digests of how they draw. */
  fonts: [name: number, ink: number][];
  /** How many of the families in `font.family` were found. */
  found?: number;
}

/** One or more spans of a take. */
export interface Stretch {
  at: number;
  /** Digests of every picture, of their times, and of the varying text in them. */
  pictures: number;
  times: number;
  varying: number;
  /** A digest of where its page's streams were cut, or 0. Pictures are exact only between runs that agree in it. */
  cuts: number;
  /** Whether another run may show other pictures. */
  isReal: boolean;
}
