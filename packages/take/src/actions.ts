import { basename } from "node:path";
import { cellsOf } from "@teasr/cells";
import type { Cue } from "@teasr/compositor";
import { hasPicture, type Scene, type Step } from "@teasr/config";
import { intersect, isEmpty, type Rect } from "@teasr/encoder/frame";
import type { Capturer } from "./capturer.ts";
import { chordCue } from "./keys.ts";
import type { Action, NamedTarget, NoteOf } from "./notes.ts";
import type { Recorder } from "./recorder.ts";
import { replaceInText } from "./replace.ts";
import type { Picture, Stored } from "./take.ts";

const POINT = 28;

/** Notes each action for a guide or a player, with a picture of the moment before it. */
export class ActionLog {
  constructor(
    private readonly scene: Scene,
    private readonly capturer: Capturer,
    private readonly recorder: Recorder,
    private readonly pictures: Map<number, Stored>,
  ) {}

  /** A terminal's own command is a step before the first. */
  noteCommand(command: string): void {
    this.recorder.notes.unshift({ kind: "action", at: 0, step: 0, action: { verb: "run", text: this.shown(command) } });
  }

  async keepOutput(step: number): Promise<void> {
    this.keep(step, await this.capturer.still({ full: true }));
  }

  async around(step: Step, perform: () => Promise<void>): Promise<void> {
    const { recorder, capturer } = this;
    const note: NoteOf<"action"> = { kind: "action", at: recorder.now, step: step.number, action: actionOf(step) };
    const [targets, typed] = [[] as NamedTarget[], [] as string[]];
    const view = (): Promise<Picture> => capturer.view?.() ?? capturer.still({});
    const before = step.type === "goto" ? undefined : await view();
    if (before && hasPicture(step)) this.keep(step.number, before);
    recorder.onTarget = async (target) => {
      targets.push({ ...target, isMasked: target.isMasked || this.isCovered(target.box) });
      if (targets.length > 1) return;
      // The page may have scrolled to it.
      this.keep(step.number, await view());
      Object.assign(note, { at: recorder.now, box: target.box ?? note.box });
    };
    let isCovered = false;
    recorder.onCue = (cue: Cue) => {
      if (cue.kind === "focus")
        note.box ??= { x: cue.point.x - POINT / 2, y: cue.point.y - POINT / 2, width: POINT, height: POINT };
      if (cue.kind !== "key") return;
      isCovered ||= this.isCovered(cue.box);
      typed.push(cue.label ?? this.scene.redact.mask);
    };
    try {
      await perform();
    } finally {
      recorder.onTarget = recorder.onCue = undefined;
    }
    const [first, second] = targets.map(({ name, isMasked }) => (isMasked ? undefined : name));
    const { action } = note;
    const { mask } = this.scene.redact;
    // What a surface has not shown as it was typed may be a password.
    const isSeen = (step.type === "type" || (step.type === "key" && typed.includes(mask))) && typed.length > 0;
    const text = isSeen ? typed.join("").split(mask).join("\0").replace(/\0+/g, mask.repeat(4)) : action.text;
    const isSecret = isCovered || (targets[0]?.isMasked && step.type !== "key");
    const line =
      step.type === "run" && before && "screen" in before && before.screen.lines[before.screen.cursor?.y ?? -1];
    note.action = {
      verb: action.verb,
      target: this.shown(targets.length > 0 ? first : action.target),
      to: this.shown(targets.length > 0 && step.type === "drag" ? second : action.to),
      text: text && (isSecret ? mask.repeat(4) : this.shown(targets.find(({ chosen }) => chosen)?.chosen ?? text)),
      prompt: line ? cellsOf(line).join("").trimEnd() : undefined,
    };
    recorder.notes.push(note);
    if (step.type === "run") await this.keepOutput(step.number);
  }

  /** It belongs to the span before, since its own has later moments too. */
  private keep(step: number, picture: Picture): void {
    const { spool, span } = this.recorder;
    this.pictures.set(step, { ...spool.store(picture), span: Math.max(0, span - 1) });
  }

  private shown(text: string | undefined): string | undefined {
    return text && replaceInText(text, this.scene.replace);
  }

  private isCovered(box: Rect | undefined): boolean {
    return box !== undefined && this.scene.redact.regions.some((region) => !isEmpty(intersect(region, box)));
  }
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
      return { verb: "type", text: step.text };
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
