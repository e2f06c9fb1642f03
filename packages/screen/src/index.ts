export { ScreenCapturer } from "./capturer.ts";
