import { isCells, needsBrowser, type Scene, type Step, wantsFilm } from "@teasr/config";
import { abortable, messageOf, within } from "@teasr/system";
import type { Capturer, Picture, SceneContext, Spool, Take } from "@teasr/take";
import { createContext, Deadline, Director, Recorder } from "@teasr/take";
import type { Renderer } from "../render/renderer.ts";
import type { Services } from "./services.ts";

export interface CaptureOptions extends Pick<SceneContext, "warn" | "note" | "signal" | "secrets"> {
  services: Services;
  spool: Spool;
  /** Of a reel. */
  parts?: Renderer[];
  onStep(step: Step): void;
}

/** A scene's failure, with where in the script it happened and what the surface showed. */
export class SceneError extends Error {
  constructor(
    message: string,
    readonly step: Step | undefined,
    readonly details: string | undefined,
    readonly picture: Picture | undefined,
  ) {
    super(message);
  }
}

/** Plays one scene within its time limit, and ends all that it started. */
export async function captureScene(scene: Scene, options: CaptureOptions): Promise<Take> {
  const { services, spool, warn, note, secrets } = options;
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
  });
  let capturer: Capturer | undefined;
  let current: Step | undefined;
  try {
    const [unset] = scene.unsetVariables;
    if (unset)
      throw new Error(
        `the environment variable ${unset} is not set, or is empty. Set it to the secret that the scene needs.`,
      );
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
    if (needsBrowser(scene)) await abortable(services.browsers.get(), options.signal);
    deadline.start();
    capturer = await abortable(
      openCapturer(isCells(scene) ? scene : { ...scene, scale: scene.scale * scene.density }, context, options),
      signal,
    );
    const onStep = (step: Step | undefined): void => {
      current = step;
      if (step) options.onStep(step);
    };
    return await abortable(new Director(scene, capturer, context).play(onStep), signal);
  } catch (error) {
    options.signal.throwIfAborted();
    context.recorder.stop();
    const evidence = await within(5000, capturer?.evidence?.() ?? Promise.resolve(undefined));
    throw new SceneError(tidy(messageOf(error)), current, evidence?.details, evidence?.picture);
  } finally {
    deadline.end();
    await context.close();
  }
}

async function openCapturer(
  scene: Scene,
  context: SceneContext,
  { services, parts = [] }: CaptureOptions,
): Promise<Capturer> {
  switch (scene.type) {
    case "reel":
      return (await import("../reel.ts")).openReel(scene, parts, context);
    case "terminal":
      return (await import("@teasr/terminal")).TerminalCapturer.open(
        scene,
        context,
        services.typeface(scene, context.warn),
      );
    case "web":
      return (await import("@teasr/web")).WebCapturer.open(scene, scene, context, services.browsers);
    case "file":
      return (await import("@teasr/file")).openFile(scene, context, services.browsers);
    case "screen":
      return (await import("@teasr/screen")).ScreenCapturer.open(scene, context);
  }
}

/** Playwright's messages name its own calls, and end in a log of them. */
function tidy(message: string): string {
  if (/Target (page, context or browser has been )?(closed|crashed)|Browser closed/i.test(message))
    return "the browser was killed, or crashed";
  return message.replace(/^\w+\.\w+: /, "").replace(/\nCall log:.*/s, "");
}
