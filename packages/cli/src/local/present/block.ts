import type { BlockState } from "@teasr/live/present-state";

/** A block on a slide. It lives as long as its text does, on view or not. */
export interface BlockWidget {
  readonly element: HTMLElement;
  /** Whether it has yet to be started, and whether it is under way. */
  readonly isPending: boolean;
  readonly isBusy: boolean;
  update(state: BlockState): void;
  /** `isAgain` starts it afresh, whatever it is doing. */
  start(isAgain: boolean): void;
  /** Called when it has been given its place, and when that changes. */
  fit(): void;
  /** Called when its slide goes out of view. */
  leave(): void;
}
