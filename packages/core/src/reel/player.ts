import type { Scene, Step } from "@teasr/config";
import { sleep } from "@teasr/system";
import { type Capturer, Director, type SceneContext } from "@teasr/take";

const POLL_MS = 4;
/** A follower looks at the leader's clock at least this often. */
const MOST_FRAMES = 5;

/** How far the step that is under way has got, in scene time. */
export interface StepProgress {
  elapsed(): number;
  isOver: boolean;
}

/** One part of a reel that plays its parts together. */
export class PartPlayer {
  readonly director: Director;
  /** Whether it is a page that stays blank until its first step, since its server is yet to be started. */
  isWaiting = false;
  private lag = (): number => 0;
  private isPausing = false;

  constructor(
    readonly scene: Scene,
    readonly capturer: Capturer,
    readonly context: SceneContext,
  ) {
    this.director = new Director(scene, capturer, context);
  }

  get now(): number {
    return this.capturer.present?.() ?? this.context.recorder.now;
  }

  /** Where it is in the film, once hidden steps are cut and others played at their speed. */
  get filmTime(): number {
    const { now, stretches } = this.context.recorder;
    return stretches.reduce((time, { from, to, speed }) => time - (to - from) * (1 - 1 / speed), now);
  }

  get isBehind(): boolean {
    return this.isPausing || this.lag() >= this.frame;
  }

  private get frame(): number {
    return 1000 / this.scene.timing.fps;
  }

  /** Leaves all that it has done so far out of the film. */
  cutOpening(): void {
    const { now, stretches } = this.context.recorder;
    stretches.splice(0, stretches.length, ...(now > 0 ? [{ from: 0, to: now, speed: Number.POSITIVE_INFINITY }] : []));
  }

  /**
   * Lets time pass while another part performs a step. It moves in whole frames, so that a page's animations stay on
   * the frame grid.
   */
  accompany(step: Step, lead: StepProgress): Promise<void> {
    const from = this.now;
    this.lag = () => lead.elapsed() - (this.context.recorder.now - from) + 1e-6;
    return this.director.accompany(step, async () => {
      while (!lead.isOver || this.isBehind) {
        const frames = Math.min(MOST_FRAMES, Math.floor(this.lag() / this.frame));
        this.isPausing = frames > 0;
        // A lag of 0 would say that it follows no other part.
        this.capturer.noteOutsideAction?.(() => Math.max(1e-6, this.lag()));
        await (frames > 0 ? this.capturer.pause(frames * this.frame) : sleep(POLL_MS, this.context.signal));
        this.isPausing = false;
      }
      this.capturer.noteOutsideAction?.();
      this.lag = () => 0;
    });
  }
}

/** Resolves once no part is behind the one that is performing. */
export async function caughtUp(players: PartPlayer[], signal: AbortSignal): Promise<void> {
  while (players.some(({ isBehind }) => isBehind)) await sleep(POLL_MS, signal);
}
