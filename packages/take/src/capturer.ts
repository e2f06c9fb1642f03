import type { Scene, Step, StepOf, Theme } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import type { Family, Owner } from "@teasr/system";
import type { Recorder } from "./recorder.ts";
import type { Secrets } from "./redact/secrets.ts";
import type { Picture, Stored } from "./take.ts";

export interface SceneContext {
  owner: Owner;
  recorder: Recorder;
  secrets: Secrets;
  /** Aborts when the scene times out or the run is stopped. */
  signal: AbortSignal;
  warn(message: string): void;
  /** For `--verbose`. */
  note(message: string): void;
  /** Keeps time that teasr itself spent from counting against the scene's timeout. */
  allow(ms: number): void;
  /** Says that the scene is getting on, so that its timeout starts again. */
  progress?(): void;
  /** Set where someone sends each step: one that cannot be taken then fails, and is not skipped. */
  refusesSkips?: boolean;
  /** To be awaited before each input, where other surfaces share the clock and must first catch up with it. */
  beforeInput?(): Promise<void>;
  /** Runs when the capture ends, however it ends, in reverse order. */
  defer(cleanUp: () => unknown): void;
}

/** Thrown by a step that a surface cannot perform in its present state, which is then skipped. */
export class Unsupported extends Error {}

/** Thrown when a take is spoiled in a way that playing the scene again will mend. If that fails, this is the error. */
export class Retake extends Error {
  constructor(
    message: string,
    /** What to play differently, and what to tell the user of that. */
    readonly remedy: {
      change?(scene: Scene): Scene;
      reason?: string;
      warning?: string;
      isFailure?: boolean;
      /** Whether it only needs a new sign-in, before any step has acted. */
      isSignedOut?: boolean;
    } = {},
  ) {
    super(message);
  }
}

export type StillOptions = Pick<StepOf<"snapshot">, "full" | "selector" | "padding">;

export type StepHandlers = { [Type in Step["type"]]?: (step: StepOf<Type>, next?: Step) => Promise<void> };

/** One kind of surface. It moves the recorder's clock, and shows it each change while it is filming. */
export interface Capturer {
  /** The steps that it can perform. The rest are skipped. */
  steps: StepHandlers;
  /** Colours that the surface brings with it, in place of the scene's. */
  theme?: Theme;
  /** Whether a program has asked for the theme's colours, and so may draw otherwise in another theme. */
  hasReadTheme?: boolean;
  /** The picture that each part of a reel ends on. */
  endings?: Map<number, Stored>;
  /** Rejects if the surface breaks down in a way that leaves a step waiting. */
  breakdown?(): Promise<never>;
  /** Brings the surface to where the script begins. A page may be given another address than its own. */
  start(url?: string): Promise<void>;
  /** Lets scene time pass. */
  pause(ms: number): Promise<void>;
  /** The scene's time, where the recorder's clock is moved only once a stretch of real time is over. */
  present?(): number;
  /** Lets the last action play out, within a bound. */
  settle(): Promise<void>;
  /** Shows the recorder the surface as it is now. */
  look(): Promise<void>;
  still(options: StillOptions): Promise<Picture>;
  /** What a film's frame would show now. Left out, that is a still. */
  view?(): Promise<Picture>;
  /** How many cells of the cursor's row are the last command's output. */
  promptColumn?(): number;
  /** Where a `zoom` step's target is in the film, in pixels at scale 1. */
  locate?(target: Pick<StepOf<"zoom">, "selector" | "region">): Promise<Rect>;
  /** Brings an annotation's target into view, and gives its place in each picture from now on. */
  track?(step: StepOf<"annotate">): Promise<void>;
  /** Whether the step just ended on a state that another run would reach too. Left out, only waits and snapshots do. */
  isSteady?(step: Step): boolean;
  /** Whether nothing is under way that could change the picture. Left out, nothing ever is. */
  isSettled?(): boolean;
  /** Called before a span of the take ends, to complete its moments. */
  beforeSpanEnds?(): Promise<void>;
  /** Plays what is left after the last step. */
  runOut?(): Promise<void>;
  /** Called before filming starts, or starts again. */
  beforeReveal?(): Promise<void>;
  /** Called after an `exec` step, whose processes may live on. */
  afterExec?(family: Family): Promise<void>;
  /** Called when a command or another surface has acted, `lag` ahead of this one's clock. That may reach it at any time. */
  noteOutsideAction?(lag?: () => number): void;
  /** Called after the last step, to fail or warn about how things ended. */
  finish?(): Promise<void>;
  /** The last thing that a step has done which may have changed a server, and which a retake would do again. */
  lastWrite?(): string | undefined;
  /** What helps to explain a failure. */
  explainFailure?(): Promise<FailureDetails>;
}

export interface FailureDetails {
  /** What a scene that timed out was stuck on, and what to do about it. */
  hang?: string;
  details?: string;
  picture?: Picture;
}
