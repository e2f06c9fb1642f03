import { needsBrowser, type ReelScene, type Scene, type Step } from "@teasr/config";
import { sleep } from "@teasr/system";
import type { Capturer, FailureDetails, SceneContext, Take } from "@teasr/take";
import { breathBefore, execute, maskPixels, Recorder, shownCount } from "@teasr/take";
import { isListening } from "../server/readiness.ts";
import { caughtUp, PartPlayer } from "./player.ts";

/** The real time given after the last input, for its effects to reach the other parts. */
const LAST_INPUT_MS = 1000;
const PASSIVE_STEPS: Step["type"][] = ["wait", "wait-for", "snapshot", "caption", "chapter", "zoom", "annotate"];

/** Each part's take, all on one clock, and the steps that are left for the reel once those are joined. */
export interface JointTake {
  takes: Take[];
  steps: Step[];
}

/** Plays a reel's steps on parts that are open at once. One performs each step, and the others keep up with it. */
export class JointPlayback {
  private readonly players: PartPlayer[] = [];
  private leader: PartPlayer | undefined;
  private readonly reelSteps: Step[] = [];
  /** The film time that `reelSteps` have reached. */
  private reelStepsUntil = 0;

  constructor(
    private readonly scene: ReelScene,
    private readonly context: SceneContext,
    private readonly open: (part: Scene, context: SceneContext) => Promise<Capturer>,
  ) {}

  async play(onStep: (step: Step | undefined) => void): Promise<JointTake> {
    await this.openAll();
    const breakdowns = this.players.flatMap(({ capturer }) => capturer.breakdown?.() ?? []);
    return Promise.race([this.perform(onStep), ...breakdowns]);
  }

  lastWrite(): string | undefined {
    return this.players.map(({ capturer }) => capturer.lastWrite?.()).find(Boolean);
  }

  /** What the part that was performing showed, for an error message. */
  async explainFailure(): Promise<FailureDetails> {
    const { leader } = this;
    const { picture, ...rest } = (await leader?.capturer.explainFailure?.()) ?? {};
    return {
      ...rest,
      picture: leader && picture && "png" in picture ? await maskPixels(picture, leader.scene) : picture,
    };
  }

  private async openAll(): Promise<void> {
    const { scene, context, players } = this;
    const beforeInput = (): Promise<void> => caughtUp(players, context.signal);
    // Checked before any part runs, so that the answer does not depend on how fast one of them starts a server.
    const areWaiting = await Promise.all(
      scene.parts.map(
        async (part) =>
          part.type === "web" && /^https?:/.test(part.url) && part.steps.length > 0 && !(await isListening(part.url)),
      ),
    );
    for (const [index, part] of scene.parts.entries()) {
      const own = { ...context, beforeInput, recorder: new Recorder(context.recorder.spool, true) };
      players.push(
        Object.assign(new PartPlayer(part, await this.open(part, own), own), { isWaiting: areWaiting[index] }),
      );
    }
  }

  private async perform(onStep: (step: Step | undefined) => void): Promise<JointTake> {
    const { scene, players } = this;
    const performAll = async (steps: Step[]): Promise<void> => {
      for (const [index, step] of steps.entries()) {
        onStep(step);
        await this.performOne(step, steps[index + 1]);
      }
      onStep(undefined);
    };
    // A terminal's set-up may make what a page shows.
    for (const player of players.toSorted((a, b) => Number(needsBrowser(a.scene)) - Number(needsBrowser(b.scene))))
      await this.start(player, onStep);
    const shown = scene.steps.slice(0, shownCount(scene.steps));
    await performAll(shown);
    const last = shown.at(-1);
    if (last && !PASSIVE_STEPS.includes(last.type))
      await this.pass({ ...last, hidden: false, playback: 1 }, LAST_INPUT_MS);
    for (const { director } of players) await director.windDown();
    await this.alignClocks();
    const takes: Take[] = [];
    for (const { director, context } of players) {
      takes.push(await director.take());
      context.recorder.stop();
    }
    const steps = [...this.reelSteps];
    await performAll(scene.steps.slice(shown.length));
    for (const { capturer } of players) {
      if (shown.length < scene.steps.length) await capturer.settle();
      await capturer.finish?.();
    }
    return { takes, steps };
  }

