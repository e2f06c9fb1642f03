import type { Screen } from "@teasr/cells";
import type { Cue } from "@teasr/compositor";
import { CAMERA_MS } from "@teasr/compositor";
import { isAction, isCells, type Scene, type Step, type StepOf, type Transition, wantsStill } from "@teasr/config";
import { intersect, isEmpty, scaleRect, wholeOf } from "@teasr/encoder/frame";
import { breathe } from "@teasr/system";
import { ActionLog } from "./actions.ts";
import { type Anchor, anchorInCells } from "./annotations.ts";
import { type Capturer, type SceneContext, type StillOptions, Unsupported } from "./capturer.ts";
import { execute } from "./execute.ts";
import type { Stored, Take } from "./take.ts";

const INPUT_STEPS: Step["type"][] = ["type", "key", "run"];
export const TRANSITION_MS = 440;
const WAITS: Step["type"][] = ["wait", "wait-for"];
const ONLOOKING: Step["type"][] = [...WAITS, "snapshot", "caption", "chapter", "zoom", "annotate"];
const [ARRIVAL_MS, DEPARTURE_MS] = [320, 160];

/** The one step loop. It drives any capturer, and owns what is the same for all: `hidden`, speed and snapshots. */
export class Director {
  private readonly snapshots = new Map<number, Stored>();
  private readonly slides: { picture: Stored; style?: Transition; step: number; at: number }[] = [];
  private caption: string | undefined;
  /** The last that a step asked for, until a slide takes it. */
  private transition: Transition | undefined;
  /** Whether the last action was another surface's. */
  private hasAccompanied = false;
  private lastSnapshot: Stored | undefined;
  private hasShown = false;
  private readonly actions: ActionLog | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly capturer: Capturer,
    private readonly context: SceneContext,
  ) {
    this.actions = scene.isGuided ? new ActionLog(scene, capturer, context, this.snapshots) : undefined;
  }

  async play(onStep: (step: Step | undefined) => void): Promise<Take> {
    const { steps } = this.scene;
    const { recorder } = this.context;
    const shown = shownCount(steps);
    const performAll = async (from: number, to: number): Promise<void> => {
      for (let index = from; index < to; index++) {
        onStep(steps[index]);
        await this.perform(steps[index] as Step, steps[index + 1]);
      }
      onStep(undefined);
    };

    await this.capturer.start();
    await performAll(0, shown);
    await this.windDown();
    const take = await this.take();
    recorder.stop();
    if (shown < steps.length) {
      await performAll(shown, steps.length);
      await this.capturer.settle();
    }
    await this.capturer.finish?.();
    return take;
  }

  /** Lets the last step play out, in view. */
  async windDown(): Promise<void> {
    await this.nextSpan();
    await this.reveal();
    await this.capturer.runOut?.();
    await this.capturer.settle();
  }

  /** Spends a step that another surface performs. When that reaches this one is up to the machine. */
  async accompany(step: Step, keepUp: () => Promise<void>): Promise<void> {
    const from = await this.begin(step, false);
    this.context.recorder.noteUnrepeatable("outside");
    this.hasAccompanied = true;
    await keepUp();
    this.noteSpeed(step, from);
  }

  async perform(step: Step, next?: Step): Promise<void> {
    const { recorder, note } = this.context;
    const from = await this.begin(step, true);
    if (!ONLOOKING.includes(step.type)) recorder.noteInput();
    // What another surface has set off may arrive before this wait, or in it.
    if (this.hasAccompanied && step.type.startsWith("wait")) recorder.noteUnrepeatable("outside");
    this.hasAccompanied &&= ONLOOKING.includes(step.type);
    this.transition = step.transition ?? this.transition;
    try {
      const { actions } = this;
      await (actions && isAction(step)
        ? actions.around(step, () => this.dispatch(step, next))
        : this.dispatch(step, next));
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      if (this.context.refusesSkips) throw new Error(`the step (${step.type}) cannot be taken: ${error.message}`);
      note(`step ${step.number} (${step.type}) is skipped: ${error.message}`);
    }
    this.noteSpeed(step, from);
    const isSteady = this.capturer.isSteady?.(step) ?? [...WAITS, "snapshot", "goto"].includes(step.type);
    if (isSteady && recorder.isFilming) recorder.noteStepEnd();
    if (step.transition && this.scene.record === "film") await this.blend(step, step.transition, from);
  }

  /** Returns the time at which the step begins. */
  private async begin(step: Step, isOwn: boolean): Promise<number> {
    const { recorder, signal } = this.context;
    await breathe(signal);
    await this.nextSpan(step);
    if (step.hidden) recorder.isHidden = true;
    else await this.reveal(isOwn ? step : undefined);
    return recorder.now;
  }

  private noteSpeed({ hidden, playback = 1 }: Step, from: number): void {
    const { recorder } = this.context;
    const speed = hidden ? Number.POSITIVE_INFINITY : playback;
    if (speed !== 1 && recorder.now > from) recorder.stretches.push({ from, to: recorder.now, speed });
  }

  /** The blend starts when the step takes effect, and the script goes on once it is over. */
  private async blend(step: Step, style: Transition, from: number): Promise<void> {
    const { recorder } = this.context;
    if (step.hidden) await this.reveal();
    const at = step.hidden ? recorder.now : ((step.type === "type" ? undefined : recorder.lastInputAt(from)) ?? from);
    recorder.cue({ kind: "transition", style }, TRANSITION_MS, at);
    if (recorder.isFilming) await this.capturer.pause(Math.max(0, at + TRANSITION_MS - recorder.now));
  }

  /** What has been captured so far. */
  async take(): Promise<Take> {
    const { scene, capturer } = this;
    const { recorder } = this.context;
    await capturer.look();
    await capturer.beforeSpanEnds?.();
    const own = scene.type === "terminal" || scene.type === "reel" ? undefined : this.lastSnapshot;
    const still = wantsStill(scene) ? (own ?? (await this.still({}))) : undefined;
    if (scene.type === "terminal" && scene.command) this.actions?.noteCommand(scene.command);
    if (scene.type === "terminal" && scene.command && scene.steps.length === 0) await this.actions?.keepOutput(0);
    await this.nextSpan();
    const take = { ...recorder.take(), ...(scene.record === "snapshots" && this.slideshow()) };
    const { theme, hasReadTheme, endings } = capturer;
    return { ...take, still, snapshots: this.snapshots, theme, hasReadTheme, endings };
  }

  private async nextSpan(step?: Step, endsOnSnapshot = false): Promise<void> {
    await this.capturer.beforeSpanEnds?.();
    this.context.recorder.nextSpan({ isSettled: this.capturer.isSettled?.() ?? true, endsOnSnapshot }, step);
  }

  private slideshow(): Take {
    const { frameDuration } = this.scene.timing;
    const shots = this.slides.map(({ picture }, index) => ({ at: index * frameDuration, picture, endsStep: true }));
    const cues = this.slides.flatMap(({ picture, style }, index): Cue[] => {
      const [at, text = ""] = [index * frameDuration, picture.labels.caption];
      return [
        ...(text === (this.slides[index - 1]?.picture.labels.caption ?? "")
          ? []
          : [{ kind: "caption", text, at, until: at } as const]),
        ...(style
          ? [{ kind: "transition", style, at, until: at + Math.min(TRANSITION_MS, frameDuration) } as const]
          : []),
      ];
    });
    // A note goes with the next slide. A reel's parts have no place among its slides, so theirs go by time.
    const { notes: all } = this.context.recorder;
    const notes = all.map((note) => {
      const index = this.slides.findIndex(({ step, at }) => (note.parts ? at >= note.at : step > note.step));
      return { ...note, at: (index < 0 ? shots.length : index) * frameDuration, until: undefined };
    });
    return { shots, cues, notes, stretches: [], duration: shots.length * frameDuration, unrepeatable: [] };
  }

  private async still(options: StillOptions): Promise<Stored> {
    const { spool, span, annotations } = this.context.recorder;
    const picture = annotations.on(await this.capturer.still(options));
    const stored = spool.store({ ...picture, labels: { ...picture.labels, caption: this.caption } });
    const whole = scaleRect(wholeOf(stored), stored.kind === "cells" ? 1 : 1 / (this.scene.scale * this.scene.density));
    for (const { id, box } of stored.labels.annotations ?? [])
      if (!box || isEmpty(intersect(box, whole)))
        this.context.warn(
          `the target of step ${id} (annotate) does not show in a still, so it is not marked there. Enlarge the picture, or clear the marks first with an "annotate" step that has no target.`,
        );
    return { ...stored, span };
  }

  /** Starts filming, if it had stopped. */
  private async reveal(step?: Step): Promise<void> {
    const { recorder } = this.context;
    if (this.hasShown && !recorder.isHidden) return;
    await this.capturer.beforeReveal?.();
    if (recorder.isHidden) recorder.noteInput();
    recorder.isHidden = false;
    await this.capturer.look();
    // Without this, the first frame would already have the first key in it.
    if (!this.hasShown && step && INPUT_STEPS.includes(step.type))
      await this.capturer.pause(this.scene.timing.frameDuration);
    this.hasShown = true;
  }

  private async dispatch(step: Step, next: Step | undefined): Promise<void> {
    if (step.type === "snapshot") return this.snapshot(step);
    if (step.type === "exec") return execute(step, this.scene, this.context, [this.capturer]);
    if (step.type === "zoom") return this.zoom(step);
    if (step.type === "annotate") return this.annotate(step);
    if (step.type === "caption" || step.type === "chapter") return this.tell(step);
    const handler = this.capturer.steps[step.type] as ((step: Step, next?: Step) => Promise<void>) | undefined;
    if (!handler) throw new Unsupported(`a ${this.scene.type} scene like this one cannot perform it`);
    await handler(step, next);
  }

  private async tell(step: StepOf<"caption" | "chapter">): Promise<void> {
    const [{ recorder }, { scene }] = [this.context, this];
    const isJoint = step.in || (scene.type === "reel" && scene.isTogether);
    const breath = this.caption !== undefined && !isJoint && breathBefore(step, scene);
    if (breath) await this.capturer.pause(breath);
    if (step.type === "chapter") {
      if (!step.hidden)
        recorder.notes.push({ kind: "chapter", at: recorder.now, step: step.number, title: step.title });
      return;
    }
    const { number, text, say } = step;
    this.caption = text || (say ? "" : undefined);
    recorder.direct({ kind: "caption", text });
    recorder.notes.push({ kind: "caption", at: recorder.now, step: number, text, say, isHidden: step.hidden });
  }

  private async snapshot(step: StepOf<"snapshot">): Promise<void> {
    const { number, hidden } = step;
    const { capturer, scene } = this;
    await capturer.settle();
    await capturer.look();
    await capturer.beforeSpanEnds?.();
    this.lastSnapshot = await this.still(step);
    await this.nextSpan(step, !hidden);
    if (scene.outputs.some(({ snapshot }) => snapshot === number)) this.snapshots.set(number, this.lastSnapshot);
    if (hidden) return;
    this.slides.push({
      picture: this.lastSnapshot,
      style: this.transition,
      step: number,
      at: this.context.recorder.now,
    });
    this.transition = undefined;
    if (scene.record === "film") await capturer.pause(scene.timing.frameDuration);
  }

  private async zoom({ selector, region, factor }: StepOf<"zoom">): Promise<void> {
    const { capturer, context } = this;
    if (selector && !capturer.locate) throw new Unsupported('this scene has no selectors; use "region"');
    const box = selector || region ? ((await capturer.locate?.({ selector, region })) ?? region) : undefined;
    context.recorder.direct({ kind: "zoom", box, factor }, CAMERA_MS);
    if (context.recorder.isFilming) await capturer.pause(CAMERA_MS);
  }

  private async annotate(step: StepOf<"annotate">): Promise<void> {
    const { capturer } = this;
    const { recorder } = this.context;
    const hasTarget = step.selector || step.text || step.region;
    if (!hasTarget && recorder.annotations.isEmpty) return;
    if (hasTarget) recorder.annotations.add(step, await this.anchorOf(step));
    const ms = hasTarget ? ARRIVAL_MS : DEPARTURE_MS;
    recorder.cue({ kind: "annotate", id: hasTarget ? step.number : undefined }, ms);
    await capturer.look();
    if (recorder.isFilming) await capturer.pause(ms);
    if (hasTarget) return;
    recorder.annotations.clear();
    await capturer.look();
  }

  private async anchorOf(step: StepOf<"annotate">): Promise<Anchor> {
    const { capturer, scene } = this;
    if (capturer.track) {
      await capturer.track(step);
      return ({ places }) => places?.get(step.number);
    }
    if (!isCells(scene) && step.region) return () => step.region;
    if (!isCells(scene)) throw new Error('this scene has only pixels, in which nothing can be found. Use "region".');
    await capturer.settle();
    return anchorInCells(((await capturer.still({})) as { screen: Screen }).screen, step);
  }
}

/** Hidden steps at the end are clean-up. Hidden waits there, and a script that is all hidden, lead to the picture. */
export function shownCount(steps: Step[]): number {
  const lastVisible = steps.findLastIndex((step) => !step.hidden || step.transition);
  const cleanUp =
    lastVisible < 0 ? -1 : steps.findIndex((step, index) => index > lastVisible && !WAITS.includes(step.type));
  return cleanUp < 0 ? steps.length : cleanUp;
}

/**
 * Under a voice, the time between a caption's last step and the next caption. The film is held there, on what that step has
 * left. A chapter and its first caption begin together.
 */
export function breathBefore(step: Step, { voice, timing, steps }: Scene): number {
  const isOpening =
    step.type === "chapter" || (step.type === "caption" && steps[steps.indexOf(step) - 1]?.type !== "chapter");
  return voice && isOpening && !step.hidden ? 2000 / timing.fps : 0;
}
