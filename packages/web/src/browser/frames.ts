import type { XConnection } from "@teasr/system";
import type { PageScene } from "../site.ts";

/** Which of the quicker ways to its pictures a browser has. */
export interface Painting {
  /** Whether its tabs paint only when asked to. */
  drivesFrames: boolean;
  /** The private display that its windows are on. */
  display?: XConnection;
}

/** How one tab's pictures are got. Every way gives the pixels that a plain screenshot does. */
export interface Frames {
  /** Whether pixels are known to have changed since the last picture. */
  readonly hasChanged: boolean;
  /** Whether the browser has been at one frame or one screenshot for so long that it will not end. */
  readonly isStalled: boolean;
  /** To be awaited before the tab loads anything. */
  prepare?(): Promise<void>;
  /** Whether the browser turns out to draw nothing in this tab. */
  isBlind?(): Promise<boolean>;
  /** Says that the page has changed, so that the last picture is not used again. */
  noteChange(): void;
  /** Awaits `work`, which cannot end until the page has painted. */
  paintingFor<Result>(work: Promise<Result>): Promise<Result>;
  /** Runs a screenshot, or a turn of the wheel, with the tab drawn as the baseline's is. */
  asBaseline<Result>(work: () => Promise<Result>): Promise<Result>;
  /** The viewport as a PNG. */
  viewport(screenshot: () => Promise<Buffer>): Promise<Buffer>;
}

/** The baseline, which any Chromium on any system has: it paints by itself, and each picture is a screenshot. */
export const PLAIN_FRAMES: Frames = {
  hasChanged: false,
  isStalled: false,
  noteChange() {},
  paintingFor: (work) => work,
  asBaseline: (work) => work(),
  viewport: (screenshot) => screenshot(),
};

/** The screen that a scene's page is told of. */
export function metricsOf({ viewport: { width, height, device }, scale }: PageScene): {
  [Key in "width" | "height" | `screen${"Width" | "Height"}` | `position${"X" | "Y"}` | "deviceScaleFactor"]: number;
} & { mobile: boolean } {
  const screen = { screenWidth: width, screenHeight: height, positionX: 0, positionY: 0 };
  return { width, height, ...screen, deviceScaleFactor: scale, mobile: device?.mobile ?? false };
}
