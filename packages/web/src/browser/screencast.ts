import type { Pictures } from "../stills/pictures.ts";
import type { Visit } from "../visit.ts";
import type { Tab } from "./tab.ts";

/** Films in real time, with Chromium sending each frame that it paints. */
export class Screencast {
  private tab: Tab | undefined;
  private anchor: { real: number; scene: number } | undefined;
  private readonly known = new WeakSet<Tab>();

  constructor(
    private readonly visit: Visit,
    private readonly pictures: Pictures,
  ) {}

  get isRunning(): boolean {
    return this.tab === this.visit.tab && this.anchor !== undefined;
  }

  /** Ties the scene's time to the present moment, or stops filming. */
  sync(isFilming: boolean): void {
    this.anchor = isFilming && this.anchor ? { real: Date.now(), scene: this.visit.context.recorder.now } : undefined;
  }

  async start(): Promise<void> {
    const { tab, context } = this.visit;
    this.anchor = { real: Date.now(), scene: context.recorder.now };
    this.tab = tab;
    if (this.known.has(tab)) return;
    this.known.add(tab);
    tab.cdp.on("Page.screencastFrame", ({ data, sessionId }) => {
      tab.cdp.send("Page.screencastFrameAck", { sessionId }).catch(() => {});
      if (!this.anchor || this.tab !== tab) return;
      try {
        this.pictures.show(
          this.pictures.pictureOf(Buffer.from(data, "base64"), this.pictures.area),
          this.anchor.scene + Date.now() - this.anchor.real,
        );
      } catch (error) {
        tab.failure ??= (error as Error).message;
      }
    });
    await tab.cdp.send("Page.startScreencast", { format: "png" });
  }
}
