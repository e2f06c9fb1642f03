import type { KeyPath } from "./diagnostics/mistake.ts";
import type { Look, Redact, Region, Transition } from "./look.ts";
import type { FormatName, HARDWARE_CODECS, VaryingKind } from "./names.ts";
import type { Phrases } from "./phrases.ts";
import type { WrittenStep } from "./schema/steps.ts";

// The resolved form of a config: defaults applied, paths absolute, variants expanded, times in milliseconds.

export type Scene = TerminalScene | WebScene | FileScene | ScreenScene | ReelScene;
export type ColorScheme = "light" | "dark";

type PlainStep =
  | Exclude<WrittenStep, { type: "type" | "use" }>
  | (Omit<Extract<WrittenStep, { type: "type" }>, "text"> & { text: string });

export type Step = PlainStep & {
  /** Its place in the scene as written, from 1. */
  number: number;
  source: KeyPath;
  /** Of an `exec` step: the folder of the file that it was written in. */
  folder?: string;
  /** Of a command from a shell script: where it is there, and what becomes of the scene if its status is not 0. */
  scripted?: { place: string; failure: "fails" | "warns" | "passes" };
};
export type StepOf<Type extends Step["type"]> = Extract<Step, { type: Type }>;

export interface Output {
  format: FormatName;
  path: string;
  /** The number of the snapshot step that this file shows, in place of the scene's own still. */
  snapshot?: number;
  /** The index of the part of a deck whose end this file shows. */
  part?: number;
  /** Of a guide's picture: the step that it comes before, and the way from a reel to the part that takes that. */
  action?: { parts: number[]; step: number };
  isForGuide?: boolean;
  /** Whether it needs the film. WebP, AVIF and SVG fall back to a still when nothing moves. */
  film: boolean;
  width?: number;
  quality?: number;
  fast?: boolean;
  repeat?: number;
  maxSize?: number;
  fps?: number;
  codec?: "h264" | "hevc" | "av1" | "vp9" | (typeof HARDWARE_CODECS)[number];
  /** Of a terminal's SVG. */
  outlines?: boolean;
  /** Of an asciicast. */
  version?: number;
}

export interface Viewport {
  width: number;
  height: number;
  /** False when the config named no size, so that a picture may keep its own. */
  chosen: boolean;
  device?: Omit<Device, "width" | "height">;
}

export interface Device {
  width: number;
  height: number;
  userAgent: string;
  mobile: boolean;
  touch: boolean;
}

export interface Font {
  families: string[];
  path?: string;
  size: number;
  lineHeight: number;
  letterSpacing: number;
  ligatures: boolean;
}

/** Colours as `#rrggbb`; `ansi` has sixteen. */
export interface Theme {
  name?: string;
  background: string;
  foreground: string;
  cursor: string;
  ansi: string[];
}

export interface Card {
  content: { text: string } | { file: string } | { image: string };
  /** The text with its secrets masked, once it has been found to hold any. */
  masked?: string;
  duration: number;
  center: boolean;
  verticalAlign: "top" | "center" | "bottom";
}

export interface Timing {
  fps: number;
  frameDuration: number;
  playback: number;
  /** 0 is no limit. */
  idleLimit: number;
  /** Whether a picture that only repeats itself, as a spinner does, counts as still. */
  loopsAreIdle: boolean;
  length?: number;
  outroHold: number;
  loopOffset?: number | { fraction: number };
}

/** What is drawn, but whose changes make no file stale. */
export interface Ignore {
  kinds: VaryingKind[];
  patterns: RegExp[];
  selectors: string[];
}

export interface Replacement {
  pattern: RegExp;
  with: string;
}

export interface Hook {
  command: string;
  /** That of the file in which it was written. */
  folder: string;
  source: KeyPath;
}

export type Hooks = Record<"before_all" | "before_each" | "after_each" | "after_all", Hook[]>;

export interface SceneBase {
  /** With its variant's suffix. */
  name: string;
  /** The names and types that choose this scene on the command line. */
  aliases: string[];
  source: KeyPath;
  /** The index of the `[[scenes]]` that it came from, which its variants share. */
  entry: number;
  /** The name of its variant in each of its `variants`. */
  variant: Record<string, string>;
  hooks: Hooks;
  /** The user's word that it changes nothing. */
  isReadOnly: boolean;
  /** What was written, for the fingerprint. */
  script: string;
  /** The local files that it names. */
  inputs: string[];
  /** Whether a reel shows it, so that it is filmed whatever its own formats are. */
  isPart: boolean;
  /** Whether it is a part of a deck, which runs the hooks for it. */
  isSlide?: boolean;
  /** Whether its steps come one at a time. */
  isLive?: boolean;
  /** The config's folder. */
  folder: string;
  steps: Step[];
  outputs: Output[];
  /** How many replaced versions of each file are kept. */
  history: number;
  record: "film" | "snapshots";
  clock: "controlled" | "real";
  /** Real time allowed beyond the scene's own waits. */
  timeout: number;
  timing: Timing;
  viewport: Viewport;
  scale: number;
  /** Pictures are captured at this many times `scale`, for the camera to zoom into. */
  density: number;
  look: Look;
  /** For a snapshot of an element, where that has another look. */
  cropLook?: Look;
  redact: Redact;
  ignore: Ignore;
  replace: Replacement[];
  /** Variables that `{ env }` names and that are not set. */
  unsetVariables: string[];
  /** Warnings about keys that have no effect. */
  warnings: string[];
  colorScheme: ColorScheme;
  font: Font;
  theme: Theme;
  title?: string;
  alt?: string;
  intro?: Card;
  outro?: Card;
  audio?: { file: string; volume: number; fadeIn: number; fadeOut: number };
  voice?: { command: string; folder: string };
  /** Set if it has a guide or a player. */
  phrases?: Phrases;
  /** Whether a guide or a player tells of its actions, its own or a reel's. */
  isGuided?: boolean;
}

