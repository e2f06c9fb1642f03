import type { PlayerData, PlayerStep } from "@teasr/tutorial/player-data";
import { fill, h } from "../dom.ts";
import { commandOf, wordsOf } from "./words.ts";

/** Stops the film before each action, until the reader takes it. */
export class Practice {
  isOn = false;
  waiting: PlayerStep | undefined;
  readonly spot = h("button", { class: "spot", hidden: true, onclick: (event: Event) => this.take(event) });
  readonly prompt = h("div", { class: "prompt", hidden: true, "aria-live": "polite" });
  private next = 0;

  constructor(
    private readonly video: HTMLVideoElement,
    private readonly steps: PlayerStep[],
    private readonly phrases: PlayerData["phrases"],
    private readonly onStop: () => void,
  ) {
    const watch = (): void => {
      this.stopIfDue();
      if (this.isOn && !video.paused) requestAnimationFrame(watch);
    };
    video.addEventListener("play", watch);
    // A tab that is out of view gets no frames.
    video.addEventListener("timeupdate", () => this.stopIfDue());
    video.addEventListener(
      "ended",
      () => this.isOn && !this.stopIfDue(true) && this.offer(phrases.again, () => this.start()),
    );
  }

  start(): void {
    [this.isOn, this.prompt.hidden, this.video.currentTime] = [true, false, 0];
    this.playTo(0);
  }

  stop(): void {
    [this.isOn, this.waiting, this.spot.hidden, this.prompt.hidden] = [false, undefined, true, true];
  }

  goTo(index: number): void {
    const step = this.steps[index];
    if (!step) return;
    const hadFocus = this.prompt.contains(document.activeElement) || document.activeElement === this.spot;
    [this.next, this.waiting] = [index, step];
    this.video.pause();
    this.video.currentTime = step.at / 1000;
    const { spot, words, command } = step;
    this.spot.hidden = !spot;
    if (spot) {
      const percent = (share: number): string => `${100 * share}%`;
      const [left, top] = [percent(spot.x + spot.width / 2), percent(spot.y + spot.height / 2)];
      Object.assign(this.spot.style, { left, top, width: percent(spot.width), height: percent(spot.height) });
      this.spot.ariaLabel = words.map(({ text }) => text).join("");
    }
    const button = h("button", { class: "next", onclick: (event: Event) => this.take(event) }, this.phrases.next);
    fill(
      this.prompt,
      h("i", {}, `${index + 1}`),
      wordsOf(step),
      command !== undefined && commandOf(command, this.phrases),
      !spot && button,
    );
    // The focus is not taken from a page around the player.
    if (hadFocus || document.hasFocus()) (spot ? this.spot : button).focus({ preventScroll: true });
    this.onStop();
  }

  /** For a click that has missed. */
  nudge(): void {
    if (!this.waiting?.spot) return;
    this.spot.classList.add("missed");
    setTimeout(() => this.spot.classList.remove("missed"), 600);
  }

  private take(event: Event): void {
    event.stopPropagation();
    this.playTo(this.next + 1);
  }

  private playTo(index: number): void {
    [this.next, this.waiting, this.spot.hidden] = [index, undefined, true];
    this.prompt.querySelector(".next")?.remove();
    if (index === 0) fill(this.prompt);
    if (!this.stopIfDue()) this.video.play().catch(() => {});
  }

  private stopIfDue(hasEnded = false): boolean {
    const step = this.steps[this.next];
    const isDue =
      this.isOn && !this.waiting && step !== undefined && (hasEnded || this.video.currentTime * 1000 >= step.at - 10);
    if (isDue) this.goTo(this.next);
    return isDue || this.waiting !== undefined;
  }

  private offer(words: string, act: () => void): void {
    const button = h("button", { class: "next", onclick: act }, words);
    fill(this.prompt, button);
    if (document.hasFocus()) button.focus({ preventScroll: true });
  }
}
