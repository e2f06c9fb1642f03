import { findText, isBlank, type Line, SCROLLBACK, screenText, type Typeface } from "@teasr/cells";
import type { Step, StepOf, TerminalScene } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import type { Family } from "@teasr/system";
import { readsKeys, seconds, withLog } from "@teasr/system";
import type { Capturer, FailureDetails, Picture, SceneContext, StepHandlers } from "@teasr/take";
import { maskScreen } from "@teasr/take";
import { Keyboard } from "./keyboard.ts";
import { TerminalMouse } from "./mouse.ts";
import { followsScript, startTerminal, type TerminalParts } from "./parts.ts";
import { KEYS_ADVICE, runCommand } from "./run.ts";
import { hasPrompts, STEADY_MS, takeoverTest, waitFor } from "./waits.ts";

const UNAWAITED_MS = 10_000;
const FIRST_OUTPUT_MS = 2000;
const INPUT_STEPS: Step["type"][] = ["type", "key", "run", "click", "drag", "exec"];

export class TerminalCapturer implements Capturer {
  readonly steps: StepHandlers;
  readonly keyboard: Keyboard;
  private hasBeenSeen = false;

  static async open(
    scene: TerminalScene,
    context: SceneContext,
    typeface: Promise<Typeface>,
  ): Promise<TerminalCapturer> {
    return new TerminalCapturer(await startTerminal(scene, context, typeface));
  }

  private constructor(readonly parts: TerminalParts) {
    const { scene, session, pace, context } = parts;
    const keyboard = new Keyboard(parts);
    const mouse = new TerminalMouse(parts, keyboard);
    this.keyboard = keyboard;
    const lastInput = scene.steps.findLast(({ type }) => INPUT_STEPS.includes(type))?.number ?? 0;
    const beforeWait = (step: Step): void => {
      keyboard.unawaited = undefined;
      pace.isInputAhead = step.number < lastInput;
    };
    this.steps = {
      type: (step, next) => keyboard.type(step, next),
      key: (step, next) => keyboard.key(step, next),
      run: (step) => runCommand(parts, keyboard, step),
      click: (step) => mouse.click(step),
      hover: async (step) => void (await mouse.hover(step)),
      drag: (step) => mouse.drag(step),
      scroll: (step) => mouse.scroll(step),
      wait: (step) => {
        beforeWait(step);
        return pace.wait(step.duration, step.idle_timeout);
      },
      "wait-for": (step) => {
        beforeWait(step);
        pace.catchUp();
        return waitFor(parts, step);
      },
      resize: async ({ cols, rows }) => {
        const { terminal } = session.emulator;
        const spent = await keyboard.answer(() => session.resize(cols ?? terminal.cols, rows ?? terminal.rows), 100);
        parts.sampler.sample();
        await pace.afterInput(scene.timing.frameDuration, spent);
      },
    };
    let { prompts } = session;
    session.listeners.add(() => {
      if (session.prompts === prompts) return;
      prompts = session.prompts;
      const { lastCommand, isJudged } = keyboard;
      if (session.status === 127 && lastCommand && !isJudged)
        context.warn(`\`${lastCommand}\` ended with status 127: command not found`);
    });
  }

  get hasReadTheme(): boolean {
    return this.parts.session.emulator.palette.wasAsked;
  }