  private async start(player: PartPlayer, onStep: (step: Step | undefined) => void): Promise<void> {
    const { capturer, scene } = player;
    this.leader = player;
    await capturer.start(player.isWaiting ? "about:blank" : undefined);
    capturer.noteOutsideAction?.();
    for (const step of scene.steps.filter((own) => !own.in)) {
      onStep(step);
      await this.direct(player, step);
    }
    onStep(undefined);
    player.cutOpening();
  }

  private async performOne(step: Step, next: Step | undefined): Promise<void> {
    const { scene, context, players } = this;
    const leader = players.find((player) => player.scene.steps.some((own) => own.in && own.number === step.number));
    this.leader = leader ?? this.leader;
    // A pause is spent for real, since no part can tell what another has set in motion.
    if (step.type === "wait" && (!leader || step.idle_timeout === undefined)) await this.pass(step, step.duration);
    else if (leader) {
      const from = leader.now;
      await this.lead(
        step,
        () => this.direct(leader, step, next),
        () => leader.now - from,
        leader,
      );
    } else if (step.type === "exec") {
      const capturers = players.map(({ capturer }) => capturer);
      await this.lead(
        step,
        () => execute(step, scene, context, capturers),
        () => 0,
      );
    } else await this.deferToReel(step);
    if (!step.hidden) await this.alignClocks();
  }

  private async direct(player: PartPlayer, step: Step, next?: Step): Promise<void> {
    const { scene, director, capturer, isWaiting } = player;
    player.isWaiting = false;
    if (isWaiting && scene.type === "web" && step.type !== "goto")
      await director.accompany(step, async () => capturer.steps.goto?.({ ...step, type: "goto", url: scene.url }));
    await director.perform(step, next);
  }

  /** A caption or a snapshot applies to the joined picture, so it becomes a step of the reel at the same film time. */
  private async deferToReel(step: Step): Promise<void> {
    const { players, scene } = this;
    for (const { capturer } of step.type === "snapshot" ? players : []) {
      await capturer.settle();
      await capturer.look();
    }
    const breath = breathBefore(step, scene);
    if (breath) await this.pass(step, breath);
    await this.alignClocks();
    const at = Math.max(this.reelStepsUntil, ...players.map(({ filmTime }) => filmTime));
    this.reelSteps.push({
      type: "wait",
      duration: at - this.reelStepsUntil,
      number: step.number,
      source: step.source,
      hidden: false,
    });
    this.reelSteps.push(step);
    const held = step.type === "snapshot" && !step.hidden ? scene.timing.frameDuration : 0;
    this.reelStepsUntil = at + (scene.record === "film" ? held : 0);
    if (held) await this.pass(step, held);
  }

  private pass(step: Step, ms: number): Promise<void> {
    const start = performance.now();
    const isOver = (): boolean => performance.now() - start >= ms;
    const work = async (): Promise<void> => {
      while (!isOver()) await sleep(start + ms - performance.now(), this.context.signal);
    };
    return this.lead(step, work, () => Math.min(ms, performance.now() - start));
  }

  private async lead(step: Step, work: () => Promise<void>, elapsed: () => number, leader?: PartPlayer): Promise<void> {
    const lead = { elapsed, isOver: false };
    const following = this.players.filter((player) => player !== leader).map((player) => player.accompany(step, lead));
    const leading = work().finally(() => Object.assign(lead, { isOver: true }));
    await Promise.all([leading, ...following]);
  }

  /** Pauses each part that is a frame or more behind, until it is level with the one that is farthest on. */
  private async alignClocks(): Promise<void> {
    const [latest, frame] = [Math.max(...this.players.map(({ filmTime }) => filmTime)), 1000 / this.scene.timing.fps];
    for (const { capturer, filmTime, context } of this.players) {
      const frames = Math.floor((latest - filmTime) / frame + 1e-6);
      if (frames === 0 || !context.recorder.isFilming) continue;
      context.recorder.noteUnrepeatable("outside");
      await capturer.pause(frames * frame);
    }
  }
}
