import { isCells, isGuest, needsBrowser, type ReelScene, type Scene, type Step, wantsFilm } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import { abortable, bestEffort, messageOf } from "@teasr/system";
import type { Capturer, Picture, SceneContext, Spool, Take } from "@teasr/take";
import { createContext, Deadline, Director, Recorder, Retake, TimedOut } from "@teasr/take";
import type { Site } from "@teasr/web";
import type { JointTake } from "../reel/joint-playback.ts";
import type { Services } from "./services.ts";

export interface CaptureOptions extends Pick<SceneContext, "warn" | "note" | "signal" | "secrets"> {
  services: Services;
  spool: Spool;
  /** Of a reel. */
  parts?: Renderer[];
  /** What a page needs beyond its own keys, for each take. */
  siteOf?(scene: Scene): Promise<Partial<Site>>;
  /** Readies the app for a retake. False if that will repeat what the last take changed. */
  reset?(): Promise<boolean>;
  onStep(step: Step): void;
  /** Called after a take that may have changed a server. */
  onWrite?(): void;
  /** Called as each take begins. */
  onTake?(recorder: Recorder): Promise<void>;
}

/** A scene's failure, with where in the script it happened and what the surface showed. */
export class SceneError extends Error {
  /** What the take had done that a retake would do again. */
  lastWrite: string | undefined;

  constructor(
    message: string,
    readonly step: Step | undefined,
    readonly details: string | undefined,
    readonly picture: Picture | undefined,
  ) {
    super(message);
  }
}

// A dev server with a cold cache may reload the page once for each route that it has not seen.
export const MOST_TAKES = 8;

/** Plays a scene in a context. It hands `watch` what can explain a failure, once that is open. */
type Play<Result> = (
  scene: Scene,
  context: SceneContext,
  hooks: {
    onStep(step: Step | undefined): void;
    watch(explainer: Pick<Capturer, "explainFailure" | "lastWrite">): void;
    open(scene: Scene, context: SceneContext): Promise<Capturer>;
  },
) => Promise<Result>;

export function captureScene(written: Scene, options: CaptureOptions): Promise<Take> {
  return withRetakes(written, options, async (scene, context, { onStep, watch, open }) => {
    const capturer = await open(scene, context);
    watch(capturer);
    await options.onTake?.(context.recorder);
    const playing = new Director(scene, capturer, context).play(onStep);
    return Promise.race([playing, capturer.breakdown?.() ?? playing]);
  });
}

/** Captures the parts of a reel that plays them together. */
export async function captureTogether(written: ReelScene, options: CaptureOptions): Promise<JointTake> {
  const { JointPlayback } = await import("../reel/joint-playback.ts");
  return withRetakes(written, options, (scene, context, { onStep, watch, open }) => {
    const playback = new JointPlayback(scene as ReelScene, context, open);
    watch(playback);
    return playback.play(onStep);
  });
}

/** Plays a scene, and again if its surface asks for that. Only the warnings of the take that counts are given. */
async function withRetakes<Result>(written: Scene, options: CaptureOptions, play: Play<Result>): Promise<Result> {
  let [scene, failed] = [written, undefined as { error: SceneError; warnings: string[] } | undefined];
  const remedies: string[] = [];
  for (let count = 1; ; count++) {
    const warnings: string[] = [];
    let warn = (message: string): void => void warnings.push(message);
    try {
      const take = await playOnce(scene, { ...options, warn: (text) => warn(text) }, play);
      warn = options.warn;
      for (const warning of [...remedies, ...warnings]) warn(warning);
      return take;
    } catch (error) {
      const retake = error instanceof SceneError && error.cause instanceof Retake ? error.cause : undefined;
      if (retake?.remedy.isFailure) failed ??= { error: error as SceneError, warnings };
      // A page that is the user's own cannot be put back to where the scene began.
      if (!retake || count === MOST_TAKES || isGuest(scene)) {
        for (const warning of failed?.warnings ?? warnings) options.warn(warning);
        throw options.signal.aborted ? error : (failed?.error ?? error);
      }
      options.note(`playing the scene again: ${retake.message}`);
      const { lastWrite } = error as SceneError;
      const isUndone = !retake.remedy.isSignedOut && (await options.reset?.());
      if (lastWrite && !isUndone)
        options.warn(
          `the scene was played again, since ${retake.remedy.reason ?? retake.message}. That repeats ${lastWrite}, so check the server's data, or reset it in a "before_each" hook.`,
        );
      const { change = (own: Scene): Scene => own } = retake.remedy;
      scene = scene.type === "reel" ? { ...scene, parts: scene.parts.map(change) } : change(scene);
      if (retake.remedy.warning) remedies.push(retake.remedy.warning);
    }
  }
}

