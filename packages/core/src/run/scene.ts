import { basename } from "node:path";
import type { Scene } from "@teasr/config";
import { isWithin } from "@teasr/config";
import { abortable, withLog } from "@teasr/system";
import type { SceneReport } from "../api.ts";
import { Drafts } from "../output/drafts.ts";
import { canStartEarly, EarlyFilms } from "../output/early.ts";
import type { Job } from "../output/job.ts";
import type { OutputChange } from "../output/update.ts";
import { draftChanges } from "../output/update.ts";
import type { RunContext } from "./context.ts";
import { explainFailure } from "./failure.ts";
import { type Failure, setDetails } from "./report-details.ts";
import type { SceneRun } from "./scene-run.ts";

/** Captures a scene and writes its files. `onCaptured` is awaited in between, when the next scene may begin. */
export async function runScene(own: SceneRun, run: RunContext, onCaptured: () => Promise<void>): Promise<SceneReport> {
  const { services, signal, emit, options } = run;
  const { scene } = own;
  const { name } = scene;
  const start = performance.now();
  const progress = (text: string): void => emit({ type: "scene-progress", scene: name, text });
  const drafts = new Drafts(services.owner, options.check || options.isTrial);
  let changes: OutputChange[] = [];
  let failure: Failure | undefined;
  let early: EarlyFilms | undefined;
  const note = (text: string): void => emit({ type: "detail", scene: name, text });
  if (!options.check && !own.secrets.isActive && canStartEarly(scene))
    own.onTake = async (recorder) => {
      await early?.close();
      early = new EarlyFilms(scene, recorder, {
        services,
        signal,
        warn: own.warn,
        note,
        force: Boolean(options.force),
      });
    };
  emit({ type: "scene-start", scene: name });
  try {
    const stray = scene.outputs.find(({ path }) => options.outputRoot && !isWithin(options.outputRoot, path));
    if (stray) throw new Error(`${stray.path} lies outside ${options.outputRoot}`);
    const renderer = await own.render();
    for (const path of run.isRedraw && !options.isTrial ? (run.kept?.newerFiles(scene) ?? []) : [])
      own.warn(
        `${basename(path)} was newer than the kept take. If the product has changed since, run \`teasr showme\`.`,
      );
    await onCaptured();
    progress(options.check || options.isTrial ? "comparing" : "writing");
    const writingFrom = performance.now();
    const onProgress = (share: number): void => progress(`encoding ${Math.floor(share * 100)}%`);
    const job: Job = {
      renderer,
      drafts,
      services,
      isSilent: options.check,
      configPath: options.isProject ? run.config.path : undefined,
      secrets: own.secrets,
      finishEarly: early?.finish.bind(early),
      videoTool: services.videoTool,
      openJudge: services.openJudge,
      note,
      signal,
      warn: own.warn,
      onProgress,
    };
    changes = await abortable(draftChanges(job, options.force && !options.check), signal);
    await run.observer?.addFiles(job, changes, services);
    const words = (await run.staleWords?.of(changes)) ?? [];
    if (options.check) refuseStale(changes, scene, run.observer !== undefined, words);
    for (const line of words) own.warn(line);
    if (!options.check && !options.isTrial)
      for (const path of drafts.commit(scene.history))
        own.warn(
          `the earlier versions of ${basename(path)} were removed from .history, since they may show what "redact" now hides`,
        );
    if (!options.isTrial) run.kept?.touch(scene);
    const reason = changes.find(({ status, verdict }) => status === "changed" && !verdict?.isCurrent && verdict?.reason)
      ?.verdict?.reason;
    if (reason) note(reason);
    note(`drawn and encoded in ${Math.round(performance.now() - writingFrom)} ms`);
  } catch (error) {
    failure = await explainFailure(error, scene, own.secrets, run);
  } finally {
    await early?.close();
    drafts.discard();
    if (!scene.isPart) own.close();
  }
  const pathsOf = (some: OutputChange[]): string[] => some.map(({ output }) => output.path);
  const report: SceneReport = {
    name,
    type: scene.type,
    status: failure ? "failed" : "ok",
    files: failure ? [] : pathsOf(changes),
    unchanged: failure ? [] : pathsOf(changes.filter(({ status }) => status === "unchanged")),
    duration_ms: Math.round(performance.now() - start),
    warnings: own.warnings,
    notes: [...new Set(changes.flatMap(({ verdict }) => verdict?.notes ?? []))],
    error: failure?.describe() ?? null,
  };
  setDetails(report, { failure });
  await run.observer?.addScene(report, failure?.picture, scene);
  return report;
}

function refuseStale(changes: OutputChange[], scene: Scene, hasReport: boolean, words: string[]): void {
  const stale = changes.filter(({ status }) => status !== "unchanged");
  if (stale.length === 0) return;
  const names = stale.map(
    ({ output, status }) => `${basename(output.path)} is ${status === "new" ? "missing" : "stale"}`,
  );
  const verdicts = stale.flatMap(({ verdict }) => verdict ?? []);
  // A film's verdict tells the most.
  const { reason, diff, advice } =
    verdicts.find(({ moment }) => moment) ?? verdicts.find((one) => one.diff) ?? verdicts[0] ?? {};
  const isGuest = scene.type === "web" && scene.page.isGuest;
  const lines = [
    `${names.join(", ")}. Run ${isGuest ? "it without TEASR_MODE=check" : "`teasr showme`"}, and commit the result.`,
    reason,
    diff && withLog("", diff.text).slice(1),
    ...words,
    advice,
    !diff && !hasReport && !isGuest && verdicts.length > 0 && "--report DIR shows the difference.",
  ];
  throw new Error(lines.filter(Boolean).join("\n"));
}
