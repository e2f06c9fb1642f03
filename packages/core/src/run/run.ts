import { basename, dirname } from "node:path";
import type { Config, Scene } from "@teasr/config";
import { isGuest, isWithin, needsBrowser } from "@teasr/config";
import { messageOf, sweep } from "@teasr/system";
import { Secrets } from "@teasr/take";
import type { Report, SceneReport } from "../api.ts";
import { App } from "../app/app.ts";
import { Log } from "../app/log.ts";
import { StaleWords } from "../docs/stale-words.ts";
import { KeptTakes } from "../kept/kept-takes.ts";
import { saveRecording } from "../output/recording.ts";
import { reportFailure } from "../report/folder.ts";
import { checkServers } from "../server/check.ts";
import { noteHolder } from "../server/holder.ts";
import type { RunContext, RunnerOptions } from "./context.ts";
import { explainFailure, explainHook } from "./failure.ts";
import { installNeeded } from "./needs.ts";
import { captureRuleFor } from "./older-files.ts";
import { setDetails } from "./report-details.ts";
import { SceneRun } from "./scene-run.ts";
import { runInLanes, schedule } from "./schedule.ts";
import { Services } from "./services.ts";
import { reportOnDocs, tidyOutputs } from "./upkeep.ts";

/** Captures `scenes`, with the servers and hooks around them. Nothing that it starts outlives it. */
export async function runScenes(config: Config, scenes: Scene[], options: RunnerOptions = {}): Promise<Report> {
  const runner = new Runner(options);
  try {
    return await runner.run(config, scenes);
  } finally {
    await runner.close();
  }
}

/** Keeps the browser, the servers and the sessions from one run to the next. */
export class Runner {
  readonly services: Services;
  readonly signal: AbortSignal;
  readonly app: App;

  constructor(private readonly options: RunnerOptions) {
    const log = new Log(options.onProgress);
    this.signal = options.signal ?? new AbortController().signal;
    this.services = new Services((text) => log.emit({ type: "message", text }));
    this.app = new App(this.services, log);
  }

  async run(config: Config, scenes: Scene[], takes = this.options.takes): Promise<Report> {
    const { services, signal, app, options } = this;
    const [kept, isRedraw] = [takes && new KeptTakes(config.path), takes === "redraw"];
    const { emit } = app.log;
    const parts = new Map<Scene, SceneRun>();
    const gallery = options.reportDir
      ? new (await import("../report/gallery.ts")).Gallery(options.reportDir, config, options.check)
      : undefined;
    const run: RunContext = {
      config,
      options,
      services,
      app,
      kept,
      isRedraw,
      toCapture: await captureRuleFor(options.force && !options.check ? [] : scenes),
      siteOf: options.siteOf,
      signal,
      emit,
      observer: gallery ?? options.observer,
      onWrite: options.isProject ? () => app.spoilServers() : undefined,
      staleWords: options.isProject ? new StaleWords(config) : undefined,
      afterCapture: async (scene, warn) => {
        await checkServers(scene, app.servers, warn);
        const har = options.check || options.isTrial ? undefined : saveRecording(scene, services, options.outputRoot);
        if (har) emit({ type: "message", text: `recorded ${basename(har)}. Read it before you commit it.` });
      },
      runOf(scene, early) {
        const own = parts.get(scene) ?? new SceneRun(scene, run, early);
        if (scene.isPart) parts.set(scene, own);
        return own;
      },
      scenes: {
        render: (part, whole) => run.runOf(part).renderAsPart(whole),
        run: (some, lanes, early) => runInLanes(some, lanes, run, early),
        explain: (error, scene) => explainFailure(error, scene, new Secrets(scene.redact), run),
      },
    };
    app.log.useRulesOf(config.scenes);
    try {
      const folders = new Set(scenes.flatMap(({ outputs }) => outputs.map(({ path }) => dirname(path))));
      for (const folder of options.check || options.isTrial ? [] : folders)
        if (isWithin(options.outputRoot ?? folder, folder)) sweep(folder);
      if (!isRedraw) await this.prepare(config, scenes, run);
      const reports = [...(await schedule(scenes, run)), ...(await this.endRun(config))];
      const captured = reports.filter(({ status }) => status === "ok").length;
      const remarks =
        options.isProject && !options.isTrial && !signal.aborted ? await this.keepUp(config, scenes, reports) : [];
      const failed = reports.filter(({ status }) => status === "failed").length;
      const report = { output_dir: config.outputDir, captured, failed, scenes: reports };
      await gallery?.write(report, remarks);
      return report;
    } catch (error) {
      if (options.reportDir) await reportFailure(options.reportDir, app.log.mask(messageOf(error)));
      throw error;
    } finally {
      for (const part of parts.values()) part.close();
      services.browsers.forget();
      kept?.sweep();
    }
  }

  /** Starts the servers and runs `before_all`, where that is still to be done. */
  async start(config: Config, scenes: Scene[]): Promise<void> {
    await this.app.start(config, scenes, this.signal).catch(async (error: unknown) => {
      throw await explainHook(error, config);
    });
    const { ongoing } = this.options;
    for (const { server, isOwn } of this.app.servers) if (ongoing && isOwn) noteHolder(server.url, ongoing);
  }

  async close(): Promise<void> {
    const { app } = this;
    const failures = await app.endRun();
    await app.tidy().catch((error: unknown) => failures.push(error));
    for (const error of failures) app.log.emit({ type: "message", text: messageOf(error) });
    await this.services.close();
  }

  private async prepare(config: Config, scenes: Scene[], run: RunContext): Promise<void> {
    const { services, signal, options } = this;
    const { emit } = this.app.log;
    if (options.installs) await installNeeded(scenes, (text) => emit({ type: "message", text }), signal);
    // The browser starts while the server does. If it cannot, each scene that needs it says so.
    const [first] = scenes;
    if (first && needsBrowser(first) && !isGuest(first))
      services.browsers.warm(run.toCapture?.(first) ?? first).catch(() => {});
    await this.start(config, scenes);
  }

  /** Adds the report on the docs to `reports`. Returns what it has said of files that belong to no scene. */
  private async keepUp(config: Config, scenes: Scene[], reports: SceneReport[]): Promise<string[]> {
    const [{ check, prune = false }, { emit }] = [this.options, this.app.log];
    const docs = await reportOnDocs(config, scenes, check ? undefined : this.services.owner);
    if (docs) reports.push(docs);
    if (docs) emit({ type: "scene-end", report: docs });
    const remarks = await tidyOutputs(config, scenes, reports, prune);
    for (const text of remarks) emit({ type: "message", text });
    return remarks;
  }

  /** A hook that fails after its scenes have been written gets a report of its own. */
  private async endRun(config: Config): Promise<SceneReport[]> {
    const { app } = this;
    const failures = await app.endRun();
    if (!this.options.ongoing) await app.tidy().catch((error: unknown) => failures.push(error));
    const reports: SceneReport[] = [];
    for (const failure of failures) {
      const error = app.log.mask(messageOf(await explainHook(failure, config)));
      const blank = { files: [], unchanged: [], duration_ms: 0, warnings: [], notes: [] };
      const report: SceneReport = { name: "hooks", type: "hook", status: "failed", ...blank, error };
      setDetails(report, { failure: { describe: () => error } });
      app.log.emit({ type: "scene-end", report });
      reports.push(report);
    }
    return reports;
  }
}
