import { type ActionTarget, glide, glideTime, type Point } from "@teasr/compositor";
import type { Chord, Step, StepOf } from "@teasr/config";
import type { Rect } from "@teasr/encoder/frame";
import { charactersOf, chordCue, gapAfter, Unsupported } from "@teasr/take";
import type { PageClock } from "../clock/clock.ts";
import type { Visit } from "../visit.ts";
import { withElement } from "./element.ts";
import type { Target, Targets } from "./targets.ts";

export const PRESS_MS = 80;
const SELECTED_MS = 240;

/** A real mouse and keyboard, moved on the page's clock. */
export class Input {
  /** Where the pointer is in the film. */
  at: Point | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
    private readonly targets: Targets,
    readonly beforeInput: () => Promise<void>,
  ) {}

  get position(): Point {
    const { width, height } = this.visit.scene.viewport;
    return this.at ?? { x: width * 0.55, y: height * 0.62 };
  }

  async hover(target: Target & Partial<Point> & { zoom?: number }): Promise<Point> {
    const point = await this.reach(target);
    const { recorder } = this.visit.context;
    recorder.cue({ kind: "focus", point: this.inFilm(point), factor: target.zoom, ...this.subjectOf(point) });
    return point;
  }

  private async reach(target: Target & Partial<Point>): Promise<Point & ActionTarget> {
    const { selector, text, x, y } = target;
    if (x !== undefined && y !== undefined) {
      await this.announce(target);
      return this.moveTo({ x, y });
    }
    if (!selector && !text) throw new Unsupported("it has no target");
    const point = await this.targets.pointOn(target);
    await this.announce(target, point);
    const first = await this.moveTo(point);
    // The page may have moved in the meantime, or because of the pointer.
    const second = await this.targets.pointOn(target);
    return Math.hypot(second.x - first.x, second.y - first.y) > 4 ? this.moveTo(second) : first;
  }

  async click(step: Target & Partial<Pick<StepOf<"click">, "x" | "y" | "button" | "count">>): Promise<void> {
    const { button = "left", count = 1 } = step;
    const point = await this.hover(step);
    for (let clickCount = 1; clickCount <= count; clickCount++) {
      this.visit.context.recorder.cue({ kind: "click", point: this.inFilm(point) }, PRESS_MS);
      await this.send(({ mouse }) => mouse.down({ button, clickCount }), PRESS_MS);
      await this.send(
        ({ mouse }) => mouse.up({ button, clickCount }),
        clickCount < count ? PRESS_MS : this.visit.scene.timing.frameDuration,
      );
    }
  }

  async drag({ from, to }: StepOf<"drag">): Promise<void> {
    const start = await this.hover(typeof from === "string" ? { selector: from } : from);
    this.visit.context.recorder.cue({ kind: "click", point: this.inFilm(start) }, PRESS_MS);
    await this.send(({ mouse }) => mouse.down(), PRESS_MS);
    await this.announce(typeof to === "string" ? { selector: to } : to);
    await this.moveTo(typeof to === "string" ? await this.targets.pointOn({ selector: to }) : to, true);
    await this.clock.pause(PRESS_MS);
    await this.send(({ mouse }) => mouse.up(), this.visit.scene.timing.frameDuration);
  }

  async scroll({ x, y, duration }: StepOf<"scroll">): Promise<void> {
    const { visit, clock } = this;
    const time = await visit.page.evaluate((args) => __teasr.scrollBy(...args), [x, y, duration, this.at] as const);
    visit.context.recorder.cue({ kind: "scroll" }, time ?? duration ?? 400);
    if (time !== undefined) await clock.pause(time);
    else {
      // Nothing scrolls, but a map or a canvas may listen to the wheel.
      const steps = Math.max(1, Math.round((duration ?? 400) / clock.frame));
      if (!this.at) await visit.page.mouse.move(visit.scene.viewport.width / 2, visit.scene.viewport.height / 2);
      for (let step = 0; step < steps; step++)
        await this.send(
          ({ mouse }) => visit.tab.frames.asBaseline(() => mouse.wheel(x / steps, y / steps)),
          (duration ?? 400) / steps,
        );
    }
    await clock.acted();
  }

  async type({ text, speed, selector, replace }: StepOf<"type">, next?: Step): Promise<void> {
    if (selector) await this.click({ selector });
    else if (this.visit.context.recorder.onTarget)
      await this.announce({}, await this.visit.page.evaluate(() => __teasr.focus()));
    if (await this.setDate(text)) return;
    if (replace) await this.selectAll(text === "");
    const pieces = speed === 0 ? text.split(/(\n)/).filter(Boolean) : charactersOf(text);
    const [{ secretFinder }, { context }] = [this.clock.pictures, this.visit];
    const [ranges, typed] = [context.secrets.learn(text), { length: 0 }];
    for (const [index, piece] of pieces.entries()) {
      typed.length += piece.length;
      const begun = ranges.find(([start, end]) => typed.length > start && typed.length < end);
      secretFinder.typedPart = begun ? text.slice(begun[0], typed.length) : "";
      const { isSecret, ...subject } = await this.focus();
      context.recorder.cue({ kind: "key", label: isSecret ? undefined : piece, isShortcut: false, ...subject });
      const write = ({ keyboard }: Visit["page"]): Promise<void> =>
        piece === "\t" ? keyboard.press("Tab") : keyboard.type(piece);
      await this.send(write, gapAfter(index, pieces.length, speed, next));
    }
  }

  async key(chord: Chord, duration: number): Promise<void> {
    const { key, ctrl, alt, shift, meta, primary } = chord;
    const held = Object.entries({ Control: ctrl, Alt: alt, Shift: shift, Meta: meta, ControlOrMeta: primary }).flatMap(
      ([name, isHeld]) => (isHeld ? [name] : []),
    );
    const { isSecret } = await this.focus();
    const isText = [...key].length === 1 && !(ctrl || alt || meta || primary);
    this.visit.context.recorder.cue({ ...chordCue(chord), ...(isSecret && isText && { label: undefined }) });
    // Playwright presses only the keys of a US keyboard, and types the rest.
    await this.send(
      ({ keyboard }) => (isText && !/[ -~]/.test(key) ? keyboard.type(key) : keyboard.press([...held, key].join("+"))),
      duration,
    );
  }

  /** A date field takes its parts in the order of the page's locale, and would make nonsense of "2031-05-06". */
  private async setDate(text: string): Promise<boolean> {
    if (!/^(\d{4}-W?\d\d|\d\d:\d\d)[-\d:T.]*$/.test(text)) return false;
    await this.beforeInput();
    const frames = this.visit.tab.documents;
    const done = await Promise.all(
      frames.map((frame) => frame.evaluate((own) => __teasr.setDate(own), text).catch(() => false)),
    );
    if (done.includes(true)) await this.send(async () => {}, this.visit.scene.timing.frameDuration);
    return done.includes(true);
  }

  /** The selection shows for a moment, so that a viewer sees what is replaced. */
  private async selectAll(thenDelete: boolean): Promise<void> {
    const { page, scene } = this.visit;
    const fields = await Promise.all(
      page.frames().map((frame) => frame.url() && frame.evaluate(() => __teasr.rewind()).catch(() => false)),
    );
    if (!fields.includes(true)) throw new Error('"replace" needs a field with the focus. Name one in "selector".');
    await this.send(
      ({ keyboard }) => keyboard.press("ControlOrMeta+a"),
      Math.max(SELECTED_MS, scene.timing.frameDuration),
    );
    if (thenDelete) await this.send(({ keyboard }) => keyboard.press("Backspace"), scene.timing.frameDuration);
  }

  async moveTo<To extends Point>(to: To, isDragging = false): Promise<To> {
    const { visit, clock } = this;
    const from = this.position;
    const steps = Math.ceil(glideTime(from, to) / clock.frame);
    visit.context.recorder.cue({ kind: "move", from: this.inFilm(from), to: this.inFilm(to) }, steps * clock.frame);
    const moves = clock.isFilming || isDragging ? steps : 1;
    for (let move = 1; move <= Math.max(1, moves); move++) {
      const { x, y } = glide(from, to, move / moves);
      await visit.tab.frames.paintingFor(visit.page.mouse.move(x, y));
      await (moves === steps ? clock.tick(steps ? clock.frame : 0) : clock.pause(steps * clock.frame));
    }
    this.at = { x: to.x, y: to.y };
    clock.actedAt = clock.elapsed;
    return to;
  }

  /** Sends input, and lets `then` of the page's time pass. */
  async send(event: (page: Visit["page"]) => Promise<unknown>, then: number): Promise<void> {
    await this.beforeInput();
    const { tab } = this.visit;
    // A click may close its own page, as the button of a sign-in popup does.
    await tab.frames.paintingFor(event(tab.page)).catch((error: unknown) => {
      if (!tab.page.isClosed()) throw error;
    });
    this.clock.hasActed = true;
    await this.clock.acted();
    await this.clock.pause(then);
  }

  /** Tells a guide what a step has come to: an element, a point, or with neither what has the focus. */
  async announce(target: Target & Partial<Point>, where: ActionTarget = {}, chosen?: string): Promise<void> {
    const { page, context, scene } = this.visit;
    const { onTarget } = context.recorder;
    if (!onTarget) return;
    const [{ selectors }, { x, y }] = [scene.redact, target];
    const named = await (target.selector || target.text
      ? withElement(await this.targets.peek(target), (element) =>
          element.evaluate((own, all) => __teasr.nameOf(all, own), selectors),
        )
      : page.evaluate(
          ([all, left, top]) =>
            __teasr.nameOf(all, left === undefined ? undefined : document.elementFromPoint(left, top ?? 0)),
          [selectors, x, y] as const,
        ));
    await onTarget({ ...(named ?? { isMasked: true }), ...this.subjectOf(where), chosen });
  }

  private async focus(): Promise<ActionTarget & { isSecret: boolean }> {
    if (!this.clock.isFilming && !this.visit.scene.isGuided) return { isSecret: true };
    const focus = await this.visit.page
      .evaluate(() => __teasr.focus())
      .catch(() => ({ box: undefined, isSecret: true }));
    return { ...this.subjectOf(focus ?? {}), isSecret: focus?.isSecret ?? false };
  }

  private subjectOf({ box, around }: ActionTarget): ActionTarget {
    const moved = (own: Rect | undefined): Rect | undefined => own && { ...own, ...this.inFilm(own) };
    return { box: moved(box), around: moved(around) };
  }

  inFilm({ x, y }: Point): Point {
    const { area } = this.clock.pictures;
    return { x: x - (area?.x ?? 0), y: y - (area?.y ?? 0) };
  }
}
