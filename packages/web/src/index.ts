export { WebCapturer } from "./capturer.ts";
export { intercept } from "./network/intercept.ts";
export { FONTS_PATH } from "./page/families.ts";
export { BrowserPool } from "./pool.ts";
export { Cover } from "./redact/cover.ts";
export { openSession } from "./session.ts";
export type { Site } from "./site.ts";
export { type Judge, openJudge } from "./vector/judge.ts";
export { openCoder } from "./web-codecs.ts";
