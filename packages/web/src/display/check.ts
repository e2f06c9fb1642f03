import { decodeImage } from "@teasr/encoder";
import { pixelDigestOf, Retake } from "@teasr/take";
import { unlessGone } from "../browser/gone.ts";
import { needing } from "../browser/kind.ts";
import type { Visit } from "../visit.ts";
import type { DisplayFrames } from "./display-frames.ts";

/** Makes sure, at a film's first frame and after its last, that the display shows what a headless browser would. */
export class DisplayCheck {
  private frames: DisplayFrames | undefined;

  constructor(
    private readonly visit: Visit,
    private readonly screenshot: () => Promise<Buffer>,
  ) {}

  async beforeFrame(frames: DisplayFrames): Promise<void> {
    if (this.frames) return;
    this.frames = frames;
    await this.checkMode();
    if (!(await this.agrees(frames))) frames.turnOff();
  }

  async atEnd(): Promise<void> {
    const { frames, visit } = this;
    if (!frames) return;
    visit.context.note(`${frames.count} frames were read from a display`);
    await this.checkMode();
    if (frames === visit.tab.frames && !(await this.agrees(frames)))
      throw retake("the display showed more than the page");
  }

  private async checkMode(): Promise<void> {
    if (await unlessGone(this.visit.page.evaluate(() => __teasr.heedsDisplayMode())))
      throw retake("the page would take the display's window for a full screen");
  }

  /** A browser might draw something of its own over the page. A page that moves meanwhile cannot tell. */
  private async agrees(frames: DisplayFrames): Promise<boolean> {
    const before = await frames.read();
    if (!before || pixelDigestOf(before) === pixelDigestOf(await decodeImage(await this.screenshot()))) return true;
    const after = await frames.read();
    return !after || pixelDigestOf(after) !== pixelDigestOf(before);
  }
}

function retake(reason: string): Retake {
  return new Retake(reason, { change: needing({ screenshots: true }) });
}
