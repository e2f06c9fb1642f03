import type { Outline } from "@teasr/take";
import type { Visit } from "../visit.ts";
import { Outlines } from "./outlines.ts";
import type { Pictures } from "./pictures.ts";

// `check` takes what lasts half a second to have stood still, so the page must be read several times in that.
const INTERVAL_MS = 160;

/** Outlines a page as it changes, but far less often than it is filmed, since that is slow. */
export class OutlineLog {
  /** The first and the last change since the last outline, in the scene's time. */
  private unread: { from: number; to: number } | undefined;
  private last: Outline | undefined;

  readonly outlines: Outlines;

  constructor(
    private readonly visit: Visit,
    private readonly pictures: Pictures,
  ) {
    this.outlines = new Outlines(visit);
    this.pictures.onChange = (at) => this.noteChange(at);
  }

  noteChange(at = this.visit.context.recorder.now): void {
    this.unread = { from: this.unread?.from ?? at, to: at };
  }

  /** To be called before `ms` pass. */
  async before(ms: number): Promise<void> {
    if (this.unread && this.visit.context.recorder.now + ms - this.unread.from >= INTERVAL_MS - 1e-6)
      await this.catchUp();
  }

  async catchUp(): Promise<void> {
    const { unread, visit } = this;
    const { recorder } = visit.context;
    if (!unread || !recorder.isWatching) return;
    this.unread = undefined;
    const outline = await this.outlines.read(this.pictures.area);
    if (outline) recorder.describe(outline, unread.from, unread.to);
    this.last = outline ?? this.last;
  }

  /** A dialog stops the page, which then cannot be read. */
  noteDialog(text: string): void {
    const { root, ...rest } = this.last ?? { root: { style: 0, reach: 2 }, styles: [""], drawings: [], fonts: {} };
    const pieces = [root, { style: 0, reach: 2, text } as const];
    this.visit.context.recorder.describe({ ...rest, drawings: [], root: { style: 0, reach: 2, pieces } });
  }
}
