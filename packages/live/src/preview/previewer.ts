import { basename } from "node:path";
import type { Config, Scene } from "@teasr/config";
import type { Job, OutputChange, RunnerOptions, RunObserver, Services } from "@teasr/core";
import { Drafts, detailsOf, KeptTakes, Runner, reportOnDocs } from "@teasr/core";
import type { ProgressEvent, SceneReport } from "@teasr/core/api";
import { copyPath, messageOf } from "@teasr/system";
import { SerialQueue } from "../serial-queue.ts";
import { type PreviewResult, storeResult } from "./result.ts";
import type { PreviewScene, PreviewState, PreviewStep } from "./state.ts";
import { writtenSteps } from "./steps.ts";
import { PreviewStore } from "./store.ts";

interface CapturedScene {
  /** The scene of the config that it came from. A crawl's pages share one. */
  origin: string;
  scene: Scene;
  report: SceneReport;
  stores: PreviewStore[];
  result?: PreviewResult;
  errorPicture?: string;
  revision: number;
}

/** Captures scenes without writing them, and keeps what they made until it is asked to. */
export class Previewer implements RunObserver {
  private readonly runner: Runner;
  private readonly queue: SerialQueue;
  private readonly entries = new Map<string, CapturedScene>();
  private readonly fresh = new Map<string, { store: PreviewStore; result: PreviewResult }>();
  /** What each scene that is due or under way is doing. */
  private readonly progress = new Map<string, string | undefined>();
  private shown: { config: Config; scenes: Scene[]; steps: Map<string, PreviewStep[]> } | undefined;
  private problems: { config?: string; run?: string } = {};
  private isOnlyFilming = false;
  private count = 0;
  /** The scenes of the last capture, and for each scene a file that changed during its own. */
  private captured: Scene[] = [];
  private readonly changedMeanwhile = new Map<string, string>();

  constructor(
    signal: AbortSignal,
    private readonly onChange: () => void,
  ) {
    this.runner = new Runner({
      signal,
      isTrial: true,
      isProject: true,
      ongoing: "teasr preview",
      observer: this,
      onProgress: (event) => this.hear(event),
    });
    this.queue = new SerialQueue(signal);
  }

  /** To be called each time that the config has been read, or with its mistakes. */
  async show(loaded: { config: Config; scenes: Scene[] } | Error): Promise<void> {
    this.problems.config = loaded instanceof Error ? messageOf(loaded) : undefined;
    if (!(loaded instanceof Error)) {
      this.shown = { ...loaded, steps: await writtenSteps(loaded.config, loaded.scenes) };
      this.drop(({ origin }) => !loaded.scenes.some(({ name }) => name === origin));
    }
    this.onChange();
  }

  /**
   * With `isOnlyFilming`, a scene that writes only stills is played as a film, and keeps the files that it has. Of the
   * `edited` scenes, whose product has not changed, each is drawn from its last take if it can be.
   */
  capture(names: string[], isOnlyFilming = false, edited: string[] = []): Promise<void> {
    const origins = new Set(names.map((name) => this.entries.get(name)?.origin ?? name));
    for (const name of origins) this.progress.set(name, undefined);
    this.onChange();
    return this.queue.run(async () => {
      const { config, scenes: all } = this.shown as NonNullable<Previewer["shown"]>;
      const [scenes, before] = [all.filter(({ name }) => origins.has(name)), this.count];
      [this.problems.run, this.isOnlyFilming] = [undefined, isOnlyFilming];
      for (const name of origins) this.progress.set(name, undefined);
      const kept = new KeptTakes(config.path);
      const redrawn = scenes.filter(
        (scene) => edited.includes(scene.name) && this.hasCurrentTake(scene.name) && kept.suffices(scene),
      );
      const captured = scenes.filter((scene) => !redrawn.includes(scene));
      const run = async (some: Scene[], takes: RunnerOptions["takes"]): Promise<unknown> =>
        some.length > 0 &&
        this.runner.run(config, some, takes).catch((error: unknown) => {
          this.problems.run = messageOf(error);
        });
      this.captured = captured;
      for (const name of isOnlyFilming ? [] : origins) this.changedMeanwhile.delete(name);
      await run(redrawn, "redraw");
      if (isOnlyFilming)
        await run(
          captured.map((scene) => ({ ...scene, isPart: true, outputs: [] })),
          undefined,
        );
      else await run(captured, "keep");
      // What was not captured again must not pass for current.
      this.drop(({ origin, revision }) => origins.has(origin) && revision <= before);
      for (const name of origins) this.progress.delete(name);
      this.onChange();
    });
  }

  /** Either a scene's command or the user wrote the file, so the scenes get a warning and are not captured again. */
  noteChangeDuringCapture(path: string): void {
    for (const { name } of this.captured) this.changedMeanwhile.set(name, basename(path));
    this.onChange();
  }

  spoilServers(): void {
    this.runner.app.spoilServers();
  }

  /** Puts the new and changed files of these scenes in their places, and their markup in the docs. Returns the paths. */
  async write(names: string[]): Promise<string[]> {
    const written = this.writeFiles(names);
    const { config, scenes } = this.shown as NonNullable<Previewer["shown"]>;
    const origins = names.map((name) => this.entries.get(name)?.origin);
    const own = scenes.filter(({ name }) => origins.includes(name));
    const { files = [], unchanged = [], error } = (await reportOnDocs(config, own, this.runner.services.owner)) ?? {};
    if (error) throw new Error(error);
    return [...written, ...files.filter((file) => !unchanged.includes(file))];
  }

