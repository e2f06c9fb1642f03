import type { Tab } from "./tab.ts";
import type { Viewer } from "./viewer.ts";

/** Films in real time, with Chromium sending each frame that it paints. */
export class Screencast {
  private tab: Tab | undefined;
  private anchor: { real: number; scene: number } | undefined;
  private readonly known = new WeakSet<Tab>();

  constructor(private readonly viewer: Viewer) {}

  get isRunning(): boolean {
    return this.tab === this.viewer.tab && this.anchor !== undefined;
  }

  /** Ties the scene's time to the present moment, or stops filming. */
  sync(isFilming: boolean): void {
    this.anchor = isFilming && this.anchor ? { real: Date.now(), scene: this.viewer.context.recorder.now } : undefined;
  }

  async start(): Promise<void> {
    const { tab, context } = this.viewer;
    this.anchor = { real: Date.now(), scene: context.recorder.now };
    this.tab = tab;
    if (this.known.has(tab)) return;
    this.known.add(tab);
    tab.cdp.on("Page.screencastFrame", ({ data, sessionId }) => {
      tab.cdp.send("Page.screencastFrameAck", { sessionId }).catch(() => {});
      if (!this.anchor || this.tab !== tab) return;
      try {
        this.viewer.show(
          this.viewer.pictureOf(Buffer.from(data, "base64"), this.viewer.area),
          this.anchor.scene + Date.now() - this.anchor.real,
        );
      } catch (error) {
        tab.failure ??= (error as Error).message;
      }
    });
    await tab.cdp.send("Page.startScreencast", { format: "png" });
  }
}
