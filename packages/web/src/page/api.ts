// What teasr and its agent in the page say to each other.

export interface AgentOptions {
  /** False leaves time and randomness alone. */
  isControlled: boolean;
  /** The page's date when the scene starts. */
  epoch: number;
  isDatePinned: boolean;
  css: string;
}

export interface Report {
  /** Differs for each document. */
  document: number;
  /** Whether anything ran that could have changed the picture, and whether anything is known to have. */
  touched: boolean;
  changed: boolean;
  /** Page time until something is due: 0 while anything moves. */
  wakeIn: number;
  /** Page time until each of the next few one-off timers. */
  timers: number[];
  /** Whether an animation or a scroll is under way that will end. */
  isFinishing: boolean;
  /** What the page is still loading, if anything. */
  loading: "document" | "fonts" | "images" | undefined;
  /** Work outside the clock that will end, such as requests. */
  pending: number;
  /** Whether something outside the clock may change the page at any time. */
  isLive: boolean;
  /** Changes when the layout does. */
  outline: string;
  title: string;
  /** The text of a dev server's error overlay. */
  overlay: string | undefined;
  cursor: string;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface Agent {
  advance(ms: number): Promise<Report>;
  /** Each starts a scroll on the page's clock, and returns how long it will take. Undefined: nothing can scroll. */
  reveal(element: Element, block: ScrollLogicalPosition, duration: number | undefined): number;
  scrollBy(
    x: number,
    y: number,
    duration: number | undefined,
    at: { x: number; y: number } | undefined,
  ): number | undefined;
  /** A point that hits the element, from its box's corner, or what is in the way. */
  aim(element: Element): { x: number; y: number } | string;
  focus(): { box: Box; isSecret: boolean } | undefined;
  text(): string;
  links(): Promise<[href: string, text: string][]>;
  read(): { text: string; tip: number | undefined };
  boxes(ranges: [number, number][], selectors: string[]): (Box[] | null)[];
  /** These change the page for a still, until `restore`. */
  unfold(): void;
  stretchSidebars(pageHeight: number): void;
  isolate(element: Element, padding: number): void;
  scrollTop(y: number): { height: number; width: number };
  restore(): void;
}

declare global {
  var __teasr: Agent;
  /** Scene time when this document began. */
  var __teasrStart: number | undefined;
}
