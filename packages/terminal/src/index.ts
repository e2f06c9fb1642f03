export { TerminalCapturer } from "./capturer.ts";
export type { TerminalParts } from "./parts.ts";
export { Session } from "./shell/session.ts";
