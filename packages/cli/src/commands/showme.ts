import { resolve } from "node:path";
import type { ColorScheme, Config, FormatName, Overrides, Scene } from "@teasr/config";
import { findConfig, loadConfig, selectScenes, shardScenes } from "@teasr/config";
import type { Report, RunnerOptions } from "@teasr/core";
import { catalog, detailsOf, messageOf, Runner, reportFailure, type SceneReport } from "@teasr/core";
import { type Problem, tellAction } from "../problems.ts";
import { Progress } from "../progress.ts";
import { interruptSignal } from "../signals.ts";
import { print, say, shortPath } from "../style.ts";
export interface RunFlags {
  formats?: FormatName[];
  fps?: number;
  seconds?: number;
  colorScheme?: ColorScheme[];
  sceneTimeout?: number;
  timeout?: number;
  jobs?: number;
  force?: boolean;
  check?: boolean;
  redraw?: boolean;
  report?: string;
  format: "human" | "json";
  verbose?: boolean;
  quiet?: boolean;
}

export interface CaptureFlags extends RunFlags {
  config?: string;
  output?: string;
  scenes?: string[];
  scene?: string[];
  shard?: [index: number, count: number];
  watch?: boolean;
  prune?: boolean;
}

export async function showme(flags: CaptureFlags): Promise<void> {
  let path = flags.config;
  async function read(): Promise<{ config: Config; scenes: Scene[] }> {
    path ??= findConfig(process.cwd());
    const config = await loadConfig(path, catalog, {
      ...overridesOf(flags),
      outputDir: flags.output && resolve(flags.output),
    });
    const chosen = selectScenes(config.scenes, [...(flags.scenes ?? []), ...(flags.scene ?? [])]);
    return { config, scenes: flags.shard ? shardScenes(chosen, ...flags.shard) : chosen };
  }
  const load: typeof read = () =>
    read().catch(async (error: unknown) => {
      if (flags.report) await reportFailure(resolve(flags.report), messageOf(error));
      throw error;
    });
  const takes = flags.redraw ? "redraw" : flags.check ? undefined : "keep";
  await withRunner(
    { ...flags, takes, isProject: true, force: flags.force || flags.redraw },
    async (capture, runner) => {
      const options = { reportDir: flags.report, onCodeChange: () => runner.app.spoilServers() };
      if (flags.watch) return (await import("../watch.ts")).watch(load, capture, runner.signal, options);
      const { config, scenes } = await load();
      await capture(config, scenes);
    },
  );
}

export type Capture = (config: Config, scenes: Scene[]) => Promise<void>;

/** Gives `work` a way to capture scenes that shows progress, prints the report and sets the exit status. */
export async function withRunner(
  flags: RunFlags & { watch?: boolean } & Pick<RunnerOptions, "takes" | "isProject" | "prune">,
  work: (capture: Capture, runner: Runner) => Promise<void>,
): Promise<void> {
  const signal = AbortSignal.any([interruptSignal(), timeoutSignal(flags.timeout)]);
  const { check, force, jobs, takes, isProject, prune } = flags;
  let progress: Progress | undefined;
  const runner = new Runner({
    signal,
    check,
    force,
    jobs,
    takes,
    isProject,
    prune,
    ongoing: flags.watch ? `teasr ${check ? "check" : "showme"} --watch` : undefined,
    // Set by the GitHub Action.
    installs: process.env.TEASR_ACTION_INSTALLS === "true",
    reportDir: flags.report && resolve(flags.report),
    onProgress: (event) => progress?.on(event),
  });
  const capture: Capture = async (config, scenes) => {
    let report: Report | undefined;
    progress = new Progress(flags);
    try {
      report = await runner.run(config, scenes);
    } finally {
      progress.finish(report);
    }
    tellAction(report.scenes.flatMap(problemsOf));
    if (flags.format === "json") print(JSON.stringify(report, null, 2));
    if (flags.report && !flags.quiet) say(`the report is ${shortPath(resolve(flags.report, "index.html"))}`);
    process.exitCode = report.failed > 0 || signal.aborted ? 1 : 0;
  };
  try {
    await work(capture, runner);
  } finally {
    await runner.close();
  }
}

export function overridesOf({ formats, fps, seconds, sceneTimeout, colorScheme }: RunFlags): Overrides {
  const inMs = (time: number | undefined): number | undefined => time && time * 1000;
  return { formats, fps, length: inMs(seconds), sceneTimeout: inMs(sceneTimeout), colorSchemes: colorScheme };
}

function problemsOf(report: SceneReport): Problem[] {
  const { failure } = detailsOf(report);
  return failure ? [{ scene: report.name, position: failure.position, text: failure.describe("position") }] : [];
}

function timeoutSignal(ms: number | undefined): AbortSignal {
  const controller = new AbortController();
  if (ms) setTimeout(() => controller.abort(new Error(`the run took longer than its --timeout of ${ms} ms`)), ms);
  return controller.signal;
}
