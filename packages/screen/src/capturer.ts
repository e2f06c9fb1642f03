import { glide, glideTime, type Point } from "@teasr/compositor";
import type { Chord, ScreenScene, StepOf } from "@teasr/config";
import { seconds } from "@teasr/system";
import type { Picture } from "@teasr/take";
import {
  type Capturer,
  charactersOf,
  chordCue,
  gapAfter,
  keyStep,
  type SceneContext,
  type StepHandlers,
  UNMODIFIED,
  Unsupported,
} from "@teasr/take";
import { type Display, openDisplay } from "./display.ts";
import { Filmer } from "./filmer.ts";
import { launch } from "./launch.ts";
import type { XInput } from "./x-input.ts";

export class ScreenCapturer implements Capturer {
  readonly steps: StepHandlers;
  private filmer!: Filmer;
  private pointer: Point | undefined;
  private hasActed = false;

  static async open(scene: ScreenScene, context: SceneContext): Promise<ScreenCapturer> {
    return new ScreenCapturer(scene, await openDisplay(scene, context), context);
  }

  private constructor(
    private readonly scene: ScreenScene,
    private readonly display: Display,
    private readonly context: SceneContext,
  ) {
    const { recorder } = context;
    this.steps = {
      type: async ({ text, speed }, next) => {
        const characters = charactersOf(text);
        for (const [index, character] of characters.entries()) {
          for (const key of character) await this.input().press({ ...UNMODIFIED, key });
          // Whether the field is a password's cannot be seen here, so typing is never spelled out.
          recorder.cue({ kind: "key", isShortcut: false });
          await this.pause(gapAfter(index, characters.length, speed, next));
        }
      },
      key: keyStep(scene, (chord, duration) => this.press(chord, duration)),
      hover: async (step) => void (await this.hover(step)),
      click: (step) => this.click(step),
      drag: (step) => this.drag(step),
      scroll: (step) => this.scroll(step),
      wait: async ({ duration, idle_timeout }) => {
        this.hasActed = false;
        await this.filmer.film(duration, idle_timeout);
      },
      "wait-for": async ({ idle, timeout }) => {
        if (idle === undefined) throw new Unsupported('a screen can only wait for "idle"');
        if (!(await this.filmer.film(timeout + idle, idle)))
          throw new Error(`the screen was never still for ${seconds(idle)} within ${seconds(timeout)}`);
      },
    };
  }

  async start(): Promise<void> {
    const { scene, display, context } = this;
    if (!display.own && !scene.window && !scene.region)
      context.warn('the whole display is captured, and may show private things. Set "window" or "region".');
    this.filmer = new Filmer(scene, display, await launch(scene, display, context), context);
    await this.filmer.check();
  }

  async pause(ms: number): Promise<void> {
    await this.filmer.film(ms);
  }

  async settle(): Promise<void> {
    if (this.hasActed) await this.filmer.film(2000, 300);
    this.hasActed = false;
  }

  isSettled(): boolean {
    return false;
  }

  async look(): Promise<void> {
    if (this.context.recorder.isFilming) this.context.recorder.show(await this.filmer.picture());
  }

  still(): Promise<Picture> {
    return this.filmer.picture();
  }

  private input(): XInput {
    if (!this.display.own)
      throw new Unsupported('teasr does not type or click on your own desktop; set "virtual = true"');
    this.hasActed = true;
    return this.display.own.input;
  }

  private async press(chord: Chord, duration: number): Promise<void> {
    await this.input().press(chord);
    this.context.recorder.cue(chordCue(chord));
    await this.pause(duration);
  }

  private async hover({ x, y, zoom }: Partial<Point> & { zoom?: number }): Promise<Point> {
    const input = this.input();
    if (x === undefined || y === undefined) throw new Unsupported('a screen has no selectors or text; use "x" and "y"');
    const [from, to] = [this.pointer ?? this.filmer.middle(), { x, y }];
    const duration = glideTime(from, to);
    const steps = Math.max(1, Math.round(duration / 40));
    this.context.recorder.cue({ kind: "move", from, to }, duration);
    for (let step = 1; step <= steps; step++) {
      await this.pause(duration / steps);
      input.move(this.filmer.onDisplay(glide(from, to, step / steps)));
    }
    this.pointer = to;
    this.context.recorder.cue({ kind: "focus", point: to, factor: zoom });
    return to;
  }

  private async click(step: StepOf<"click">): Promise<void> {
    const point = await this.hover(step);
    const button = { left: 1, middle: 2, right: 3 }[step.button];
    this.context.recorder.cue({ kind: "click", point }, 60);
    for (let click = 0; click < step.count; click++) {
      this.input().button(button, true);
      await this.pause(60);
      this.input().button(button, false);
    }
    await this.pause(this.scene.timing.frameDuration);
  }

  private async drag({ from, to }: StepOf<"drag">): Promise<void> {
    if (typeof from === "string" || typeof to === "string")
      throw new Unsupported("a screen has no selectors; use { x, y }");
    this.context.recorder.cue({ kind: "click", point: await this.hover(from) }, 60);
    this.input().button(1, true);
    await this.hover(to);
    this.input().button(1, false);
    await this.pause(this.scene.timing.frameDuration);
  }

  private async scroll({ x, y, duration = 400 }: StepOf<"scroll">): Promise<void> {
    // One click of a wheel moves about this many pixels.
    const clicks = (distance: number, back: number): number[] =>
      Array<number>(Math.ceil(Math.abs(distance) / 50)).fill(distance < 0 ? back : back + 1);
    const buttons = [...clicks(y, 4), ...clicks(x, 6)];
    this.input().move(this.filmer.onDisplay(this.pointer ?? this.filmer.middle()));
    this.context.recorder.cue({ kind: "scroll" }, duration);
    for (const button of buttons) {
      for (const isDown of [true, false]) this.input().button(button, isDown);
      await this.pause(duration / buttons.length);
    }
  }
}
