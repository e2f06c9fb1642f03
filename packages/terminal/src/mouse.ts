import { findText } from "@teasr/cells";
import { glide, glideTime, type Point } from "@teasr/compositor";
import type { StepOf } from "@teasr/config";
import { Unsupported } from "@teasr/take";
import type { Keyboard } from "./keyboard.ts";
import type { TerminalParts } from "./parts.ts";

// xterm's numbers for buttons and for what they do.
const BUTTONS = { left: 0, middle: 1, right: 2, none: 3, wheel: 4 };
const [UP, DOWN, LEFT, RIGHT, MOVE] = [0, 1, 2, 3, 32];
const TARGET_WAIT_MS = 5000;

type MouseTarget = { selector?: string; text?: string; x?: number; y?: number; zoom?: number };

/** The mouse, for programs that ask for it. Places are cells from 0. */
export class TerminalMouse {
  private at: Point | undefined;

  constructor(
    private readonly parts: TerminalParts,
    private readonly keyboard: Keyboard,
  ) {}

  async click(step: StepOf<"click">): Promise<void> {
    const cell = await this.hover(step);
    const button = BUTTONS[step.button];
    this.parts.context.recorder.cue({ kind: "click", point: this.centerOf(cell) });
    const presses = Array.from({ length: step.count }, () => [DOWN, UP]).flat();
    await this.report(
      presses.map((action) => [cell, button, action]),
      this.parts.scene.timing.frameDuration,
    );
  }

  async hover(target: MouseTarget): Promise<Point> {
    const cell = await this.find(target);
    await this.moveTo(cell, BUTTONS.none);
    this.parts.context.recorder.cue({ kind: "focus", point: this.centerOf(cell), factor: target.zoom });
    return cell;
  }

  async drag({ from, to }: StepOf<"drag">): Promise<void> {
    const asTarget = (place: typeof from): MouseTarget => (typeof place === "string" ? { text: place } : place);
    const end = await this.find(asTarget(to));
    const start = await this.hover(asTarget(from));
    this.parts.context.recorder.cue({ kind: "click", point: this.centerOf(start) });
    await this.report([[start, BUTTONS.left, DOWN]], 0);
    await this.moveTo(end, BUTTONS.left);
    await this.report([[end, BUTTONS.left, UP]], this.parts.scene.timing.frameDuration);
  }

  /** As in a real terminal: the program's if it asks, arrows in a full-screen program, and else the scrollback. */
  async scroll({ x, y, duration }: StepOf<"scroll">): Promise<void> {
    const { session, sampler, pace, context } = this.parts;
    const { emulator } = session;
    const turns = [
      ...Array<number>(turnsOf(y)).fill(y < 0 ? UP : DOWN),
      ...Array<number>(turnsOf(x)).fill(x < 0 ? LEFT : RIGHT),
    ];
    const each = duration === undefined ? Math.min(50, 2000 / turns.length) : duration / turns.length;
    context.recorder.cue({ kind: "scroll" }, each * turns.length);
    for (const turn of turns) {
      if (this.isWanted()) await this.report([[this.at ?? this.middle(), BUTTONS.wheel, turn]], each);
      else if (emulator.isFullScreen) {
        const key = ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight"][turn] as string;
        await this.keyboard.press({ key, ctrl: false, alt: false, shift: false }, each);
      } else {
        emulator.terminal.scrollLines([-1, 1, 0, 0][turn] as number);
        sampler.sample();
        await pace.gap(each);
      }
    }
  }

  private isWanted(): boolean {
    return this.parts.session.emulator.terminal.modes.mouseTrackingMode !== "none";
  }

  private async find({ selector, text, x, y }: MouseTarget): Promise<Point> {
    const { session, clock } = this.parts;
    if (selector) throw new Unsupported('a terminal has no selectors; use "text", or "x" and "y"');
    if (text === undefined && x === undefined) throw new Unsupported("it has no target");
    const locate = (): ReturnType<typeof findText> => findText(session.emulator.screen(), text ?? "");
    if (text !== undefined && !locate() && !(await clock.film(() => Boolean(locate()), TARGET_WAIT_MS))) {
      throw new Error(`the text "${text}" is not on the screen`);
    }
    if (!this.isWanted()) throw new Unsupported("the program has not asked for the mouse");
    const found = text === undefined ? undefined : locate();
    if (found) return { x: found.x + Math.floor((found.width - 1) / 2), y: found.y };
    const { cols, rows } = session.emulator.terminal;
    const cell = { x: Math.round(x ?? 0) - 1, y: Math.round(y ?? 0) - 1 };
    if (cell.x < 0 || cell.y < 0 || cell.x >= cols || cell.y >= rows) {
      throw new Error(`x = ${x}, y = ${y} is outside the terminal. Cells count from 1, up to ${cols} and ${rows}.`);
    }
    return cell;
  }

  private async moveTo(cell: Point, button: number): Promise<void> {
    const start = this.at ?? this.middle();
    const [from, to] = [this.centerOf(start), this.centerOf(cell)];
    const duration = glideTime(from, to);
    const steps = Math.max(1, Math.round(duration / 80));
    this.parts.context.recorder.cue({ kind: "move", from, to }, duration);
    this.at = cell;
    for (let step = 1; step <= steps; step++) {
      await this.parts.pace.gap(duration / steps);
      const { x, y } = glide(start, cell, step / steps);
      await this.report([[{ x: Math.round(x), y: Math.round(y) }, button, MOVE]], 0);
    }
  }

  private async report(events: [cell: Point, button: number, action: number][], duration: number): Promise<void> {
    const { session, pace } = this.parts;
    const sent = events.filter(([{ x, y }, button, action]) =>
      session.emulator.reportMouse({ col: x, row: y, button, action }),
    );
    await (sent.length > 0
      ? pace.afterInput(duration, await this.keyboard.answer(() => {}, duration))
      : pace.gap(duration));
  }

  private middle(): Point {
    const { cols, rows } = this.parts.session.emulator.terminal;
    return { x: Math.floor(cols / 2), y: Math.floor(rows / 2) };
  }

  private centerOf(cell: Point): Point {
    const { x, y } = this.parts.boxOf({ x: cell.x + 0.5, y: cell.y + 0.5, width: 0, height: 0 });
    return { x, y };
  }
}

function turnsOf(distance: number): number {
  return Math.min(1000, Math.abs(Math.round(distance)));
}