  async start(): Promise<void> {
    const { scene, session, clock, activity, context } = this.parts;
    const { recorder } = context;
    const hasExited = (): boolean => session.exitStatus !== undefined;
    recorder.isHidden = true;
    if (hasPrompts(this.parts)) {
      await clock.until(() => activity.isShellDone(), Number.POSITIVE_INFINITY);
      if (hasExited()) throw new Error(`the shell exited at once, with status ${session.exitStatus}`);
    } else await clock.until(() => session.state !== "starting" || hasExited(), Number.POSITIVE_INFINITY);
    if (session.state === "starting") throw new Error(`"setup" failed with status ${session.exitStatus}`);

    const hasSpoken = (): boolean => hasExited() || (session.outputs > 0 && activity.isResting(100));
    if (scene.command === undefined) {
      if (!hasPrompts(this.parts)) await clock.until(hasSpoken, FIRST_OUTPUT_MS);
      for (const command of scene.setup) {
        await runCommand(this.parts, this.keyboard, { command, speed: 0, exit_code: 0, isSetup: true }).catch(
          (error: Error) => {
            throw Object.assign(error, { message: `in "setup", ${error.message}` });
          },
        );
      }
      session.clearAbovePrompt();
    } else for (const line of [...scene.setup, scene.command]) this.parts.pace.noteCommand(line);
    recorder.now = 0;
    recorder.isHidden = false;
    if (scene.command === undefined) return;
    if (scene.steps[0]?.hidden) recorder.isHidden = true;
    const hasTakenOver = takeoverTest(this.parts);
    const hasSteps = scene.steps.length > 0 || scene.isLive;
    const isReady = hasSteps
      ? hasSpoken
      : (): boolean => hasExited() || (session.emulator.isFullScreen && hasTakenOver());
    await this.openCommand(isReady, hasSteps ? FIRST_OUTPUT_MS : Number.POSITIVE_INFINITY);
    if (recorder.isHidden) recorder.now = 0;
  }

  /** The film opens on the program's first picture, and not on the empty screen while it loads. */
  private async openCommand(isReady: () => boolean, limit: number): Promise<void> {
    const { session, clock, activity, sampler, context } = this.parts;
    const { recorder } = context;
    const { isHidden } = recorder;
    const hasDrawn = (): boolean =>
      session.exitStatus !== undefined || this.parts.screen().lines.some((line) => !isBlank(line));
    recorder.isHidden = true;
    // A program that is still loading on a busy machine gets longer than one that waits in silence.
    if (!(await clock.until(hasDrawn, FIRST_OUTPUT_MS)))
      await clock.until(() => hasDrawn() || activity.isResting(0), UNAWAITED_MS);
    recorder.isHidden = isHidden;
    sampler.hold();
    sampler.sample();
    const spent = await (followsScript(this.parts) ? clock.answer(true) : clock.fold(isReady, 250));
    if (spent === 0 && limit < Number.POSITIVE_INFINITY) return;
    const [at, { outputs }] = [recorder.now, session];
    await clock.film(isReady, Math.max(0, limit - spent));
    if (session.outputs === outputs && session.exitStatus === undefined) recorder.now = at;
  }

  pause(ms: number): Promise<void> {
    return this.parts.pace.gap(ms);
  }

  present(): number {
    const { sampler, context } = this.parts;
    // What is held back may yet be folded into one frame.
    const anchor = sampler.isHolding ? undefined : sampler.anchor;
    return anchor ? anchor.scene + performance.now() - anchor.real : context.recorder.now;
  }

  async settle(): Promise<void> {
    const { session, clock, activity } = this.parts;
    const isDone = (): boolean => activity.isShellDone() || (clock.hasRested && activity.isStill());
    if (this.keyboard.unawaited !== undefined) {
      const hasTakenOver = takeoverTest(this.parts);
      await clock.unfilmed(() => isDone() || hasTakenOver(), UNAWAITED_MS);
      this.keyboard.unawaited = undefined;
    } else await clock.unfilmed(() => isDone() || (!session.emulator.isMidUpdate && activity.isResting(100)), 500);
  }

  async beforeReveal(): Promise<void> {
    const { scene, session, context } = this.parts;
    if (context.recorder.isHidden) await this.settle();
    const firstInput = scene.steps.find(({ type, hidden }) => !hidden && INPUT_STEPS.includes(type));
    const typesNext = firstInput?.type === "type" || firstInput?.type === "run";
    if (scene.autoClear && !this.hasBeenSeen && context.recorder.isHidden && typesNext && session.isAtPrompt)
      session.clearAbovePrompt();
    this.hasBeenSeen = true;
  }

