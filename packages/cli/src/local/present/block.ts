import type { BlockState } from "@teasr/live/present-state";

/** A block on a slide. It is kept, on view or not, until its text in the deck changes. */
export interface BlockWidget {
  readonly element: HTMLElement;
  /** Whether it has yet to be started, and whether autoplay is to wait for it. */
  readonly isPending: boolean;
  readonly isBusy: boolean;
  update(state: BlockState): void;
  /** `isAgain` starts it afresh, whatever it is doing. */
  start(isAgain: boolean): void;
  /** Called after it is laid out, and after each resize. */
  fit(): void;
  /** Called when its slide goes out of view. */
  leave(): void;
  /** Called as autoplay begins another round. */
  rewind(): void;
}
