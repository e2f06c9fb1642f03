export { WebCapturer } from "./capturer.ts";
export type { Site } from "./context.ts";
export { Cover } from "./cover.ts";
export { intercept } from "./intercept.ts";
export { BrowserPool } from "./pool.ts";
