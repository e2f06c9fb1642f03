// What teasr and its agent in the page say to each other.

import type { Cause, Reach } from "@teasr/take";
import type { ErrorOverlay } from "./frameworks/framework.ts";

export interface AgentOptions {
  /** False leaves time and randomness alone. */
  isControlled: boolean;
  /** The page's date when the scene starts. */
  epoch: number;
  /** Given if the date is pinned: a function, as code, that moves a worker's date by so many milliseconds. */
  workerPrelude: string | undefined;
  /** Whether there is text to hide. */
  isRedacted: boolean;
  /** Which of the bundled fonts have to be put in from inside the page. */
  swappedFonts: "all" | "emoji" | undefined;
  css: string;
  sceneName: string;
  /** Set if its window may be on a private display. `replacesShell` says that screenshots would come from a headless shell. */
  display: { viewport: { width: number; height: number }; replacesShell: boolean } | undefined;
  /** Whether the page is the user's own. The agent then comes late, and leaves again. */
  isGuest: boolean;
  latencies: Latencies;
  replace: { source: string; flags: string; template: string }[];
}

/** What a picture shows of the page. */
export interface Framing {
  /** A part of the window, or the whole page. Left out, it is the window. */
  area?: Box | "page";
  /** Around an element. */
  padding: number;
  /** The regions that masks hide, from the picture's corner. */
  covers: Box[];
  /** The selectors of `redact` and of `ignore`. */
  secret: string[];
  ignored: string[];
  /** The digests of fonts that earlier documents have drawn with. */
  inks: Record<string, string>;
}

/** What a picture of an element shows beside it. */
export interface Crop {
  padding: number;
  others: Element[];
  /** Whether all else is hidden. */
  isClean: boolean;
}

/** `least` is `nearest`, with room for a mark. */
export type ScrollPlace = ScrollLogicalPosition | "least";

/** `isNew` says that only version 3 of the fingerprint looks into it. */
export interface FramePlace {
  reach: Reach;
  x: number;
  y: number;
  isNew: boolean;
}

export interface Latencies {
  usual: number | "real";
  mocks: { url: string; latency?: number | "real" }[];
}

/** One round of the page's work. */
export interface Round {
  /** `look` runs none of the page's code, `run` moves its clock on by `ms`, and `answer` hands it what has come.
   * `relay` hands over messages and pieces of streams, but keeps answers back where it can. */
  task: "look" | "run" | "answer" | "relay";
  ms: number;
  /** The document that has finished loading. Until then, requests take no film time. */
  ready: number | undefined;
  /** The keys of requests that teasr no longer waits for. */
  endless: string[];
  /** Whether the clock stands still for something that the browser loads. */
  isHeld: boolean;
  /** Given when all that has come is due: now, or `lag` later if another surface has acted that far ahead. */
  catchUp: { cause: "input" | "command" | "time"; lag?: number } | undefined;
  /** Whether the last stretch of time was real. */
  afterRealTime: boolean;
  /** Whether another tab is in front of this one, which is then not drawn. */
  isBehind?: boolean;
  /** Whether a picture may follow. */
  isSeen: boolean;
  /** Whether that may be a clipped screenshot, which a film's frame never is. */
  mayBeClipped: boolean;
}

/** Something that the clock stands still for. */
export interface Wait {
  /** What it is to a user: an address, or a few words. */
  name: string;
  /** The same for each round of a poll. */
  key: string;
  /** `code` is waited for until the scene times out, `data` and `asset` for a part of that, `minor` for a moment. */
  kind: "code" | "data" | "asset" | "minor";
}

/** A request that is under way while the clock runs. */
export interface InFlight {
  name: string;
  key: string;
  /** `chosen` is one that a mock leaves to take its real time, and `endless` one that nothing waits for. */
  kind: "request" | "stream" | "chosen" | "endless";
}

