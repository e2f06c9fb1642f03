import type { Ffmpeg, WebCodecs } from "@teasr/encoder";
import type { Renderer } from "../render/renderer.ts";
import type { Drafts } from "./drafts.ts";

/** What writing one scene's files needs. */
export interface Job {
  renderer: Renderer;
  drafts: Drafts;
  videoTool(): Promise<Ffmpeg | WebCodecs>;
  signal: AbortSignal;
  warn(message: string): void;
  /** From 0 to 1. */
  onProgress(share: number): void;
}
