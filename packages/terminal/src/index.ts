export { TerminalCapturer } from "./capturer.ts";
export type { Rig } from "./rig.ts";
export { Session } from "./shell/session.ts";
