// All that `teasr/playwright` exports. This file ships as its type declarations, and so imports nothing.

/** A Playwright `Page` in Chromium or Electron, from any copy of Playwright. */
export interface PlaywrightPage {
  context(): unknown;
  url(): string;
}

/** The keys of a web scene, over those of the nearest teasr.toml. */
export interface CaptureOptions {
  selector?: string | string[];
  full_page?: boolean;
  formats?: (string | Record<string, unknown>)[];
  /** Steps as in teasr.toml, such as `{ type: "annotate", text: "Save" }`. They run on the real clock. */
  interactions?: ({ type: string } & Record<string, unknown>)[];
  [key: string]: unknown;
}

export interface Captured {
  /** Absolute paths. */
  files: string[];
  /** Those of `files` that already showed the same, and were left alone. */
  unchanged: string[];
  warnings: string[];
}

/**
 * Writes the page's pictures as `teasr showme` would, and leaves the page usable. With `TEASR_MODE=check` it writes
 * nothing, and rejects if a file is missing or stale.
 */
export declare function capture(page: PlaywrightPage, name: string, options?: CaptureOptions): Promise<Captured>;