  async afterExec(family: Family): Promise<void> {
    this.parts.activity.families.push(family);
    this.parts.activity.forget();
    this.parts.pace.catchUp();
  }

  async locate({ selector = "", region }: Pick<StepOf<"zoom">, "selector" | "region">): Promise<Rect> {
    if (region) return this.parts.boxOf({ ...region, x: region.x - 1, y: region.y - 1 });
    const found = findText(this.parts.screen(), selector);
    if (!found) throw new Error(`the text "${selector}" is not on the screen`);
    return this.parts.boxOf({ ...found, height: 1 });
  }

  isSteady({ type }: Step): boolean {
    const { session, clock, sampler } = this.parts;
    const isIdle = session.isAtPrompt && !this.keyboard.unawaited;
    // Straight after a key, what a program shows depends on how quick it was.
    const isSteady =
      isIdle ||
      (type !== "type" && (type !== "key" || !this.keyboard.unawaited) && clock.stillFor >= STEADY_MS) ||
      (type === "wait-for" && clock.hasRested);
    if (isSteady) sampler.sample();
    return isSteady;
  }

  isSettled(): boolean {
    const { session } = this.parts;
    return session.isAtPrompt || session.exitStatus !== undefined;
  }

  async beforeSpanEnds(): Promise<void> {
    // A program's last words may have come since the last picture.
    if (this.isSettled() && (this.hasBeenSeen || this.parts.scene.command !== undefined)) this.parts.sampler.sample();
  }

  async look(): Promise<void> {
    this.parts.sampler.sample();
  }

  promptColumn(): number {
    const { session } = this.parts;
    return session.isAtPrompt ? session.promptColumn : 0;
  }

  async view(): Promise<Picture> {
    return { screen: this.parts.screen() };
  }

  async still({ full }: { full?: boolean }): Promise<Picture> {
    const { scene, session } = this.parts;
    const grownRows = scene.maxRows > scene.rows ? scene.maxRows : 0;
    const screen = this.parts.screen(full ? SCROLLBACK + session.emulator.terminal.rows : grownRows);
    // A command that ends with a line break leaves an empty last row, which is no reason to grow.
    const isSpare =
      session.exitStatus !== undefined &&
      screen.lines.length > session.emulator.terminal.rows &&
      isBlank(screen.lines.at(-1) as Line);
    return { screen: isSpare ? { ...screen, lines: screen.lines.slice(0, -1) } : screen };
  }

  async finish(): Promise<void> {
    const { scene, session, context } = this.parts;
    context.secrets.learnFromOutput("", true);
    const status = session.exitStatus;
    if (!status) return;
    if (scene.command === undefined) return context.warn(`the shell exited with status ${status}`);
    if (status === 126 || status === 127) {
      throw new Error(
        `\`${scene.command}\` ended with status ${status}. ${status === 127 ? "Is it installed and on PATH?" : "Is it executable?"}`,
      );
    }
    context.warn(`\`${scene.command}\` ended with status ${status}`);
  }

  async explainFailure(): Promise<FailureDetails> {
    const { pace, session, activity, context } = this.parts;
    context.secrets.learnFromOutput("", true);
    const screen = maskScreen(session.emulator.screen(), context.secrets);
    const hint = `${seconds(pace.skipped)} of pauses were skipped while nothing could happen. If one was there to wait for something, set clock = "real".`;
    const details = [screenText(screen) && withLog("The screen showed:", screenText(screen)), pace.skipped > 0 && hint];
    const isAwaited = session.state === "running" && activity.isResting(2000) && readsKeys(session.ptyPath);
    const hang = isAwaited ? `The program waits for keys. ${KEYS_ADVICE}` : undefined;
    return { hang, details: details.filter(Boolean).join("\n"), picture: { screen } };
  }
}
