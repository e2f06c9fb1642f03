import type { TerminalScene } from "@teasr/config";
import type { SceneContext } from "@teasr/take";
import type { Activity } from "./activity.ts";
import type { TerminalClock } from "./clock.ts";
import type { Sampler } from "./sampler.ts";
import type { Session } from "./shell/session.ts";

// These hand work to a daemon or another machine, where teasr cannot see it go on.
const SERVICE_CLIENTS =
  /(^|[\s;&|(`/])(docker(-compose)?|podman(-compose)?|nerdctl|kubectl|k3d|kind|minikube|helm|oc|systemctl|systemd-run|service|launchctl|brew\s+services|supervisorctl|pm2|curl|wget|https?|xh|grpcurl|nc|ssh|psql|mysql|mongosh|redis-cli|aws|gcloud|az|gh|terraform|vagrant|flyctl|fly|heroku|nomad|consul|vault|tmux|screen|at)($|[\s;&|)`])/;

/** Decides which pauses cost real time. */
export class Pacer {
  /** How much of the script's waits took no real time. */
  skipped = 0;
  /** Whether the script has more input for the terminal. */
  isInputAhead = false;

  private hasCalledService = false;
  /** How far the film has run past the script while it showed a program's answer to the last input. */
  private overrun = 0;

  constructor(
    private readonly parts: {
      scene: TerminalScene;
      session: Session;
      clock: TerminalClock;
      sampler: Sampler;
      activity: Activity;
    },
    private readonly context: SceneContext,
  ) {}

  noteCommand(line: string): void {
    this.hasCalledService ||= SERVICE_CLIENTS.test(line);
  }

  /** Lets the rest of an input's `duration` pass, of which its answer has `spent` some, or more than all. */
  async afterInput(duration: number, spent: number): Promise<void> {
    this.overrun = this.parts.clock.wasAnswerFilmed ? Math.max(0, spent - duration) : 0;
    await this.gap(duration - spent);
  }

  /** To be called by a step that waits for something, since a pause after that counts from its end. */
  catchUp(): void {
    this.overrun = 0;
  }

  /** The time between keys. Unlike a `wait`, it is never there to let unseen work finish, so it is freely skipped. */
  async gap(ms: number): Promise<void> {
    // In a live terminal someone waits for each answer, and the time between keys is only the film's.
    if (this.parts.scene.isLive) this.context.recorder.now += Math.max(0, ms);
    else await this.pass(ms, this.parts.scene.clock === "controlled");
  }

  /** A pause in the script, which counts from the input before it. With `quiet`, it ends once the screen has been still for that long. */
  async wait(ms: number, quiet?: number): Promise<void> {
    const mayHideWork = this.context.recorder.isHidden || (this.hasCalledService && this.isInputAhead);
    const passed = mayHideWork ? 0 : Math.min(ms, this.overrun);
    this.overrun -= passed;
    const skipped = await this.pass(
      ms - passed,
      this.parts.scene.clock === "controlled" && !this.parts.scene.isLive && !mayHideWork,
      quiet,
    );
    this.skipped += skipped;
  }

  /** Returns how much of the time was skipped. */
  private async pass(ms: number, maySkip: boolean, quiet = Number.POSITIVE_INFINITY): Promise<number> {
    if (ms <= 0) return 0;
    const { clock, sampler, activity } = this.parts;
    const { recorder } = this.context;
    const [start, startedAt] = [recorder.now, performance.now()];
    const canSkip = (): boolean => maySkip && activity.isStill();
    const quietFor = (): number => Math.min(activity.quietFor(), performance.now() - startedAt);
    const { outputs } = this.parts.session;
    let skips = canSkip();
    if (!skips) {
      await clock.film(() => {
        skips = canSkip();
        return skips || quietFor() >= quiet;
      }, ms);
    }
    // Where nothing happened, the timer's lateness must not enter the film.
    if (!skips && this.parts.session.outputs === outputs) recorder.now = start + Math.min(ms, quiet);
    sampler.sample();
    const skipped = skips ? Math.min(start + ms - recorder.now, quiet) : 0;
    recorder.now += skipped;
    return skipped;
  }
}
