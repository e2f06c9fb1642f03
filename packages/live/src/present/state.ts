// What the presenter's page is told.

import type { Theme } from "@teasr/config";

export type BlockView =
  { kind: "terminal"; key: string; commands: string[]; theme: Theme } | { kind: "film"; key: string };

export interface SlideView {
  /** Where its page is. It changes with the page. */
  url: string;
  title: string;
  /** Of its text and blocks, to find it again after a save. */
  digest: string;
  /** As HTML. */
  notes: string;
  blocks: BlockView[];
}

export interface DeckView {
  name: string;
  scheme: "light" | "dark";
  width: number;
  height: number;
  /** How long autoplay holds a slide. */
  duration: number;
  slides: SlideView[];
}

export type BlockState =
  | { status: "idle" }
  /** `asking` is a program that waits for the speaker's keys. */
  | { status: "running" | "asking" | "done"; cols: number; rows: number; run: number }
  | { status: "capturing"; progress: string }
  | { status: "ready"; film: string }
  | { status: "failed"; error: string };

export type PresenterEvent =
  | { type: "reload" }
  | { type: "problem"; text: string }
  | { type: "slide"; index: number }
  | { type: "block"; key: string; state: BlockState }
  | { type: "play"; key: string }
  | { type: "output"; key: string; text: string };
