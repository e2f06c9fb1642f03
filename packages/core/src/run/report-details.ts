import type { SourcePosition } from "@teasr/config";
import type { SceneReport } from "../api.ts";

export interface Failure {
  /** The message, masked. It may leave out its `file:line:column`, that with the source line, or the picture's path. */
  describe(without?: "position" | "source" | "picture"): string;
  position?: SourcePosition;
  /** The number of the step that failed. */
  step?: number;
  /** Of the page as it failed, masked. */
  picture?: Uint8Array;
  picturePath?: string;
}

/** What teasr's own commands know of a scene beyond its report, whose fields are published and fixed. */
export interface ReportDetails {
  failure?: Failure;
  /** Set if the report is of a crawl's search, which captures nothing itself. */
  pagesFound?: number;
}

const details = new WeakMap<SceneReport, ReportDetails>();

export function setDetails(report: SceneReport, own: ReportDetails): void {
  details.set(report, own);
}

export function detailsOf(report: SceneReport): ReportDetails {
  return details.get(report) ?? {};
}