export interface TerminalScene extends SceneBase {
  type: "terminal";
  cols: number;
  rows: number;
  /** Which of the two follow from the size of the picture. */
  fills: { cols: boolean; rows: boolean };
  /** Whether its pictures are as tall as their text, from one row to `maxRows`. */
  fitsRows: boolean;
  boldIsBright: boolean;
  /** The tallest that a still grows to. */
  maxRows: number;
  cwd: string;
  env: Record<string, string>;
  shell?: string;
  prompt: string;
  setup: string[];
  command?: string;
  cursor: "block" | "bar" | "underline" | "none";
  cursorBlink: boolean;
  /** Whether the screen is cleared between hidden set-up and the first visible typing. */
  autoClear: boolean;
  /** For a live terminal: the environment of the client that opened it, in place of this process's. */
  environment?: Record<string, string | undefined>;
  /** Programs that must be on PATH. */
  required: string[];
}

export interface PageSettings {
  /** What a page has turned out to need of its browser. These are no keys: a retake sets them. */
  needs?: { ownRefresh?: boolean; windowOnly?: boolean; screenshots?: boolean };
  /** Pages that have the same key follow one another in a tab. */
  tabKey?: string;
  /** Whether the tab must be made like a new one for that. Unset in a crawl, whose pages share their storage. */
  leavesTabClean?: boolean;
  /** Whether it is the user's own page, in a browser that teasr did not start. */
  isGuest?: boolean;
  fullPage: boolean;
  warmup: boolean;
  selector?: string[];
  padding: number;
  isolate: boolean;
  caret: boolean;
  clip?: Region;
  transparent: boolean;
  hide: string[];
  style?: string;
  initScripts: string[];
  hasBundledFonts: boolean;
  locale?: string;
  timezone?: string;
  /** Milliseconds since 1970. */
  time?: number;
  /** Left out, it is 0, and a scene that works only with a slow server is played again with "real". */
  latency?: Latency;
  mocks: Mock[];
  har?: string;
}

/** The film time that a request takes. */
export type Latency = number | "real";

export interface Mock {
  url: string;
  /** Left out, the server answers. */
  answer?: "abort" | { status: number; json?: string; body?: string; file?: string };
  latency?: Latency;
}

export interface Auth {
  storageState?: string;
  cookies: { name: string; value: string; domain?: string; path?: string }[];
  headers: Record<string, string>;
  credentials?: { username: string; password: string };
}

export interface WebScene extends SceneBase {
  type: "web";
  url: string;
  page: PageSettings;
  /** The path of `server.url`, if that was put before the scene's own. */
  basePath?: string;
  auth?: Auth;
  /** The scene that signs in for it. All that name one session have the same. */
  session?: WebScene;
  /** Whether it is itself such a scene. */
  isSession?: boolean;
  allowStatus: number[];
  crawl?: Crawl;
  /** Of a crawl's page: the address at which the crawl began. */
  crawledFrom?: string;
}

export interface Crawl {
  depth: number;
  limit: number;
  include: string[];
  exclude: string[];
  hosts: string[];
  subdomains: boolean;
  open: string[];
  concurrency?: number;
  /** The scene's name without its variant's suffix, and that suffix. */
  folder: string;
  suffix: string;
  outputsFor(route: string): Output[];
}

export interface ReelScene extends SceneBase {
  type: "reel";
  parts: Scene[];
  /** Whether its parts are open at once. They are then its own copies, each with the steps that it performs. */
  isTogether: boolean;
  /** Whether its parts are a deck's slides, which exist for it alone. */
  isDeck: boolean;
  /** Whether its `viewport` is the top level's, which may have been meant for pages alone. */
  inheritsViewport: boolean;
  layout: "sequence" | "row" | "column";
  transition?: Transition;
}

export type FileKind = "html" | "markdown" | "svg" | "pdf" | "image" | "cast" | "code";

/** From 1, with both ends. */
export type LineRange = [from: number, to: number];

export interface FileScene extends SceneBase {
  type: "file";
  path: string;
  kind: FileKind;
  pageNumber: number;
  /** False when the config named no theme, so that a recording may keep its own. */
  isThemeChosen: boolean;
  page: PageSettings;
  /** Whether its Markdown is made from a Jupyter notebook. */
  isNotebook: boolean;
  /** One slide's, in place of the file's whole text. */
  markdown?: string;
  stylesheet?: string;
  template?: { html: string } | { file: string };
  flavor: "github" | "commonmark" | "custom";
  code: { language?: string; lines?: LineRange[]; highlight: LineRange[] };
}

export interface ScreenScene extends SceneBase {
  type: "screen";
  display?: number;
  window?: string;
  region?: Region;
  setup?: string;
  /** Where `setup` runs. */
  cwd: string;
  delay?: number;
  /** Left out, a private display is used where there is no other. */
  virtual?: boolean;
}

export interface Server {
  /** Undefined for `[server]`. */
  name?: string;
  url: string;
  /** Polled in place of `url`. */
  ready?: string;
  command?: string;
  cwd: string;
  env: Record<string, string>;
  timeout: number;
  reuse: boolean;
}
