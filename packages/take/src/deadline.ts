import { type Scene, scriptedTime } from "@teasr/config";
import { seconds } from "@teasr/system";

export class TimedOut extends Error {
  constructor({ timeout }: Scene, hang = 'If it needs longer, raise "scene_timeout".') {
    super(`timed out, ${seconds(timeout)} beyond the scene's own waits. ${hang}`);
  }
}

/** The scene's timeout, on top of the time that its own script may take. */
export class Deadline {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private allowed: number;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly scene: Scene) {
    const limits = scene.steps.reduce((sum, step) => sum + (("timeout" in step && step.timeout) || 0), 0);
    const delay = (scene.type === "screen" && scene.delay) || 0;
    this.allowed = scene.timeout + scriptedTime(scene.steps, scene.timing.frameDuration) + limits + delay;
  }

  start(startedAt = performance.now()): void {
    const left = startedAt + this.allowed - performance.now();
    if (left > 0) this.timer = setTimeout(() => this.start(startedAt), Math.min(left, 60_000));
    else this.controller.abort(new TimedOut(this.scene));
  }

  extend(ms: number): void {
    this.allowed += ms;
  }

  end(): void {
    clearTimeout(this.timer);
    this.controller.abort(new Error("the scene has ended"));
  }
}
