import type { Config, Scene } from "@teasr/config";
import type { ProgressEvent } from "../api.ts";
import type { Gallery } from "../report/gallery.ts";
import type { RunningServer } from "../server/start.ts";
import type { SceneRun, Surroundings } from "./scene-run.ts";
import type { EarlyTake } from "./scenes.ts";

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?(event: ProgressEvent): void;
  /** Change nothing, and fail each scene that has a missing or stale file. */
  check?: boolean;
  force?: boolean;
  jobs?: number;
  /** Install the programs that the scenes need, as `teasr setup` would. */
  installs?: boolean;
  reportDir?: string;
  /** Where pictures of failed pages go, in place of the cache. */
  errorDir?: string;
  /** No file is written outside this folder, whatever links lead from it. */
  outputRoot?: string;
}

export interface RunContext extends Surroundings {
  config: Config;
  options: RunOptions;
  server?: RunningServer;
  gallery?: Gallery;
  /** The same for each call with a scene that is part of a reel. */
  runOf(scene: Scene, early?: EarlyTake): SceneRun;
}
