import type { Changes } from "../changes.ts";
import { patchMethod, patchProperty } from "../patch.ts";
import { atMost } from "../real.ts";

/** Videos and sounds believe that they play, at a rate of zero, and are sought to each frame's time. */
export class Videos {
  private readonly rates = new WeakMap<HTMLMediaElement, number>();
  /** Those that a script has started, which need not be in the document. */
  private readonly started = new Set<HTMLMediaElement>();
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
    patchMethod(HTMLMediaElement.prototype, "play", (call, self) => {
      const media = self as HTMLMediaElement;
      if (!media.srcObject) this.halt(media);
      this.started.add(media);
      return call();
    });
    for (const type of ["loadstart", "loadedmetadata", "play"]) {
      document.addEventListener(
        type,
        ({ target }) => target instanceof HTMLMediaElement && !target.srcObject && this.halt(target),
        true,
      );
    }
  }

  playing(): HTMLMediaElement[] {
    for (const media of this.started) if (media.paused) this.started.delete(media);
    const all = new Set([...this.changes.all<HTMLMediaElement>("video, audio"), ...this.started]);
    return [...all].filter((media) => !media.paused && !media.ended && media.readyState > 0);
  }

  isLoading(): boolean {
    return [...this.changes.all<HTMLMediaElement>("video[autoplay]"), ...this.started].some(
      (video) => video.readyState < 2 && video.networkState === video.NETWORK_LOADING,
    );
  }

  async step(ms: number): Promise<void> {
    const seeks = this.playing().map((video) => {
      this.changes.touched = true;
      if (video.srcObject) return undefined;
      this.halt(video);
      const time = video.currentTime + (ms / 1000) * video.playbackRate;
      video.currentTime = video.loop ? time % video.duration : Math.min(time, video.duration);
      // "seeked" comes before the new picture has reached the compositor.
      const shown =
        video instanceof HTMLVideoElement && new Promise((resolve) => video.requestVideoFrameCallback(resolve));
      const sought = new Promise((resolve) => video.addEventListener("seeked", resolve, { once: true }));
      return atMost(2000, sought).then(() => shown && atMost(100, shown));
    });
    await Promise.all(seeks);
  }
}
