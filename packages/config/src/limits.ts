export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  scenes: 2000,
  cells: 500,
  viewportSide: 8192,
  /** Of a picture as it is captured, in device pixels. */
  pictureSide: 16_384,
  steps: 50_000,
  /** What `use`, variants and variables may make in all the scenes together. */
  expandedSteps: 300_000,
  expandedText: 16 * 1024 * 1024,
  includes: 1000,
  markdownDepth: 500,
  scale: 4,
  fps: 60,
  filmMs: 3_600_000,
} as const;
