import type { CDPSession, Page } from "playwright-core";
import type { Frames } from "./frames.ts";

// While teasr waits for something else, only a worker may count on frames. At a screen's rate they take a fifth of a core.
const [SCREEN_FRAME_MS, IDLE_FRAME_MS] = [16, 100];
// teasr tells Chromium that each frame is this long after the last, so that an animated image never advances by itself.
// A frame in which one does may never end.
const CLAIMED_MS = 0.002;
/** Work that has taken a while is waiting for something else, so the pause between frames is this share of its age. */
const BACKOFF = 0.2;
const STALL_MS = 15_000;

/** A headless shell with these paints only when it is asked to. It is used only on Linux: macOS has no such mode. */
export const DRIVEN_FLAGS = ["--enable-begin-frame-control", "--run-all-compositor-stages-before-draw"];

/**
 * Stands in for the screen's refresh in one tab. Nothing then waits for the next sixtieth of a second, and the browser
 * itself says whether a frame changed any pixel.
 */
export class DrivenFrames implements Frames {
  hasChanged = true;

  private last: Buffer | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private hurries = 0;
  /** When the last work began that needs frames, and the same of the last that has been given one. */
  private hurriedAt = 0;
  private servedAt = 0;
  private hasDrawn = false;
  private time = ticks();
  private askedAt: number | undefined;
  private shotAt: number | undefined;
  private wake: () => void = () => {};

  constructor(
    private readonly page: Page,
    private readonly cdp: CDPSession,
    /** Whether the browser's own frames, which have one pixel for each CSS pixel, are what the scene wants. */
    private readonly isNative: boolean,
    private readonly isFilmed: boolean,
    private readonly hasAnimatedImage: () => boolean,
  ) {
    cdp.on("Page.frameNavigated", ({ frame }) => {
      this.hasDrawn &&= frame.parentId !== undefined;
    });
    void this.refresh();
  }

  /** A tab whose first frame comes only after it has left its blank page may never draw. A popup's opener may be painting. */
  async prepare(): Promise<void> {
    if (this.page.context().pages().length === 1) await this.paint();
  }

  /** For a page that is ready. Such a tab answers each frame, but shows none of them. */
  async isBlind(): Promise<boolean> {
    return !this.hasDrawn && !(await this.paint(true));
  }

  get isStalled(): boolean {
    return [this.askedAt, this.shotAt].some((at) => at !== undefined && performance.now() - at > STALL_MS);
  }

  noteChange(): void {
    this.hasChanged = true;
  }

  async paintingFor<Result>(work: Promise<Result>): Promise<Result> {
    [this.hurries, this.hurriedAt] = [this.hurries + 1, performance.now()];
    this.wake();
    try {
      return await work;
    } finally {
      this.hurries--;
    }
  }

  async asBaseline<Result>(work: () => Promise<Result>): Promise<Result> {
    this.shotAt = performance.now();
    try {
      return await this.paintingFor(work());
    } finally {
      this.shotAt = undefined;
    }
  }

  /** It costs next to nothing if no pixel has changed. */
  async viewport(screenshot: () => Promise<Buffer>): Promise<Buffer> {
    if (!this.hasChanged) await this.paint();
    if (this.hasChanged) {
      this.last = await (this.isNative ? this.paint(true) : screenshot());
      // A screenshot makes the frame after it count as changed too. Only a film is likely to ask again.
      if (this.isFilmed) await this.paint();
      this.hasChanged = !this.last || !this.isFilmed;
    }
    return this.last ?? screenshot();
  }

  private paint(wantsPicture = false): Promise<Buffer | undefined> {
    const request = wantsPicture ? { screenshot: { format: "png", optimizeForSpeed: true } as const } : {};
    const painted = this.queue
      .then(async () => {
        // A worker's animation frames come only as that time passes.
        const claimed = this.page.workers().length > 0 && !this.hasAnimatedImage() ? ticks() : 0;
        [this.time, this.askedAt] = [Math.max(claimed, this.time + CLAIMED_MS), performance.now()];
        const { hasDamage, screenshotData } = await this.cdp
          .send("HeadlessExperimental.beginFrame", { ...request, frameTimeTicks: this.time })
          .finally(() => {
            this.askedAt = undefined;
          });
        this.hasChanged ||= hasDamage;
        this.hasDrawn ||= hasDamage;
        return screenshotData ? Buffer.from(screenshotData, "base64") : undefined;
      })
      .catch(() => undefined);
    this.queue = painted;
    return painted;
  }

  private async refresh(): Promise<void> {
    const { page } = this;
    while (!page.isClosed() && page.context().browser()?.isConnected()) {
      const [wasHurried, since] = [this.hurries > 0, this.hurriedAt];
      // Work that came while the last frame was painted has had no frame yet.
      if (since === this.servedAt)
        await new Promise<void>((resolve) => {
          const hurried = Math.min(SCREEN_FRAME_MS, (performance.now() - since) * BACKOFF);
          const unhurried = page.workers().length > 0 ? SCREEN_FRAME_MS : IDLE_FRAME_MS;
          const timer = setTimeout(resolve, wasHurried ? hurried : unhurried).unref();
          this.wake = () => {
            clearTimeout(timer);
            resolve();
          };
        });
      await this.queue;
      this.servedAt = this.hurriedAt;
      if (this.hurries === 0 && (wasHurried || since !== this.servedAt)) continue;
      // Chromium's GPU process dies if two tabs paint at once, so one that is behind another rests.
      if (
        page
          .context()
          .pages()
          .findLast((one) => !one.isClosed()) === page
      )
        await this.paint();
    }
  }
}

function ticks(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}
