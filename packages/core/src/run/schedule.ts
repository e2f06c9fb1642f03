import { availableParallelism } from "node:os";
import type { Scene, WebScene } from "@teasr/config";
import { needsBrowser, wantsFilm, withParts } from "@teasr/config";
import type { SceneReport } from "../api.ts";
import type { RunContext } from "./context.ts";
import { runScene } from "./scene.ts";
import type { EarlyTake } from "./scenes.ts";
import { groupedByTab, tabKeyOf, withSharedTabs } from "./tabs.ts";

const MOST_LANES = 4;

/** Runs scenes in file order, `jobs` at a time. A crawl has the machine to itself, and runs its pages side by side. */
export async function schedule(scenes: Scene[], run: RunContext): Promise<SceneReport[]> {
  const reports: SceneReport[] = [];
  const { jobs } = run.options;
  const cores = Math.min(MOST_LANES, availableParallelism());
  for (let from = 0; from < scenes.length && !run.signal.aborted; ) {
    const first = scenes[from] as Scene;
    const [crawl, isFree] = [
      crawlOf(first),
      (scene: Scene): boolean => !jobs && (run.isRedraw || isIndependent(scene)),
    ];
    // The variants of one crawl share their source, and are found once.
    const isAlike = (scene: Scene): boolean =>
      crawl ? scene.source.join() === first.source.join() : !crawlOf(scene) && isFree(scene) === isFree(first);
    const end = scenes.findIndex((scene, index) => index > from && !isAlike(scene));
    const batch = scenes.slice(from, end < 0 ? undefined : end);
    from += batch.length;
    if (crawl) {
      const { crawlSite } = await import("../crawl/crawl.ts");
      const { owner, browsers } = run.services;
      const lanes = crawl.concurrency ?? Math.max(jobs ?? 1, cores);
      reports.push(...(await crawlSite(batch as WebScene[], lanes, { ...run, owner, browsers })));
    } else {
      const order = withSharedTabs(inAnyOrder(batch));
      const own = await runInLanes(order, isFree(first) ? cores : (jobs ?? 1), run);
      reports.push(...batch.flatMap((scene) => own.filter(({ name }) => name === scene.name)));
    }
    await run.services.browsers.closeSpare();
  }
  return reports;
}

/** Whether it can run beside its like at no risk: it changes nothing, and nothing in it is timed by the machine. */
function isIndependent(scene: Scene): boolean {
  return scene.isReadOnly && needsBrowser(scene) && scene.clock === "controlled";
}

/** Within each row of independent pages that share their hooks. */
function inAnyOrder(scenes: Scene[]): Scene[] {
  const rowOf = (scene: Scene): unknown =>
    scene.type === "web" && isIndependent(scene)
      ? JSON.stringify(
          [scene.hooks.before_each, scene.hooks.after_each].map((all) => all.map(({ command }) => command)),
        )
      : scene;
  const rows: Scene[][] = [];
  for (const [index, scene] of scenes.entries()) {
    if (index === 0 || rowOf(scene) !== rowOf(scenes[index - 1] as Scene)) rows.push([]);
    rows.at(-1)?.push(scene);
  }
  return rows.flatMap(groupedByTab);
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
  const isSharing = scenes.some(tabKeyOf);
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
      if (isSharing) awaited.push(run.services.browsers.closeSpare(tabKeyOf(scene)));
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
