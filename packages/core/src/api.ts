// All that the package exports. This file ships as its type declarations, and so imports nothing.

export interface SceneReport {
  name: string;
  type: string;
  status: "ok" | "failed";
  /** Absolute paths. */
  files: string[];
  /** Those of `files` that already showed the same, and were left alone. */
  unchanged: string[];
  duration_ms: number;
  warnings: string[];
  /** Says where its files could only be compared weakly, or without pixels. */
  notes: string[];
  error: string | null;
}

export interface Report {
  output_dir: string;
  captured: number;
  failed: number;
  scenes: SceneReport[];
}

export type ProgressEvent =
  | { type: "message"; text: string }
  | { type: "detail"; scene?: string; text: string }
  | { type: "scene-start"; scene: string }
  | { type: "scene-progress"; scene: string; text: string }
  | { type: "scene-end"; report: SceneReport };

export interface Config {
  readonly path: string;
  readonly outputDir: string;
  readonly scenes: readonly { name: string; type: string }[];
}

export interface RunOptions {
  /** Names or types. Defaults to all. */
  scenes?: string[];
  /** Change nothing, and fail each scene that has a missing or stale file. */
  check?: boolean;
  force?: boolean;
  jobs?: number;
  /** Aborting ends every process, and rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?(event: ProgressEvent): void;
}

/** Reads a TOML file or a tape; by default the nearest teasr.toml. Rejects with all its mistakes in the message. */
export declare function loadConfig(path?: string, options?: { outputDir?: string }): Promise<Config>;

/** Captures. A scene that fails is in the report; only a fault of the whole run, such as a dead server, rejects. */
export declare function run(config: Config, options?: RunOptions): Promise<Report>;

export interface TerminalOptions {
  name?: string;
  /** A shell line, run instead of an interactive shell. */
  command?: string;
  shell?: string;
  cols?: number;
  rows?: number;
  cwd?: string;
  env?: Record<string, string>;
  theme?: string;
}

/** A step as in teasr.toml, such as `{ type: "key", key: "enter" }`. */
export type Step = { type: string } & Record<string, unknown>;

/** One of these, as in a `wait-for` step. `idle` and `timeout` are in milliseconds. */
export interface Condition {
  text?: string;
  pattern?: string;
  idle?: number;
  prompt?: boolean;
  exit?: boolean;
  absent?: boolean;
  timeout?: number;
}

export interface TerminalStatus {
  name: string;
  /** Those that `teasr term` or an MCP client gave it. */
  labels: string[];
  cols: number;
  rows: number;
  running: boolean;
  at_prompt: boolean;
  /** Of the shell or the command, once it has ended. */
  exit_status: number | null;
  /** Of the last command at the prompt. */
  last_status: number | null;
}

/** Columns and rows count from 1, as in a `click` step. That takes a `ref` too. */
export interface Screen {
  cols: number;
  rows: number;
  title: string | null;
  cursor: { x: number; y: number } | null;
  lines: { text: string; spans: { x: number; text: string; fg: string; bg: string; styles: string[] }[] }[];
  boxes: { ref: string; x: number; y: number; width: number; height: number; title: string; text: string }[];
  /** What looks as if it could be clicked. A `highlight` is text on a ground of its own. */
  controls: {
    ref: string;
    kind: "checkbox" | "radio" | "button" | "highlight";
    x: number;
    y: number;
    width: number;
    text: string;
    checked?: boolean;
  }[];
}

export interface Terminal {
  send(...steps: Step[]): Promise<void>;
  type(text: string): Promise<void>;
  key(...keys: string[]): Promise<void>;
  /** Types text that is then masked in all that this terminal gives out. */
  typeSecret(text: string): Promise<void>;
  /** Sends bytes as they are. */
  write(data: string): Promise<void>;
  /** Rejects after its timeout, with the screen in the message. */
  waitFor(condition: Condition): Promise<void>;
  text(): string;
  screen(): Screen;
  scrollback(): string;
  /** What was printed since the last call, without control codes. */
  output(): string;
  /** The screen as a PNG. */
  screenshot(): Promise<Uint8Array>;
  /** To the program in the foreground. */
  signal(name: string): void;
  status(): TerminalStatus;
  /** Writes what has happened in the format that the path's ending names. */
  save(path: string): Promise<void>;
  /** A `[[scenes]]` block that replays it. */
  toScene(): Promise<string>;
  /** Ends all its processes. They also end with this process, and with `await using`. */
  close(): Promise<void>;
}

export declare function openTerminal(options?: TerminalOptions): Promise<Terminal & AsyncDisposable>;

/** The keys of a web scene, or with `path` those of a file scene. */
export interface PageOptions {
  url?: string;
  path?: string;
  name?: string;
  /** As `[server]` in teasr.toml. It runs until the page closes. */
  server?: { url: string; command?: string } & Record<string, unknown>;
  /** As the top-level keys of these names. */
  servers?: Record<string, unknown>[];
  sessions?: Record<string, Record<string, unknown>>;
  steps?: Record<string, Step[]>;
  [key: string]: unknown;
}

export interface PageStatus {
  name: string;
  url: string;
  title: string;
  /** The console's last ten, and teasr's own warnings, since the last status. */
  errors: string[];
  warnings: string[];
}

/** One element: by a Playwright selector, or by its reference in the last tree. */
export interface Part {
  selector?: string;
  ref?: string;
}

export interface Page {
  /** A step may have a `ref` in place of a `selector`. Resolves, once the page rests, with the value of each `eval`. */
  send(...steps: Step[]): Promise<unknown[]>;
  /** Types text that is then masked in all that this page gives out. */
  typeSecret(text: string): Promise<void>;
  /** The value of a script, as JSON would have it. Unlike an `eval` step, it is no part of the scene. */
  eval(script: string): Promise<unknown>;
  /** The accessibility tree, with a `ref` for each element. */
  tree(part?: Part): Promise<string>;
  text(part?: Part): Promise<string>;
  status(): Promise<PageStatus>;
  /** A PNG of the window, of one element, or with `full` of the whole page. */
  screenshot(options?: Part & { full?: boolean }): Promise<Uint8Array>;
  /** A `[[scenes]]` block that replays it, with a lasting selector for each reference. */
  toScene(): Promise<string>;
  /** Ends its browser and its server. They also end with this process, and with `await using`. */
  close(): Promise<void>;
}

export declare function openPage(options: PageOptions): Promise<Page & AsyncDisposable>;
