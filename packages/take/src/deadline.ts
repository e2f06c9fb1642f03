import { type Scene, type Step, scriptedTime } from "@teasr/config";
import { seconds } from "@teasr/system";

export class TimedOut extends Error {
  constructor({ timeout }: Scene, hang = 'If it needs longer, raise "scene_timeout".') {
    super(`timed out, ${seconds(timeout)} beyond the scene's own waits. ${hang}`);
  }
}

/** The scene's timeout, on top of the time that its own script may take. It measures standing still: progress renews it. */
export class Deadline {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private allowed: number;
  private startedAt = performance.now();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly scene: Scene) {
    this.allowed = this.timeFor(scene.steps) + ((scene.type === "screen" && scene.delay) || 0);
  }

  start(): void {
    this.startedAt = performance.now();
    this.check();
  }

  extend(ms: number): void {
    this.allowed += ms;
  }

  /** Leaves at least the whole timeout from now on, beyond the time of a `step` that begins. */
  renew(step?: Step): void {
    this.allowed = Math.max(this.allowed, performance.now() - this.startedAt + this.timeFor(step ? [step] : []));
  }

  end(): void {
    clearTimeout(this.timer);
    this.controller.abort(new Error("the scene has ended"));
  }

  private check(): void {
    const left = this.startedAt + this.allowed - performance.now();
    if (left > 0) this.timer = setTimeout(() => this.check(), Math.min(left, 60_000));
    else this.controller.abort(new TimedOut(this.scene));
  }

  private timeFor(steps: Step[]): number {
    const limits = steps.reduce((sum, step) => sum + (("timeout" in step && step.timeout) || 0), 0);
    return this.scene.timeout + scriptedTime(steps, this.scene.timing.frameDuration) + limits;
  }
}
