import type { Config, Scene } from "@teasr/config";
import type { ProgressEvent, SceneReport } from "../api.ts";
import type { StaleWords } from "../docs/stale-words.ts";
import type { Job } from "../output/job.ts";
import type { OutputChange } from "../output/update.ts";
import type { SceneRun, SceneRunContext } from "./scene-run.ts";
import type { EarlyTake } from "./scenes.ts";
import type { Services } from "./services.ts";

/** Told of each scene's files and report, as `--report` and `teasr preview` are. */
export interface RunObserver {
  /** Called while both the old files and the new are there. */
  addFiles(job: Job, changes: OutputChange[], services: Services): Promise<void>;
  /** `picture` is of a page that failed. */
  addScene(report: SceneReport, picture: Uint8Array | undefined, scene: Scene): Promise<void>;
}

export interface RunnerOptions {
  signal?: AbortSignal;
  onProgress?(event: ProgressEvent): void;
  /** Change nothing, and fail each scene that has a missing or stale file. */
  check?: boolean;
  /** Change nothing, and let stale files pass. */
  isTrial?: boolean;
  observer?: RunObserver;
  force?: boolean;
  /** Whether the scenes are a config file's own. Its files then name it, and its docs and its folder are kept in order. */
  isProject?: boolean;
  /** Delete the files that the config once wrote, and that no scene has now. */
  prune?: boolean;
  /** The command, if more runs may follow. Its servers then stay, and `after_all` waits until the runner closes. */
  ongoing?: string;
  /** With `keep`, each take goes into the cache. With `redraw`, files are drawn from those, and nothing is run. */
  takes?: "keep" | "redraw";
  jobs?: number;
  /** Install the programs that the scenes need, as `teasr setup` would. */
  installs?: boolean;
  reportDir?: string;
  /** Where pictures of failed pages go, in place of the cache. */
  errorDir?: string;
  /** No file is written outside this folder, whatever links lead from it. */
  outputRoot?: string;
  siteOf?: SceneRunContext["siteOf"];
}

export interface RunContext extends SceneRunContext {
  config: Config;
  options: RunnerOptions;
  observer?: RunObserver;
  staleWords?: StaleWords;
  /** A reel's part gets the same object from every call, so that it is captured once. */
  runOf(scene: Scene, early?: EarlyTake): SceneRun;
}
