import { glideTime } from "@teasr/compositor";
import type { Step } from "@teasr/config";
import { wholeOf } from "@teasr/encoder/frame";
import { charactersOf, replaceInText } from "@teasr/take";
import type { Dialog } from "playwright-core";
import type { PageClock } from "../../clock/clock.ts";
import type { Visit } from "../../visit.ts";
import { type Input, PRESS_MS } from "../input.ts";

const KEY_MS = 50;

/** Answers `alert`, `confirm` and `prompt`, and films them. The page stands still meanwhile, as it does for a person. */
export class Dialogs {
  private asked: { step: Step; answer: string | boolean; isUsed: boolean } | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly clock: PageClock,
    private readonly input: Input,
  ) {}

  /** A step's answer holds until the next action, since its dialog may come late. */
  expect(step: Step | undefined): void {
    const { asked } = this;
    if (asked && !asked.isUsed)
      this.visit.context.warn(`step ${asked.step.number} (${asked.step.type}) has an "answer", but opened no dialog`);
    this.asked =
      step && "answer" in step && step.answer !== undefined ? { step, answer: step.answer, isUsed: false } : undefined;
  }

  async handle(dialog: Dialog): Promise<void> {
    const { visit, asked } = this;
    const answer = asked?.answer ?? true;
    if (asked) asked.isUsed = true;
    const { notes, isHidden } = visit.context.recorder;
    const opener = isHidden ? undefined : notes.findLast((note) => note.kind === "action");
    if (opener) opener.answer = answer;
    // Whoever drives a live page cannot see it.
    (visit.scene.isLive ? visit.context.warn : visit.context.note)(
      `${answer === false ? "dismissed" : "accepted"} a ${dialog.type()} dialog: ${dialog.message()}`,
    );
    if (dialog.type() !== "beforeunload" && this.clock.isFilming) {
      await this.film(dialog, answer).catch((error: Error) => {
        visit.tab.failure ??= error.message;
      });
    }
    await (answer === false ? dialog.dismiss() : dialog.accept(answer === true ? dialog.defaultValue() : answer));
  }

  private async film(dialog: Dialog, answer: string | boolean): Promise<void> {
    const { visit, clock, input } = this;
    const { recorder, secrets, allow } = visit.context;
    const { shown, area = wholeOf(visit.scene.viewport) } = clock.pictures;
    if (!shown) return;
    const start = performance.now();
    clock.wasCovered();
    const { DialogBox } = await import("./box.ts");
    const message = secrets.mask(replaceInText(dialog.message(), visit.scene.replace));
    const box = await DialogBox.over(shown, area, visit, dialog.type(), message);
    const show = async (field: string, ms: number): Promise<void> => {
      recorder.show(await box.picture(field));
      recorder.now += Math.ceil(ms / clock.frame) * clock.frame;
    };

    clock.outlineLog.noteDialog(`${message}\n${dialog.defaultValue()}`);
    recorder.cue({ kind: "shape", shape: "default" });
    recorder.cue({ kind: "focus", point: input.inFilm(box.middle) });
    await show(secrets.mask(dialog.defaultValue()), Math.min(2400, 700 + 20 * message.length));
    if (dialog.type() === "prompt" && typeof answer === "string") {
      const characters = charactersOf(secrets.mask(answer)).slice(0, 200);
      for (let count = Math.min(1, characters.length); count <= characters.length; count++)
        await show(characters.slice(0, count).join(""), count < characters.length ? KEY_MS : 6 * KEY_MS);
    }
    const [from, to] = [input.position, box.button(answer !== false)];
    const ms = Math.ceil(glideTime(from, to) / clock.frame) * clock.frame;
    recorder.cue({ kind: "move", from: input.inFilm(from), to: input.inFilm(to) }, ms);
    recorder.now += ms + 2 * PRESS_MS;
    recorder.cue({ kind: "click", point: input.inFilm(to) }, PRESS_MS, recorder.now - PRESS_MS);
    input.at = to;
    allow(performance.now() - start);
  }
}