  private writeFiles(names: string[]): string[] {
    const written: string[] = [];
    for (const name of names) {
      const { origin = name, result, stores = [], scene } = this.entries.get(name) ?? {};
      if (this.progress.has(origin) || this.problems.config)
        throw new Error(`"${name}" is not up to date, so it was not written`);
      const files = result?.files.filter(({ status }) => status === "new" || status === "changed") ?? [];
      const drafts = new Drafts(this.runner.services.owner);
      try {
        for (const { id, output } of files) copyPath(stores[0]?.pathOf(id) as string, drafts.start(output.path));
        for (const { output, isExposed } of files) if (isExposed) drafts.forget(output.path);
        drafts.commit(scene?.history);
      } finally {
        drafts.discard();
      }
      if (scene && this.shown) new KeptTakes(this.shown.config.path).touch(scene);
      for (const file of files) file.status = "written";
      written.push(...files.map(({ output }) => output.path));
      this.onChange();
    }
    return written;
  }

  pathOf(id: string): string | undefined {
    return [...this.entries.values()].flatMap(({ stores }) => stores.flatMap((store) => store.pathOf(id) ?? []))[0];
  }

  get state(): PreviewState {
    const { config, scenes = [] } = this.shown ?? {};
    const entries = [...this.entries.values()];
    const views = scenes.flatMap((scene) => {
      const own = entries.filter(({ origin }) => origin === scene.name);
      return (own.length > 0 ? own : [undefined]).map((entry) => this.viewOf(scene, entry));
    });
    const { config: mistake, run } = this.problems;
    return { config: basename(config?.path ?? ""), problem: mistake ?? run, canWrite: !mistake, scenes: views };
  }

  close(): Promise<void> {
    return this.runner.close();
  }

  async addFiles(job: Job, changes: OutputChange[], services: Services): Promise<void> {
    const store = new PreviewStore(services.owner);
    const result = await storeResult(job, changes, store, this.shown?.config as Config, services);
    this.fresh.set(job.renderer.scene.name, { store, result });
  }

  async addScene(report: SceneReport, picture: Uint8Array | undefined, scene: Scene): Promise<void> {
    const { name } = report;
    const { store = new PreviewStore(this.runner.services.owner), result } = this.fresh.get(name) ?? {};
    const { scenes = [] } = this.shown ?? {};
    const origin =
      scenes.find((one) => one.name === name) ?? scenes.find(({ source }) => source.join() === scene.source.join());
    const errorPicture = picture && (await store.keep(picture));
    const [old, revision] = [this.entries.get(name), ++this.count];
    this.fresh.delete(name);
    if (this.isOnlyFilming && old?.result && result) {
      const { film, timeline, frames } = result;
      Object.assign(old, {
        revision,
        stores: [...old.stores, store],
        result: { ...old.result, film, timeline, frames },
      });
    } else {
      for (const own of old?.stores ?? []) own.clear();
      this.entries.set(name, {
        origin: origin?.name ?? name,
        scene,
        report,
        stores: [store],
        result,
        errorPicture,
        revision,
      });
    }
    this.progress.delete(name);
    this.onChange();
  }

  /** Whether this preview has captured the scene, and no file has changed since. */
  private hasCurrentTake(name: string): boolean {
    const own = [...this.entries.values()].filter(({ origin }) => origin === name);
    return own.length > 0 && own.every(({ report }) => report.status === "ok") && !this.changedMeanwhile.has(name);
  }

  private viewOf(scene: Scene, entry: CapturedScene | undefined): PreviewScene {
    const { report, result, errorPicture, revision = 0 } = entry ?? {};
    const name = report?.name ?? scene.name;
    const [files, changedFile] = [result?.files ?? [], this.changedMeanwhile.get(scene.name)];
    const steps = (this.shown?.steps.get(scene.name) ?? []).map((step) => ({
      ...step,
      span: result?.timeline.get(step.number),
      picture: result?.film
        ? result.frames.get(step.number)
        : files.find(({ output }) => output.snapshot === step.number && output.format !== "txt")?.id,
    }));
    const [isDue, progress] = [this.progress.has(name), this.progress.get(name)];
    const failure = report && detailsOf(report).failure;
    return {
      name,
      type: scene.type,
      status: progress ? "capturing" : isDue || !report ? "waiting" : report.status,
      progress,
      revision,
      tookMs: report?.duration_ms,
      error: failure?.describe("picture"),
      errorPicture,
      failedStep: failure?.step,
      warnings: [
        ...(changedFile
          ? [`${changedFile} changed while scenes were captured. If you saved it, press R to capture this one again.`]
          : []),
        ...(report?.warnings ?? []),
      ],
      notes: report?.notes ?? [],
      film: result?.film,
      still: result?.still,
      scale: scene.scale,
      steps,
      files: files.map(({ output: _, ...file }) => file),
    };
  }

  private hear(event: ProgressEvent): void {
    if (event.type !== "scene-start" && event.type !== "scene-progress") return;
    this.progress.set(event.scene, "text" in event ? event.text : "starting");
    this.onChange();
  }

  private drop(isGone: (entry: CapturedScene) => boolean): void {
    for (const [name, entry] of this.entries) {
      if (!isGone(entry)) continue;
      for (const store of entry.stores) store.clear();
      this.entries.delete(name);
    }
  }
}
