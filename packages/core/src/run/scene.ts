import { basename } from "node:path";
import type { Config, Scene } from "@teasr/config";
import { isWithin } from "@teasr/config";
import { abortable, withLog } from "@teasr/system";
import { Staging } from "../output/staging.ts";
import type { Change } from "../output/update.ts";
import { stageChanges } from "../output/update.ts";
import type { Gallery } from "../report/gallery.ts";
import type { RunningServer } from "../server/start.ts";
import type { ProgressEvent, SceneReport } from "./events.ts";
import type { Failure } from "./failure.ts";
import { explainFailure } from "./failure.ts";
import type { Captured, Shoot } from "./production.ts";
import type { RunOptions } from "./run.ts";
import type { Services } from "./services.ts";

export interface RunContext {
  config: Config;
  options: RunOptions;
  services: Services;
  server?: RunningServer;
  signal: AbortSignal;
  emit(event: ProgressEvent): void;
  /** The same for each call with a scene that is part of a reel. */
  shootOf(scene: Scene): Shoot;
  gallery?: Gallery;
  /** Pages that a crawl shot while it read their links. */
  captured: WeakMap<Scene, Captured>;
}

/** Captures a scene and writes its files. `onCaptured` is awaited in between, when the next scene may begin. */
export async function runScene(scene: Scene, run: RunContext, onCaptured: () => Promise<void>): Promise<SceneReport> {
  const { services, signal, emit, options } = run;
  const { name } = scene;
  const start = performance.now();
  const progress = (text: string): void => emit({ type: "scene-progress", scene: name, text });
  const [shoot, staging] = [run.shootOf(scene), new Staging(services.owner, options.check)];
  let changes: Change[] = [];
  let failure: Failure | undefined;
  emit({ type: "scene-start", scene: name });
  try {
    const stray = scene.outputs.find(({ path }) => options.outputRoot && !isWithin(options.outputRoot, path));
    if (stray) throw new Error(`${stray.path} lies outside ${options.outputRoot}`);
    const { footage, renderer } = await shoot.produce();
    await onCaptured();
    progress(options.check ? "comparing" : "writing");
    const writingFrom = performance.now();
    const onProgress = (share: number): void => progress(`encoding ${Math.floor(share * 100)}%`);
    changes = await abortable(
      stageChanges(
        footage,
        { renderer, staging, services, signal, warn: shoot.warn, onProgress },
        options.force && !options.check,
      ),
      signal,
    );
    await run.gallery?.addFiles(scene, changes);
    if (options.check) refuseStale(changes);
    else staging.commit();
    emit({
      type: "detail",
      scene: name,
      text: `drawn and encoded in ${Math.round(performance.now() - writingFrom)} ms`,
    });
  } catch (error) {
    failure = await explainFailure(error, scene, run);
  } finally {
    staging.discard();
    if (!scene.isPart) shoot.close();
  }
  const pathsOf = (some: Change[]): string[] => some.map(({ output }) => output.path);
  const report: SceneReport = {
    name,
    type: scene.type,
    status: failure ? "failed" : "ok",
    files: failure ? [] : pathsOf(changes),
    unchanged: failure ? [] : pathsOf(changes.filter(({ status }) => status === "unchanged")),
    duration_ms: Math.round(performance.now() - start),
    warnings: shoot.warnings,
    error: failure ? shoot.secrets.maskMessage(failure.message) : null,
  };
  await run.gallery?.addScene(report, failure?.picture);
  return report;
}

function refuseStale(changes: Change[]): void {
  const stale = changes.filter(({ status }) => status !== "unchanged");
  if (stale.length === 0) return;
  const names = stale.map(
    ({ output, status }) => `${basename(output.path)} is ${status === "new" ? "missing" : "stale"}`,
  );
  throw new Error(
    withLog(
      `${names.join(", ")}. Run \`teasr showme\`, and commit the result.`,
      stale.find(({ diff }) => diff)?.diff ??
        (stale.some(({ status }) => status === "changed") ? "--report DIR shows the difference." : ""),
    ),
  );
}
