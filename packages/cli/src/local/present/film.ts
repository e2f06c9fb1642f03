import type { BlockState } from "@teasr/live/present-state";
import { fill, h } from "../dom.ts";
import { ask } from "../link.ts";
import type { BlockWidget } from "./block.ts";

/** A `teasr` or `web run` block: a film that waits on its first frame. */
export class FilmWidget implements BlockWidget {
  readonly element = h("div", { class: "film-block" });
  isPending = true;
  private video: HTMLVideoElement | undefined;
  private isAsked = false;
  private readonly hint = h("p", { class: "hint" }, h("kbd", {}, "Enter"), " play");

  constructor(private readonly key: string) {
    this.update({ status: "idle" });
  }

  get isBusy(): boolean {
    return this.isAsked || Boolean(this.video && !this.video.paused && !this.video.ended);
  }

  update(state: BlockState): void {
    const source = state.status === "ready" ? `film/${encodeURIComponent(state.film)}` : undefined;
    if (source && this.video?.getAttribute("src") === source) return;
    this.video = source
      ? Object.assign(
          h("video", { src: source, playsinline: true, preload: "auto", onclick: () => this.start(false) }),
          { muted: true },
        )
      : undefined;
    this.isAsked &&= state.status !== "failed";
    const word =
      state.status === "failed"
        ? h("pre", { class: "problem" }, state.error)
        : h(
            "p",
            { class: "blank" },
            state.status === "capturing" ? "Capturing…" : "This scene is captured when you play it.",
          );
    fill(this.element, this.video ?? word, this.hint);
  }

  start(isAgain: boolean): void {
    [this.isPending, this.isAsked] = [false, true];
    void ask("start", { key: this.key, again: isAgain });
  }

  play(): void {
    this.isAsked = false;
    if (!this.video?.isConnected) return;
    [this.isPending, this.hint.hidden, this.video.currentTime] = [false, true, 0];
    this.video.play().catch(() => {});
  }

  fit(): void {}

  rewind(): void {
    this.leave();
  }

  leave(): void {
    [this.isPending, this.isAsked, this.hint.hidden] = [true, false, false];
    this.video?.pause();
    if (this.video) this.video.currentTime = 0;
  }
}
