import type { CDPSession } from "playwright-core";

const SCREEN_FRAME_MS = 16;
// Each frame claims to be only this much later than the last. A frame in which the browser itself turns an animated
// image on may never end, and this way that time never comes.
const CLAIMED_MS = 0.002;
const STALL_MS = 15_000;

/** A headless shell with these paints only when it is asked to. It is used only on Linux: macOS has no such mode. */
export const FRAME_CONTROL_FLAGS = ["--enable-begin-frame-control", "--run-all-compositor-stages-before-draw"];

/**
 * Stands in for the screen's refresh in one tab. Nothing then waits for the next sixtieth of a second, and the browser
 * itself says whether a frame changed any pixel.
 */
export class Frames {
  /** Whether pixels have changed since the last screenshot. */
  isDamaged = true;

  private last: Buffer | undefined;
  /** Chromium's GPU process dies if two tabs paint at once, so one that is behind another rests. */
  isResting: () => boolean = () => false;
  private queue: Promise<unknown> = Promise.resolve();
  private hurries = 0;
  private time = Number(process.hrtime.bigint()) / 1e6;
  private askedAt: number | undefined;
  private wake: () => void = () => {};

  constructor(
    private readonly cdp: CDPSession,
    isOpen: () => boolean,
  ) {
    void this.refresh(isOpen);
  }

  /** Whether a frame has been under way for so long that it will not end. */
  get isStalled(): boolean {
    return this.askedAt !== undefined && performance.now() - this.askedAt > STALL_MS;
  }

  /** Paints without pause until `work`, which waits for a frame, is done. */
  async hurry<Result>(work: Promise<Result>): Promise<Result> {
    this.hurries++;
    this.wake();
    try {
      return await work;
    } finally {
      this.hurries--;
    }
  }

  /** The viewport as a PNG, unless there is nothing to show yet. It costs next to nothing if no pixel has changed. */
  async picture(screenshot?: () => Promise<Buffer>): Promise<Buffer | undefined> {
    if (!this.isDamaged) await this.paint();
    if (!this.isDamaged) return this.last;
    this.last = await (screenshot?.() ?? this.paint(true));
    // A screenshot makes the frame after it count as damaged too.
    await this.paint();
    this.isDamaged = !this.last;
    return this.last;
  }

  private paint(wantsPicture = false): Promise<Buffer | undefined> {
    const request = wantsPicture ? { screenshot: { format: "png", optimizeForSpeed: true } as const } : {};
    const painted = this.queue
      .then(async () => {
        [this.time, this.askedAt] = [this.time + CLAIMED_MS, performance.now()];
        const { hasDamage, screenshotData } = await this.cdp
          .send("HeadlessExperimental.beginFrame", { ...request, frameTimeTicks: this.time })
          .finally(() => {
            this.askedAt = undefined;
          });
        this.isDamaged ||= hasDamage;
        return screenshotData ? Buffer.from(screenshotData, "base64") : undefined;
      })
      .catch(() => undefined);
    this.queue = painted;
    return painted;
  }

  private async refresh(isOpen: () => boolean): Promise<void> {
    while (isOpen()) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, this.hurries ? 1 : SCREEN_FRAME_MS).unref();
        this.wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
      await this.queue;
      if (!this.isResting()) await this.paint();
    }
  }
}