export interface PageReport {
  /** Differs for each document. */
  document: number;
  /** Whether anything ran that could have changed the picture, and whether anything is known to have. */
  touched: boolean;
  changed: boolean;
  /** Page time until something is due: 0 while anything moves. */
  wakeIn: number;
  /** Page time until each of the next few one-off timers, and whether it was set or running while time was real. */
  timers: { delay: number; isLate?: boolean }[];
  /** Whether an animation or a scroll is under way that will end. */
  isFinishing: boolean;
  /** Whether a timer is due now. */
  isDue: boolean;
  waits: Wait[];
  flights: InFlight[];
  /** Whether answers have come that the page is due to get. */
  hasAnswers: boolean;
  /** Page time since it sent to a socket or a worker that has not yet answered, and whether that was only a reply. */
  unanswered: { name: string; since: number; isReply: boolean } | undefined;
  /** The socket, worker or event stream that has last sent more than a heartbeat, if any has since the last input. */
  speaker: { name: string; silentFor: number; wasAsked: boolean } | undefined;
  /** Whether there is such a speaker, and an endless animation shows that began since that input. */
  hasSpinner: boolean;
  /** Whether the page runs code several times a second. */
  isLooping: boolean;
  /** Why this round may differ in another run. `state` is what two runs can agree on in place of pixels. */
  unrepeatable: { why: Exclude<Cause, "real time">; state?: string }[];
  isScrolling: boolean;
  /** Whether the page changed between rounds, with none of teasr's doing. */
  changedByItself: boolean;
  /** Whether something outside the clock may change the page at any time. */
  isLive: boolean;
  /** Whether it shows an image, a video or a worker's canvas that only the browser can play. */
  playsByItself: boolean;
  /** Whether the browser holds on to its last picture for now, and can take no other. */
  isUndrawn: boolean;
  /** Whether a view transition runs in a page that is, or was as it began, larger than its window. */
  isLongTransition: boolean;
  /** Changes when the layout does. */
  layout: string;
  title: string;
  isDark: boolean;
  /** Whether a bundled font could not be loaded. */
  lacksFont: boolean;
  overlay: ErrorOverlay | undefined;
  cursor: string;
  /** The type of a field whose picker would be open, and is not drawn. */
  undrawn: string | undefined;
  /** Whether what was last pressed moved from under the mouse before the button came up. */
  hasSlipped: boolean;
  hasCopied: boolean;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** An element that a step could name. */
export interface Candidate {
  text: string;
  selectors: string[];
  isControl: boolean;
  isInWindow: boolean;
}

/** An element of an inline SVG, with the styles that apply to it as attributes. */
export interface FigureNode {
  tag: string;
  attributes: Record<string, string>;
  children: FigureNode[];
}

/** The one line of text that a field shows. */
export interface Field {
  text: string;
  color: string;
  indent: number;
  lineHeight: number | undefined;
  caret: { after: string; color: string } | undefined;
}

export interface Agent {
  figureOf(svg: Element): FigureNode | undefined;
  fieldOf(field: Element): Field | undefined;
  advance(order: Round): Promise<PageReport>;
  /** Colours the marker beside the window, and returns how far the page is scrolled. Undefined if it cannot show just now. */
  mark(color: string): { x: number; y: number } | undefined;
  heedsDisplayMode(): boolean;
  /** Each starts a scroll on the page's clock, and returns how long it will take. Undefined: nothing can scroll. */
  reveal(element: Element, block: ScrollPlace, duration: number | undefined): number;
  scrollBy(
    x: number,
    y: number,
    duration: number | undefined,
    at: { x: number; y: number } | undefined,
  ): number | undefined;
  /** A point that hits the element, from its box's corner, or what is in the way and the tag of any cover. */
  aim(element: Element): { x: number; y: number; around?: Box } | { obstacle: string; cover?: string };
  focus(): { box: Box; around?: Box; isSecret: boolean } | undefined;
  /** What shows of an element, or of `text` in it, from the element's corner. `isWhole` counts what panels cut off too. */
  shownPart(
    element: Element,
    text: string | undefined,
    isWhole: boolean,
  ): (Box & { isCut: boolean; isCovered: boolean }) | undefined;
  /** Goes to the first part of a date field that has the focus. False if nothing that takes text has it. */
  rewind(): boolean;
  /** Scrolls an option of the open list into view, and returns its middle, from the corner of its `<select>`. */
  optionPoint(select: Element, index: number): { x: number; y: number } | undefined;
  /** Gives a date or time field that has the focus a value as ISO 8601 writes it. False if it is not one, or not that. */
  setDate(text: string): boolean;
  /** Whether a socket or a worker sends more than a heartbeat within so much real time. */
  awaitNews(ms: number, onlyAnswers: boolean): Promise<boolean>;
  text(): string;
  /** Whether there is nothing to see, or the browser cannot yet draw it. */
  isBlank(): boolean;
  /** Plays the image with this address on the page's clock. */
  animateImage(url: string, type: string, base64: string): Promise<void>;
  candidates(redacted: string[]): Candidate[];
  hiddenText(selectors: string[]): string[];
  firstInvalid(selectors: string[]): string | undefined;
  /** The window's place on the page, and its left edge before any scrolling: a right-to-left page overflows leftwards. */
  windowPlace(): Box & { origin: number };
  brokenImages(): string[];
  /** How many things the page has stored, cookies aside: those that `resetStorage` replaces, and the rest. */
  stored(): Promise<{ items: number; databases: number }>;
  resetStorage(items: Record<"local" | "session", { name: string; value: string }[]>): void;
  watchDrop(): { isRead: boolean; isWanted(): boolean };
  download(url: string): Promise<string>;
  links(): Promise<[href: string, text: string][]>;
  /** `before` is the text of the picture that a view transition shows of the page as it was. */
  read(): { text: string; tip: number | undefined; before: string | undefined };
  unread(selectors: string[], isWholePage: boolean): string[];
  cutTransition(): Promise<void>;
  boxes(ranges: [number, number][], selectors: string[]): (Box[] | null)[];
  /** An `Outline` as JSON, which crosses to teasr sooner than an object does. */
  outline(framing: Framing, subject?: Element): string;
  /** Where a frame was in the picture that was last outlined. */
  placeOf(frame: Element): FramePlace | undefined;
  /** Gives it the text of a style sheet that the page may not read. */
  learnSheet(href: string, text: string): void;
  hovered(): Element[];
  /** Keeps the mouse's moves from the page, or stops that. False if it is over a frame, and so is not frozen. */
  freezeMouse(isFrozen: boolean): boolean;
  /** These change the page for a still, until `restore`. */
  unfold(element?: Element): boolean;
  wake(element: Element): void;
  stretch(pageHeight: number): void;
  /** Scrolls the point of an element that is `x` and `y` from its corner to the top left. Returns the part of it that then shows. */
  showFrom(element: Element, x: number, y: number): Box;
  /** True if only scrolling can show all of the element. */
  isolate(element: Element, crop: Crop): boolean;
  /** What floats over the page now is no popup. Only the first call counts. */
  noteFloating(): void;
  /** The popups that are open at an element, from its corner. */
  popupBoxes(element: Element): Box[];
  /** What a guide calls an element. Left out, that is the one with the focus. `redacted` are selectors. */
  nameOf(redacted: string[], element?: Element | null): { name?: string; isMasked: boolean };
  /** How to scroll for a mark on it. */
  wayTo(element: Element): ScrollPlace | undefined;
  /** The height of what a list in the element, or in the page, has left blank for rows that are out of view. */
  blankHeightOf(element?: Element): number;
  scrollTop(y: number): { height: number; width: number };
  restore(): void;
  /** Undoes all that the agent has done to the page. */
  leave(): void;
}

export interface ScenePlace {
  scene: string;
  /** The page's date when the scene began, which in a tab that scenes share is not when that was opened. */
  epoch?: number;
  elapsed: number;
  /** How many documents have been ready in it. */
  visits: number;
}

declare global {
  var __teasr: Agent;
  /** How far the scene had got when this document began. */
  var __teasrStart: ScenePlace | undefined;
}