/** Plays one scene within its time limit, and ends all that it started. */
async function playOnce<Result>(scene: Scene, options: CaptureOptions, play: Play<Result>): Promise<Result> {
  const { services, spool, warn, note, secrets } = options;
  const surfaces = scene.type === "reel" && !options.parts ? scene.parts : [scene];
  // Signing in has its own time limit, and its own failures.
  const sites = new Map<Scene, Partial<Site> | undefined>();
  for (const one of surfaces) sites.set(one, await options.siteOf?.(one));
  const deadline = new Deadline(scene);
  const signal = AbortSignal.any([options.signal, deadline.signal]);
  const recorder = new Recorder(spool, scene.record === "film" && wantsFilm(scene));
  const context = createContext({
    owner: services.owner,
    signal,
    warn,
    note,
    secrets,
    recorder,
    allow: (ms) => deadline.extend(ms),
    progress: () => deadline.renew(),
  });
  let explainer: Pick<Capturer, "explainFailure" | "lastWrite"> | undefined;
  let [current, command] = [undefined as Step | undefined, undefined as string | undefined];
  try {
    checkVariables(scene);
    secrets.learn(
      scene.steps
        .map((step) => (step.type === "type" ? step.text : step.type === "run" ? `${step.command}\n` : "\n"))
        .join(""),
    );
    if (secrets.isActive && !isCells(scene) && !needsBrowser(scene) && scene.type !== "reel") {
      const { patterns, literals, username } = scene.redact;
      if (patterns.length + literals.length > 0 || username)
        warn('text in this kind of scene cannot be found, and so is not redacted. Use "redact.regions".');
    }
    // Starting the browser, and perhaps fetching it, is not the scene's time.
    for (const one of surfaces)
      if (needsBrowser(one) && !isGuest(one)) await abortable(services.browsers.warm(one), options.signal);
    deadline.start();
    const onStep = (step: Step | undefined): void => {
      current = step;
      deadline.renew(step);
      if (step?.type === "exec" || step?.type === "run") command = `step ${step.number} (${step.type})`;
      if (step) options.onStep(step);
    };
    const watch = (own: typeof explainer): void => {
      explainer = own;
    };
    const open = (one: Scene, own: SceneContext): Promise<Capturer> =>
      openCapturer(one, own, { ...options, site: sites.get(one) });
    return await abortable(play(scene, context, { onStep, watch, open }), signal);
  } catch (error) {
    options.signal.throwIfAborted();
    context.recorder.stop();
    const isExplained = error instanceof Retake && !error.remedy.isFailure;
    const found = await bestEffort(5000, (!isExplained && explainer?.explainFailure?.()) || Promise.resolve(undefined));
    const message = messageOf(error instanceof TimedOut ? new TimedOut(scene, found?.hang) : error);
    throw Object.assign(new SceneError(tidy(message), current, found?.details, found?.picture), {
      cause: error,
      lastWrite: explainer?.lastWrite?.() ?? command,
    });
  } finally {
    deadline.end();
    const hasRun = command || surfaces.some(({ type }) => type === "terminal" || type === "screen");
    if (!scene.isReadOnly && (hasRun || explainer?.lastWrite?.())) options.onWrite?.();
    await context.close();
  }
}

export function checkVariables(scene: Scene): void {
  const [unset] = scene.unsetVariables;
  if (unset)
    throw new Error(
      `the environment variable ${unset} is not set, or is empty. Set it to the secret that the scene needs.`,
    );
}

export async function openCapturer(
  shown: Scene,
  context: SceneContext,
  { services, parts = [], site }: Pick<CaptureOptions, "services" | "parts"> & { site?: Partial<Site> },
): Promise<Capturer> {
  const scene = isCells(shown) ? shown : { ...shown, scale: shown.scale * shown.density, density: 1 };
  switch (scene.type) {
    case "reel":
      return (await import("../reel/reel.ts")).openReel(scene, parts, context);
    case "terminal":
      return (await import("@teasr/terminal")).TerminalCapturer.open(
        scene,
        context,
        services.typeface(scene, context.warn),
      );
    case "web":
      return (await import("@teasr/web")).WebCapturer.open(scene, { ...scene, ...site }, context, services.browsers);
    case "file":
      return (await import("@teasr/file")).openFile(scene, context, services.browsers);
    case "screen":
      return (await import("@teasr/screen")).ScreenCapturer.open(scene, context);
  }
}

/** Playwright's messages name its own calls, and end in a log of them. */
export function tidy(message: string): string {
  if (/Target (page, context or browser has been )?(closed|crashed)|Browser closed/i.test(message))
    return "the browser was killed, or crashed";
  return message.replace(/^\w+\.\w+: /, "").replace(/\nCall log:.*/s, "");
}
