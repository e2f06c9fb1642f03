import { availableParallelism } from "node:os";
import type { Scene, WebScene } from "@teasr/config";
import { wantsFilm, withParts } from "@teasr/config";
import type { SceneReport } from "../api.ts";
import type { RunContext } from "./context.ts";
import { runScene } from "./scene.ts";
import type { EarlyTake } from "./scenes.ts";
import { withSharedTabs } from "./tabs.ts";

/** Runs scenes in file order, `jobs` at a time. A crawl has the machine to itself, and runs its pages side by side. */
export async function schedule(scenes: Scene[], run: RunContext): Promise<SceneReport[]> {
  const reports: SceneReport[] = [];
  const jobs = run.options.jobs ?? 1;
  for (let from = 0; from < scenes.length && !run.signal.aborted; ) {
    const first = scenes[from] as Scene;
    const crawl = crawlOf(first);
    // The variants of one crawl share their source, and are found once.
    const isAlike = (scene: Scene): boolean => (crawl ? scene.source.join() === first.source.join() : !crawlOf(scene));
    const end = scenes.findIndex((scene, index) => index > from && !isAlike(scene));
    const batch = scenes.slice(from, end < 0 ? undefined : end);
    from += batch.length;
    const lanes = crawl ? (crawl.concurrency ?? Math.max(jobs, Math.min(4, availableParallelism()))) : jobs;
    if (crawl) {
      const { owner, browsers } = run.services;
      const { crawlSite } = await import("../crawl/crawl.ts");
      reports.push(
        ...(await crawlSite(batch as WebScene[], lanes, {
          scenes: run.scenes,
          app: run.app,
          owner,
          browsers,
          signal: run.signal,
          emit: run.emit,
          kept: run.kept,
          isRedraw: run.isRedraw,
        })),
      );
    } else reports.push(...(await runInLanes(lanes === 1 ? withSharedTabs(batch) : batch, lanes, run)));
    await run.services.browsers.closeSpare();
  }
  return reports;
}

function sharesTab(scene: Scene | undefined): boolean {
  return scene?.type === "web" && Boolean(scene.leavesTabClean);
}

function crawlOf(scene: Scene): WebScene["crawl"] {
  return scene.type === "web" ? scene.crawl : undefined;
}

/** In each lane, a scene is written while the next is captured. */
export async function runInLanes(
  scenes: Scene[],
  lanes: number,
  run: RunContext,
  early?: Map<Scene, EarlyTake>,
): Promise<SceneReport[]> {
  const reports: Promise<SceneReport>[] = [];
  const writers = new Map<string, Promise<unknown>>();

  async function lane(): Promise<void> {
    let before: Promise<unknown> | undefined;
    while (reports.length < scenes.length && !run.signal.aborted) {
      const scene = scenes[reports.length] as Scene;
      // Encoding would make a scene in real time stutter, and a scene may show a file that an earlier one writes.
      const awaited = [
        isFilmedInRealTime(scene) && before,
        ...withParts(scene).flatMap(({ inputs }) => inputs.map((path) => writers.get(path))),
      ];
      const earlier = before;
      // A spare tab holds on to its browser, which the next scene can use.
      if (sharesTab(scenes[reports.length - 1]))
        awaited.push(run.services.browsers.closeSpare(scene.type === "web" ? scene.tabKey : undefined));
      await new Promise<void>((captured) => {
        const onCaptured = (): Promise<void> => Promise.resolve(earlier).then(() => captured());
        const finished = Promise.all(awaited).then(() =>
          runScene(run.runOf(scene, early?.get(scene)), run, onCaptured),
        );
        const reported = finished.finally(onCaptured).then((report) => {
          run.emit({ type: "scene-end", report });
          return report;
        });
        reports.push(reported);
        before = reported.catch(() => {});
        for (const { path } of scene.outputs) writers.set(path, before);
      });
    }
  }
  await Promise.all(Array.from({ length: lanes }, lane));
  return Promise.all(reports);
}

function isFilmedInRealTime(scene: Scene): boolean {
  return withParts(scene).some(
    (one) => wantsFilm(one) && (one.type === "screen" || one.type === "terminal" || one.clock === "real"),
  );
}
