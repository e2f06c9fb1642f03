export { Freshness } from "./freshness.ts";
export { differOnlyByNoise } from "./likeness.ts";
export { digest } from "./settings.ts";
export { carrierOf } from "./stored.ts";
export type { Verdict } from "./verdict.ts";
