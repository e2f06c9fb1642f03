import type { Ffmpeg, WebCodecs } from "@teasr/encoder";
import type { Judge } from "@teasr/page-svg";
import type { Renderer } from "@teasr/render";
import type { Secrets, Take } from "@teasr/take";
import type { Services } from "../run/services.ts";
import type { Drafts } from "./drafts.ts";

/** What writing one scene's files needs. */
export interface Job {
  renderer: Renderer;
  drafts: Drafts;
  services: Services;
  /** Whether no voice may be run. A line that has not been spoken before is then left silent. */
  isSilent?: boolean;
  /** The config that the files are to name as their owner. */
  configPath?: string;
  /** The scene's, to look for in its old files. */
  secrets?: Secrets;
  /** Ends `count` films that were begun during the capture. False if they have to be made anew. */
  finishEarly?(count: number, take: Take, job: Job, meanwhile: () => Promise<unknown>): Promise<boolean>;
  videoTool(): Promise<Ffmpeg | WebCodecs>;
  openJudge(): Promise<Judge>;
  /** For `--verbose`. */
  note(text: string): void;
  signal: AbortSignal;
  warn(message: string): void;
  /** From 0 to 1. */
  onProgress(share: number): void;
}
