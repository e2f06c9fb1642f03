// What the preview's page is told. A file is given as an id, which the page asks for.

export interface PreviewStep {
  number: number;
  type: string;
  hidden: boolean;
  /** Where it was written, and its lines there. */
  line: number;
  text: string;
  /** Its stretch of the film, in milliseconds. */
  span?: [from: number, to: number];
  /** Of a snapshot that has a file, or in a film, of a step whose end is in no frame. */
  picture?: string;
}

export interface PreviewFile {
  path: string;
  format: string;
  status: "new" | "changed" | "unchanged" | "written";
  id: string;
  size: string;
  /** Of the file that is there, where this one differs. */
  oldSize?: string;
  reason?: string;
  diff?: string;
  /** `place` says where in the files it is. With no `difference`, the two are the files themselves. */
  comparison?: { before: string; after: string; difference?: string; place: string; isCloseUp: boolean };
}

export interface PreviewScene {
  name: string;
  type: string;
  status: "waiting" | "capturing" | "ok" | "failed";
  progress?: string;
  /** Counts its captures. */
  revision: number;
  tookMs?: number;
  error?: string;
  errorPicture?: string;
  /** The number of the step that failed. */
  failedStep?: number;
  warnings: string[];
  notes: string[];
  film?: { id: string; duration: number };
  still?: string;
  /** Device pixels per pixel. */
  scale: number;
  steps: PreviewStep[];
  files: PreviewFile[];
}

export interface PreviewState {
  config: string;
  /** A mistake in the config, or a fault of the whole run. */
  problem?: string;
  canWrite: boolean;
  scenes: PreviewScene[];
}
