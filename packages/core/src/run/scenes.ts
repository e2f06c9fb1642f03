import type { Scene } from "@teasr/config";
import type { Renderer } from "@teasr/render";
import type { Spool, Take } from "@teasr/take";
import type { SceneReport } from "../api.ts";
import type { Failure } from "./report-details.ts";

/** A take that a crawl made while it looked for links, with its warnings. It is not yet masked. */
export interface EarlyTake {
  take: Take;
  spool: Spool;
  warnings: string[];
}

/** All that a reel or a crawl, which are made of other scenes, may ask of the run. */
export interface Scenes {
  /** Captures a part, once however many reels show it. Its progress and warnings become those of `whole`. */
  render(part: Scene, whole: { name: string; warn(message: string): void }): Promise<Renderer>;
  /** Captures scenes, `lanes` at a time, and writes their files. */
  run(scenes: Scene[], lanes: number, early: Map<Scene, EarlyTake>): Promise<SceneReport[]>;
  explain(error: unknown, scene: Scene): Promise<Failure>;
}
