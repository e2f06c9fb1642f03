import type { ActionTarget } from "@teasr/compositor";
import type { Phrases } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";

/** What a page says of the element that a step has come to. Nothing is told of one that a mask covers. */
export interface NamedTarget extends ActionTarget {
  name?: string;
  isMasked?: boolean;
  /** Of a list: the labels of the options that the step names. */
  chosen?: string;
}

/** What a reader is told to do. */
export interface Action {
  verb: Extract<
    keyof Phrases,
    | "click"
    | "double_click"
    | "right_click"
    | "hover"
    | "drag"
    | "type"
    | "replace"
    | "key"
    | "select"
    | "upload"
    | "goto"
    | "run"
  >;
  /** The names of what it is done to, and of where a drag ends. */
  target?: string;
  to?: string;
  /** What is typed, chosen, opened or run. Tabs part the keys of a chord, and line breaks the chords. */
  text?: string;
  /** Of a command: what stood before it on its line. */
  prompt?: string;
}

/** The take's snapshot for its step is of the moment before it, or for a command of the moment after. */
interface ActionNote {
  kind: "action";
  action: Action;
  /** Its target, and where a drag ends, in pixels at scale 1. */
  box?: Rect;
  end?: Rect;
  /** When the pointer has come to the target. */
  until?: number;
  /** What a dialog that it opened was told: OK, Cancel, or a text. */
  answer?: string | boolean;
  /** Of a command: how many cells of the next prompt's row are its output. */
  promptColumn?: number;
}

/**
 * Something that subtitles, a guide or a player tell of. Unlike a cue, it has no effect on the film. `parts` leads from a
 * reel to the scene that it is from.
 */
export type Note = { at: number; step: number; parts?: number[] } & (
  | { kind: "caption"; text: string; say?: string; until?: number; isHidden?: boolean }
  | { kind: "chapter"; title: string }
  | ActionNote
  /** A part of a reel has ended. */
  | { kind: "ending" }
);

export type NoteOf<Kind extends Note["kind"]> = Extract<Note, { kind: Kind }>;
