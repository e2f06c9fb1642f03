export { Freshness } from "./freshness.ts";
export type { FreshnessInput } from "./input.ts";
export { mentions } from "./lost-words.ts";
export { differOnlyByNoise } from "./noise.ts";
export { digest, inputPathsOf } from "./settings.ts";
export { fingerprintIn } from "./stored.ts";
export type { FileVerdict } from "./verdict.ts";
