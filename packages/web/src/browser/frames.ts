/** How one tab's pictures are got. Every way gives the pixels that a plain screenshot does. */
export interface Frames {
  /** Whether pixels are known to have changed since the last picture. */
  readonly hasChanged: boolean;
  /** Whether the browser has been painting one frame for so long that it will not end. */
  readonly isStalled: boolean;
  /** Says that the page has changed, so that the last picture is not used again. */
  noteChange(): void;
  /** Awaits `work`, which cannot end until the page has painted. */
  paintingFor<Result>(work: Promise<Result>): Promise<Result>;
  /** The viewport as a PNG. */
  viewport(screenshot: () => Promise<Buffer>): Promise<Buffer>;
}

/** The baseline, which any Chromium on any system has: it paints by itself, and each picture is a screenshot. */
export const PLAIN_FRAMES: Frames = {
  hasChanged: false,
  isStalled: false,
  noteChange() {},
  paintingFor: (work) => work,
  viewport: (screenshot) => screenshot(),
};
