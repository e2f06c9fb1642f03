import { basename } from "node:path";
import { cellsOf } from "@teasr/cells";
import { type Cue, cuesOf, type Point } from "@teasr/compositor";
import { hasPicture, type Scene, type Step } from "@teasr/config";
import { intersect, isEmpty, type Rect, scaleRect, wholeOf } from "@teasr/encoder/frame";
import type { Capturer, SceneContext } from "./capturer.ts";
import { chordCue } from "./keys.ts";
import type { Action, NamedTarget, NoteOf } from "./notes.ts";
import { replaceInText } from "./replace.ts";
import type { Picture, Stored } from "./take.ts";

const POINT = 28;

/** Notes each action for a guide or a player, with a picture of the moment before it. */
export class ActionLog {
  constructor(
    private readonly scene: Scene,
    private readonly capturer: Capturer,
    private readonly context: SceneContext,
    private readonly pictures: Map<number, Stored>,
  ) {}

  /** A terminal's own command is a step before the first. */
  noteCommand(command: string): void {
    this.context.recorder.notes.unshift({
      kind: "action",
      at: 0,
      step: 0,
      action: { verb: "run", text: this.shown(command) },
    });
  }

  async keepOutput(step: number): Promise<void> {
    this.keep(step, await this.capturer.still({ full: true }));
  }

  async around(step: Step, perform: () => Promise<void>): Promise<void> {
    const { capturer, context } = this;
    const { recorder } = context;
    const note: NoteOf<"action"> = { kind: "action", at: recorder.now, step: step.number, action: actionOf(step) };
    const [targets, cues] = [[] as NamedTarget[], [] as Cue[]];
    const view = (): Promise<Picture> => capturer.view?.() ?? capturer.still({});
    const before = step.type === "goto" ? undefined : await view();
    if (before && hasPicture(step)) this.keep(step.number, before);
    recorder.onTarget = async (target) => {
      targets.push({ ...target, isMasked: target.isMasked || this.isCovered(target.box) });
      if (targets.length > 1) return;
      // The page may have scrolled to it.
      this.keep(step.number, await view());
      Object.assign(note, { at: recorder.now, box: target.box });
    };
    recorder.onCue = (cue) => void cues.push(cue);
    recorder.notes.push(note);
    try {
      await perform();
    } catch (error) {
      recorder.notes.pop();
      throw error;
    } finally {
      recorder.onTarget = recorder.onCue = undefined;
    }
    const [arrival, move] = [cuesOf(cues, "focus")[0], cuesOf(cues, "move").at(-1)];
    note.box ??= arrival && boxAround(arrival.point, POINT);
    if (step.type !== "hover" && arrival) note.until = arrival.at;
    if (step.type === "drag") note.end = move && boxAround(move.to, 2);
    this.warnIfOutside(note);

    const [first, second] = targets.map(({ name, isMasked }) => (isMasked ? undefined : name));
    const line =
      step.type === "run" && before && "screen" in before && before.screen.lines[before.screen.cursor?.y ?? -1];
    note.action = {
      verb: note.action.verb,
      target: this.shown(targets.length > 0 ? first : note.action.target),
      to: this.shown(targets.length > 0 && step.type === "drag" ? second : note.action.to),
      text: this.shown(this.textOf(step, targets, cuesOf(cues, "key"))),
      prompt: line ? cellsOf(line).join("").trimEnd() : undefined,
    };
    if (step.type !== "run") return;
    note.promptColumn = capturer.promptColumn?.();
    await this.keepOutput(step.number);
  }

  /** What a surface has not shown as it was typed may be a password. */
  private textOf(step: Step, targets: NamedTarget[], keys: { label?: string; box?: Rect }[]): string | undefined {
    const { scene, context } = this;
    const [{ text }, hidden] = [actionOf(step), scene.redact.mask.repeat(4)];
    if (!text) return text;
    if (keys.some(({ box }) => this.isCovered(box)) || (targets[0]?.isMasked && step.type !== "key")) return hidden;
    if (step.type === "key" && keys.some(({ label }) => label === undefined)) return hidden;
    if (step.type !== "type" || keys.length === 0) return targets.find(({ chosen }) => chosen)?.chosen ?? text;
    const seen = keys.map(({ label }) => label ?? "").join("");
    const own = withoutUnseen(text, seen, scene.type === "terminal" ? 1 : 0, hidden);
    const isCaptioned = scene.steps[scene.steps.indexOf(step) - 1]?.type === "caption";
    if (own !== text && targets.length === 0 && !isCaptioned && context.secrets.mask(text) === text)
      context.warn(
        `the guide leaves out what step ${step.number} types, since that may be a password. Put a "caption" before it, or use "key" steps for a program's commands.`,
      );
    return own;
  }

  private warnIfOutside({ step, box }: NoteOf<"action">): void {
    const [picture, { scale, density }] = [this.pictures.get(step), this.scene];
    if (box && picture?.kind === "pixels" && isEmpty(intersect(scaleRect(box, scale * density), wholeOf(picture))))
      this.context.warn(
        `step ${step} acts outside the picture, so a guide cannot show where. Widen "selector" or "clip", or hide the step.`,
      );
  }

  /** It belongs to the span before, since its own has later moments too. */
  private keep(step: number, picture: Picture): void {
    const { spool, span } = this.context.recorder;
    this.pictures.set(step, { ...spool.store(picture), span: Math.max(0, span - 1) });
  }

  private shown(text: string | undefined): string | undefined {
    return text && replaceInText(text, this.scene.replace);
  }

  private isCovered(box: Rect | undefined): boolean {
    return box !== undefined && this.scene.redact.regions.some((region) => !isEmpty(intersect(region, box)));
  }
}

function boxAround({ x, y }: Point, size: number): Rect {
  return { x: x - size / 2, y: y - size / 2, width: size, height: size };
}

/** `text` with `hidden` for each line of which over `most` characters are not in `seen`. One alone is a program's command, as vim's `i` is. */
function withoutUnseen(text: string, seen: string, most: number, hidden: string): string {
  const lengthOf = (line = ""): number => line.match(/\P{Cc}/gu)?.length ?? 0;
  const shown = seen.split("\n");
  return text
    .split("\n")
    .map((line, index) => (lengthOf(line) - lengthOf(shown[index]) > most ? hidden : line))
    .join("\n");
}

/** As far as the step itself says. In a terminal, a target is named by its text. */
function actionOf(step: Step): Action {
  switch (step.type) {
    case "click":
      return {
        verb: step.button === "right" ? "right_click" : step.count === 2 ? "double_click" : "click",
        target: step.text,
      };
    case "drag": {
      const [target, to] = [step.from, step.to].map((place) => (typeof place === "string" ? place : undefined));
      return { verb: "drag", target, to };
    }
    case "type":
      return { verb: step.replace ? "replace" : "type", text: step.text };
    case "key": {
      const chords = step.key.map((chord) => chordCue(chord).label).join("\n");
      return { verb: "key", text: step.count > 1 ? `${chords}\n×${step.count}` : chords };
    }
    case "select":
      return { verb: "select", text: step.value.join(", ") };
    case "upload":
      return { verb: "upload", text: step.files.map((file) => basename(file)).join(", ") };
    case "goto":
      return { verb: "goto", text: step.url.replace(/\/\/[^/]*@/, "//") };
    case "run":
      return { verb: "run", text: step.command.trim() };
    default:
      return { verb: "hover", target: step.type === "hover" ? step.text : undefined };
  }
}
