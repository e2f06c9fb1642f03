export { WebCapturer } from "./capturer.ts";
export { Cover } from "./cover.ts";
export { intercept } from "./network/intercept.ts";
export { BrowserPool } from "./pool.ts";
export { openSession } from "./session.ts";
export type { Site } from "./site.ts";
