import { createHash } from "node:crypto";
import { existsSync, mkdirSync } from "node:fs";
import { copyFile, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { FORESIGHT_MS } from "@teasr/compositor";
import { needsBrowser, type Output, type Scene, type Step } from "@teasr/config";
import {
  FrameRenderer,
  followsActions,
  keyOf,
  type PlannedFrame,
  planFrames,
  Renderer,
  withChanges,
} from "@teasr/render";
import { messageOf, sleep } from "@teasr/system";
import { editTake, isByChance, type Recorder, type Take, withFrameLabels } from "@teasr/take";
import type { Services } from "../run/services.ts";
import { type Attempt, Encoders, firstAttempt, fpsFor } from "./films.ts";
import { freshnessOf, readExisting } from "./freshness.ts";
import type { Job } from "./job.ts";

const FORMATS: Output["format"][] = ["gif", "webp", "avif", "mp4", "webm"];
const POINTING: Step["type"][] = ["click", "hover", "drag", "select", "upload"];
const [LEAST_REST_MS, MARGIN_MS] = [50, 120];

interface EarlyFilmsContext extends Pick<Job, "signal" | "warn"> {
  services: Services;
  force: boolean;
  note(text: string): void;
}

/** Whether the scene's first frames can be drawn before its take has ended. */
export function canStartEarly(scene: Scene): boolean {
  const { timing, steps, outputs, redact } = scene;
  const isLive = scene.type === "terminal" ? !scene.fitsRows : needsBrowser(scene) && scene.type !== "reel";
  const isRetimed = timing.length || timing.loopOffset || timing.loopsAreIdle || steps.some(({ playback }) => playback);
  const needsLength =
    scene.audio ||
    scene.voice ||
    steps.some(({ type }) => type === "chapter") ||
    outputs.some(({ format }) => format === "frames" || format === "html");
  const isPlain = scene.record === "film" && scene.clock === "controlled" && !scene.intro && !scene.isPart;
  // A session's cookies are secrets, which are known only once it has signed in.
  const isCovered = redact.regions.length + redact.selectors.length > 0 || (scene.type === "web" && scene.session);
  const isAnnotated = steps.some(({ type }) => type === "annotate");
  return isLive && isPlain && !isRetimed && !needsLength && !isCovered && !isAnnotated && filmsOf(scene).length > 0;
}

/**
 * Encodes a scene's films while it is captured, if their files are sure to be written. That is a guess at what the
 * finished take will show, so it is checked against that, frame by frame, and dropped if it was wrong.
 */
export class EarlyFilms {
  private readonly attempts: Attempt[];
  private readonly paths = new Map<Output, string>();
  private readonly drawn = { count: 0, until: 0, digest: createHash("sha1") };
  private readonly following: Promise<void>;
  private work: { frameRenderer: FrameRenderer; encoders: Encoders } | undefined;
  private isOver = false;
  private wake = (): void => {};

  constructor(
    private readonly scene: Scene,
    private readonly recorder: Recorder,
    private readonly context: EarlyFilmsContext,
  ) {
    this.attempts = filmsOf(scene).map(firstAttempt);
    // Encoding after the capture will meet the same error, and report it.
    this.following = this.follow().catch((error: unknown) => this.giveUp(messageOf(error)));
  }

  /** Adds the rest of the frames, and makes the films the job's drafts. False if they have to be made anew. */
  async finish(films: number, take: Take, job: Job, meanwhile: () => Promise<unknown>): Promise<boolean> {
    await this.stop();
    const { work, drawn } = this;
    if (!work) return false;
    const [plans, digest] = [planFrames(job.renderer, take, fpsFor(this.attempts, job)), createHash("sha1")];
    for (let count = 0; count < drawn.count; count++) {
      const { done, value } = plans.next();
      if (!done) digest.update(keyOf(value));
    }
    const isRight =
      digest.digest().equals(drawn.digest.digest()) &&
      JSON.stringify(job.renderer.largestIn(take)) === JSON.stringify(work.frameRenderer.largest) &&
      films === this.attempts.length;
    if (!isRight) {
      await this.giveUp("later steps changed earlier frames");
      return false;
    }
    this.context.note(`${drawn.count} frames were encoded during the capture`);
    await work.encoders.add(work.frameRenderer.render(plans), (time) => job.onProgress(time / take.duration));
    await Promise.all([work.encoders.finish(), meanwhile()]);
    this.work = undefined;
    job.renderer.painter.hasBrokenImage ||= work.frameRenderer.renderer.painter.hasBrokenImage;
    for (const [output, path] of this.paths) await copyFile(path, job.drafts.start(output.path));
    return true;
  }

  async close(): Promise<void> {
    // Ending the encoders first frees a frame that waits for one of them.
    this.isOver = true;
    await this.work?.encoders.abort();
    await this.stop();
    await this.work?.encoders.abort();
    this.work = undefined;
    for (const path of this.paths.values()) await rm(path, { force: true });
  }

  /** Encoding would make a terminal that is filmed in real time stutter. A page's clock just falls behind. */
  private get mustStop(): boolean {
    return this.isOver || (this.scene.type === "terminal" && this.recorder.unrepeatable.some(isByChance));
  }

  private stop(): Promise<void> {
    this.isOver = true;
    this.wake();
    return this.following;
  }

  private async giveUp(reason: string): Promise<void> {
    if (!this.work) return;
    this.context.note(`what was encoded during the capture is dropped: ${reason}`);
    await this.work.encoders.abort();
    this.work = undefined;
  }

  private async follow(): Promise<void> {
    const { scene, recorder, context } = this;
    const { services, signal, warn } = context;
    const typeface = await services.typeface(scene, warn);
    const renderer = await Renderer.open({ scene, take: recorder.take(), spool: recorder.spool, typeface, signal });
    if (!(await this.areAllStale(renderer))) return;
    for (let rest = 0; !this.isOver; ) {
      await Promise.race([
        sleep(Math.max(LEAST_REST_MS, rest), signal),
        new Promise<void>((wake) => (this.wake = wake)),
      ]);
      const raw = withFrameLabels(recorder.take(), scene);
      if (this.mustStop) return;
      if (!recorder.isFilming || raw.shots.length === 0) continue;
      const sofar = await withChanges({ ...raw, spans: [...(raw.spans ?? []), { at: raw.duration }] }, renderer);
      const start = performance.now();
      const take = editTake(sofar, scene.timing);
      const plans = this.settledFrames(renderer, take);
      // Each round goes over the whole take, and must stay a small part of the work.
      rest = (performance.now() - start) * 8;
      if (plans.length === 0) continue;
      this.work ??= await this.open(renderer, take);
      await this.work.encoders.add(this.work.frameRenderer.render(this.counted(plans)));
    }
  }

  private async areAllStale(renderer: Renderer): Promise<boolean> {
    // Captions are among the settings, and are known only from the take.
    const mayCompare = !this.scene.steps.some(({ type }) => type === "caption");
    const freshness = freshnessOf(renderer);
    for (const { output } of this.context.force ? [] : this.attempts) {
      if (!existsSync(output.path)) continue;
      if (!mayCompare || !(await freshness.hasOtherSettings(output, await readExisting(output)))) return false;
    }
    return true;
  }

  /** The files lie outside the project, where the scene might see them or a dev server reload for them. */
  private async open(renderer: Renderer, take: Take): Promise<NonNullable<EarlyFilms["work"]>> {
    const { services, signal, warn } = this.context;
    const frameRenderer = new FrameRenderer(renderer, renderer.largestIn(take));
    const encoders = new Encoders({ renderer, videoTool: services.videoTool, signal, warn });
    for (const { output } of this.attempts) {
      const folder = services.owner.tempPath("film");
      mkdirSync(folder);
      this.paths.set(output, join(folder, basename(output.path)));
    }
    this.work = { frameRenderer, encoders };
    await encoders.open(
      this.attempts,
      { ...frameRenderer.size, duration: 0 },
      (output) => this.paths.get(output) as string,
    );
    return this.work;
  }

  /** The frames that no step to come should change. The take's last span marks the present. */
  private settledFrames(renderer: Renderer, take: Take): PlannedFrame[] {
    const { steps, look } = this.scene;
    // The pointer shows from the start, once it is known that there is one.
    const willPoint = steps.some((step) => POINTING.includes(step.type) || (step.type === "type" && step.selector));
    if (look.pointer && willPoint && !take.cues.some(({ kind }) => kind === "move")) return [];
    const hasCamera = followsActions(this.scene) || steps.some(({ type }) => type === "zoom");
    const hasBlends = steps.some(({ transition }) => transition);
    // A step's transition is cued when the step has ended, and a line is framed once all of it has been typed.
    const isTyping = hasCamera && ["type", "run"].includes(take.spans?.at(-2)?.step?.type ?? "");
    const end = take.spans?.at(hasBlends || isTyping ? -2 : -1)?.at ?? 0;
    const plans: PlannedFrame[] = [];
    for (const plan of planFrames(renderer, take, fpsFor(this.attempts, { renderer }), this.drawn.until)) {
      if (plan.pose.time + plan.pose.duration > end - MARGIN_MS - (hasCamera ? FORESIGHT_MS : 0)) break;
      plans.push(plan);
    }
    return plans;
  }

  private *counted(plans: PlannedFrame[]): Generator<PlannedFrame> {
    const { drawn } = this;
    for (const plan of plans) {
      if (this.mustStop) return;
      drawn.digest.update(keyOf(plan));
      [drawn.count, drawn.until] = [drawn.count + 1, plan.pose.time + plan.pose.duration];
      yield plan;
    }
  }
}

function filmsOf({ outputs }: Scene): Output[] {
  return outputs.filter(({ film, format }) => film && FORMATS.includes(format));
}
