// What a player's page is given.

/** A piece of a sentence: plain words, a name on the screen, something to type, or a key. */
export interface Piece {
  kind: "text" | "name" | "code" | "key";
  text: string;
}

export interface PlayerStep {
  /** In milliseconds. */
  at: number;
  words: Piece[];
  /** What to type, press or choose, where the words are a caption. No picture shows that yet. */
  detail?: Piece[];
  command?: string;
  /** Where to click, in shares of the film's size. */
  spot?: { x: number; y: number; width: number; height: number };
}

export interface PlayerData {
  title: string;
  accent: string;
  /** Of the film, in pixels at scale 1. */
  width: number;
  height: number;
  phrases: Record<"steps" | "watch" | "try" | "next" | "again" | "copy" | "copied", string>;
  entries: ({ chapter: string; at: number } | PlayerStep)[];
  /** Empty if the film has them drawn in. */
  subtitles: { at: number; until: number; text: string }[];
}
