import type { Changes } from "../changes.ts";
import { patchProperty } from "../patch.ts";
import { atMost } from "../real.ts";

/** Videos believe that they play, at a rate of zero, and are sought to each frame's time. */
export class Videos {
  private readonly rates = new WeakMap<HTMLMediaElement, number>();
  private halt: (video: HTMLMediaElement) => void = () => {};

  constructor(private readonly changes: Changes) {}

  install(): void {
    const rate = patchProperty(
      HTMLMediaElement.prototype,
      "playbackRate",
      (self): number => this.rates.get(self) ?? rate.get(self),
      (self, value) => (this.rates.has(self) ? void this.rates.set(self, value) : rate.set(self, value)),
    );
    this.halt = (video) => {
      if (!this.rates.has(video)) this.rates.set(video, rate.get(video));
      if (rate.get(video) !== 0) rate.set(video, 0);
    };
    for (const type of ["loadstart", "loadedmetadata", "play"]) {
      document.addEventListener(
        type,
        ({ target }) => target instanceof HTMLVideoElement && !target.srcObject && this.halt(target),
        true,
      );
    }
  }

  playing(): HTMLVideoElement[] {
    return this.changes
      .all<HTMLVideoElement>("video")
      .filter((video) => !video.paused && !video.ended && video.readyState > 0);
  }

  isLoading(): boolean {
    return this.changes
      .all<HTMLVideoElement>("video[autoplay]")
      .some((video) => video.readyState < 2 && video.networkState === video.NETWORK_LOADING);
  }

  async step(ms: number): Promise<void> {
    const seeks = this.playing().map((video) => {
      this.changes.touched = true;
      if (video.srcObject) return undefined;
      this.halt(video);
      const time = video.currentTime + (ms / 1000) * video.playbackRate;
      video.currentTime = video.loop ? time % video.duration : Math.min(time, video.duration);
      // "seeked" comes before the new picture has reached the compositor.
      const shown = new Promise((resolve) => video.requestVideoFrameCallback(resolve));
      const sought = new Promise((resolve) => video.addEventListener("seeked", resolve, { once: true }));
      return atMost(2000, sought).then(() => atMost(100, shown));
    });
    await Promise.all(seeks);
  }
}
