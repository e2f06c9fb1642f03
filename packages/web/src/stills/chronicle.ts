import type { Outline } from "@teasr/take";
import type { Viewer } from "../browser/viewer.ts";
import { Outlines } from "./outlines.ts";

// What is read only once then cannot be taken to have stood still for half a second.
const INTERVAL_MS = 160;

/** Outlines a page as it changes, but far less often than it is filmed, since that is slow. */
export class Chronicle {
  /** The first and the last change since the last outline, in the scene's time. */
  private unread: { from: number; to: number } | undefined;
  private last: Outline | undefined;

  readonly outlines: Outlines;

  constructor(private readonly viewer: Viewer) {
    this.outlines = new Outlines(viewer);
    viewer.onChange = (at) => this.noteChange(at);
  }

  noteChange(at = this.viewer.context.recorder.now): void {
    this.unread = { from: this.unread?.from ?? at, to: at };
  }

  /** To be called before `ms` pass. */
  async before(ms: number): Promise<void> {
    if (this.unread && this.viewer.context.recorder.now + ms - this.unread.from >= INTERVAL_MS - 1e-6)
      await this.catchUp();
  }

  async catchUp(): Promise<void> {
    const { unread, viewer } = this;
    const { recorder } = viewer.context;
    if (!unread || !recorder.isWatching) return;
    this.unread = undefined;
    const outline = await this.outlines.read(viewer.area);
    if (outline) recorder.describe(outline, unread.from, unread.to);
    this.last = outline ?? this.last;
  }

  /** A dialog stops the page, which then cannot be read. */
  noteDialog(text: string): void {
    const { root, ...rest } = this.last ?? { root: { style: 0, reach: 2 }, styles: [""], drawings: [], fonts: {} };
    const pieces = [root, { style: 0, reach: 2, text } as const];
    this.viewer.context.recorder.describe({ ...rest, drawings: [], root: { style: 0, reach: 2, pieces } });
  }
}
