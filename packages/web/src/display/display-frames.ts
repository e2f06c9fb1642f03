import { randomInt } from "node:crypto";
import type { Point } from "@teasr/compositor";
import type { Rect, Size } from "@teasr/encoder/frame";
import { MARKER } from "@teasr/page-agent";
import type { XConnection } from "@teasr/system";
import type { Bands } from "@teasr/take";
import type { CDPSession, Page } from "playwright-core";
import { type Frames, metricsOf } from "../browser/frames.ts";
import { listenersOf } from "../browser/session.ts";
import type { PageScene } from "../site.ts";
import { fillWindow } from "./window.ts";
import { WindowReader } from "./window-reader.ts";

/** A marker that takes longer is given up for one frame, and after so many in a row for the rest of the document. */
const [MARKER_MS, MOST_MISSES] = [2000, 2];
/** In CSS pixels beside the page, for the marker. */
const MARGIN = 20;

/**
 * Reads a film's frames from the private display that the tab's window is on. That costs a fraction of a screenshot.
 * A frame that it cannot vouch for is left to a screenshot, which the same tab can give at any time.
 */
export class DisplayFrames implements Frames {
  readonly hasChanged = false;
  readonly isStalled = false;
  /** How many frames have come from the display. */
  count = 0;
  private reader: WindowReader | undefined;
  /** Set while the window shows the page at the scene's scale: the scroll position that it shows it from. */
  private shownFrom: Point | undefined;
  private misses = 0;
  private isOff = false;
  private isMarked = false;
  private rgb = randomInt(1 << 24);
  private readonly size: Size;
  private readonly marker: Rect;

  constructor(
    page: Page,
    private readonly cdp: CDPSession,
    private readonly scene: PageScene,
    private readonly x: XConnection,
  ) {
    const { viewport, scale } = scene;
    this.size = { width: Math.round(viewport.width * scale), height: Math.round(viewport.height * scale) };
    const left = Math.ceil((viewport.width + MARKER.gap) * scale - 1e-6);
    const right = Math.floor((viewport.width + MARKER.gap + MARKER.side) * scale + 1e-6);
    const [top, bottom] = [
      Math.ceil((viewport.height - MARKER.side) * scale - 1e-6),
      Math.floor(viewport.height * scale + 1e-6),
    ];
    this.marker = { x: left, y: top, width: right - left, height: bottom - top };
    // The browser dims the page behind its dialog, and takes its own time to end that.
    cdp.on("Page.javascriptDialogOpening", () => this.turnOff());
    cdp.on("Page.frameNavigated", ({ frame }) => {
      if (!frame.parentId) this.misses = 0;
    });
    listenersOf(page).on("close", () => this.turnOff());
  }

  /** A window that cannot be readied leaves all frames to screenshots. */
  async prepare(): Promise<void> {
    const { size, cdp, x } = this;
    try {
      const window = await fillWindow(cdp, x, { ...size, width: size.width + Math.ceil(MARGIN * this.scene.scale) });
      this.reader = await WindowReader.open(x, window, size);
    } catch {
      this.turnOff();
    }
  }

  noteChange(): void {}

  paintingFor<Result>(work: Promise<Result>): Promise<Result> {
    return work;
  }

  viewport(screenshot: () => Promise<Buffer>): Promise<Buffer> {
    return screenshot();
  }

  async asBaseline<Result>(work: () => Promise<Result>): Promise<Result> {
    // A page that is wider than the window would have the marker in its picture.
    if (this.isMarked) await this.cdp.send("Runtime.evaluate", { expression: '__teasr.mark("transparent")' });
    if (this.shownFrom) await this.cdp.send("Emulation.setDeviceMetricsOverride", metricsOf(this.scene));
    this.isMarked = false;
    this.shownFrom = undefined;
    return work();
  }

  turnOff(): void {
    this.isOff = true;
    this.reader?.close();
  }

  async read(): Promise<Bands | undefined> {
    if (this.isOff || this.misses >= MOST_MISSES) return undefined;
    // A page may leave, and its window close, at any moment.
    const bands = await this.readMarked().catch(() => void this.misses++);
    if (bands) this.count++;
    return this.isOff ? undefined : bands;
  }

  private async readMarked(): Promise<Bands | undefined> {
    const scroll = await this.mark();
    if (!scroll || scroll.x < 0 || scroll.y < 0) return undefined;
    if (scroll.x !== this.shownFrom?.x || scroll.y !== this.shownFrom.y) {
      // Unlike the emulation's `scale`, this leaves the mouse's coordinates alone. But it stays put when the page scrolls.
      const { width, height } = this.scene.viewport;
      const viewport = { ...scroll, width: width + MARGIN, height, scale: 1 };
      await this.cdp.send("Emulation.setDeviceMetricsOverride", { ...metricsOf(this.scene), viewport });
      this.shownFrom = scroll;
      await this.mark();
    }
    const isShown = await this.reader?.awaitMarker(this.marker, this.rgb, MARKER_MS);
    const bands = isShown ? await this.reader?.read() : undefined;
    this.misses = bands ? 0 : this.misses + 1;
    return bands;
  }

  private async mark(): Promise<Point | undefined> {
    // An odd stride meets every colour before any comes again.
    this.rgb = (this.rgb + 0x3779b1) & 0xffffff;
    this.isMarked = true;
    const expression = `__teasr.mark("#${this.rgb.toString(16).padStart(6, "0")}")`;
    const { result } = await this.cdp.send("Runtime.evaluate", { expression, returnByValue: true });
    return result.value as Point | undefined;
  }
}
