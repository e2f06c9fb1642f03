export type { CapturedScene } from "./captured.ts";
export { Freshness } from "./freshness.ts";
export { differOnlyByNoise } from "./noise.ts";
export { digest, inputPathsOf } from "./settings.ts";
export type { Verdict } from "./verdict.ts";
