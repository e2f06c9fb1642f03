import { basename, dirname } from "node:path";
import type { Config, Scene } from "@teasr/config";
import { isWithin, joinRedacts, needsBrowser, withParts } from "@teasr/config";
import { sweep } from "@teasr/system";
import { Secrets } from "@teasr/take";
import type { ProgressEvent, Report } from "../api.ts";
import { saveRecording } from "../output/recording.ts";
import { checkServer } from "../server/check.ts";
import { type Lease, Servers } from "../server/serve.ts";
import type { RunningServer } from "../server/start.ts";
import type { RunContext, RunnerOptions } from "./context.ts";
import { explainFailure } from "./failure.ts";
import { installNeeded } from "./needs.ts";
import { SceneRun } from "./scene-run.ts";
import { runInLanes, schedule } from "./schedule.ts";
import { Services } from "./services.ts";

/** Captures `scenes`, with the dev server around them. Nothing that it starts outlives it. */
export async function runScenes(config: Config, scenes: Scene[], options: RunnerOptions = {}): Promise<Report> {
  const runner = new Runner(options);
  try {
    return await runner.run(config, scenes);
  } finally {
    await runner.close();
  }
}

/** Keeps the browser and the dev server from one run to the next. */
export class Runner {
  readonly services: Services;
  readonly signal: AbortSignal;
  private readonly emit: (event: ProgressEvent) => void;
  private secrets: Secrets | undefined;
  private readonly servers: Servers;
  private lease: Lease | undefined;

  constructor(private readonly options: RunnerOptions) {
    this.signal = options.signal ?? new AbortController().signal;
    // Each scene masks what it says by all that it has learnt. This is for the rules of the others, and for the server.
    this.emit = (event) => options.onProgress?.("text" in event ? { ...event, text: this.mask(event.text) } : event);
    this.services = new Services((text) => this.emit({ type: "message", text }));
    this.servers = new Servers(this.services, this.emit);
  }

  async run(config: Config, scenes: Scene[]): Promise<Report> {
    const { services, signal, emit, options } = this;
    this.secrets = secretsOf(config.scenes);
    const parts = new Map<Scene, SceneRun>();
    const gallery = options.reportDir
      ? new (await import("../report/gallery.ts")).Gallery(options.reportDir, config, options.check)
      : undefined;
    const run: RunContext = {
      config,
      options,
      services,
      signal,
      emit,
      observer: gallery ?? options.observer,
      afterCapture: async (scene, warn) => {
        await checkServer(scene, config.server, run.server, warn);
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
    try {
      const folders = new Set(scenes.flatMap(({ outputs }) => outputs.map(({ path }) => dirname(path))));
      for (const folder of options.check || options.isTrial ? [] : folders)
        if (isWithin(options.outputRoot ?? folder, folder)) sweep(folder);
      if (options.installs) await installNeeded(scenes, (text) => emit({ type: "message", text }), signal);
      // The browser starts while the server does. If it cannot, each scene that needs it says so.
      if (scenes[0] && needsBrowser(scenes[0])) services.browsers.warm(scenes[0]).catch(() => {});
      if (scenes.flatMap(withParts).some(({ type }) => type !== "file" && type !== "reel"))
        run.server = await this.serve(config);
      const reports = await schedule(scenes, run);
      const failed = reports.filter(({ status }) => status === "failed").length;
      const report = { output_dir: config.outputDir, captured: reports.length - failed, failed, scenes: reports };
      await gallery?.write(report);
      return report;
    } finally {
      for (const part of parts.values()) part.close();
      services.browsers.forget();
    }
  }

  close(): Promise<void> {
    return this.services.close();
  }

  private mask(text: string): string {
    return this.secrets?.maskMessage(text) ?? text;
  }

  /** Starts the config's server, unless it runs already. */
  async serve({ server, scenes }: Config): Promise<RunningServer | undefined> {
    if (server && this.servers.has(server) && !this.lease?.running.exitMessage()) return this.lease?.running;
    await this.lease?.release();
    this.lease = undefined;
    if (!server?.command) return undefined;
    this.secrets = secretsOf(scenes);
    this.lease = await this.servers.lease(server, this.signal).catch((error: Error) => {
      throw Object.assign(error, { message: this.mask(error.message) });
    });
    return this.lease.running;
  }
}

/** The rules of all the scenes together. */
function secretsOf(scenes: Scene[]): Secrets | undefined {
  const [first, ...others] = scenes.flatMap(withParts).map(({ redact }) => redact);
  return first && new Secrets(joinRedacts(first, others));
}
