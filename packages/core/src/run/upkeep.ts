import { relative } from "node:path";
import type { Config, Scene } from "@teasr/config";
import type { Owner } from "@teasr/system";
import type { SceneReport } from "../api.ts";
import { findOrphans, listed, prune } from "../output/orphans.ts";
import { setDetails } from "./report-details.ts";

/** The type of the report on `output.docs`, which is no scene. */
export const DOCS = "docs";

/** Keeps the markup of `scenes` in the docs, or with no `owner` checks it. Undefined if there is none to keep. */
export async function reportOnDocs(
  config: Config,
  scenes: Scene[],
  owner: Owner | undefined,
): Promise<SceneReport | undefined> {
  if (config.docs.length === 0 || config.hasOtherFiles || config.hasOtherFolder) return undefined;
  const start = performance.now();
  const { files, unchanged, warnings, mistakes } = await (await import("../docs/keep.ts")).keepDocs(
    config,
    scenes,
    owner,
  );
  const lines = mistakes.map(({ position: { file, line }, message }) => `${relative(".", file)}:${line}  ${message}`);
  const error = lines.join("\n") || null;
  // Under `check`, an outdated page has not been written.
  const own = owner ? files : unchanged;
  const duration_ms = Math.round(performance.now() - start);
  const report: SceneReport = {
    name: "output.docs",
    type: DOCS,
    status: error ? "failed" : "ok",
    files: own,
    unchanged,
    duration_ms,
    warnings,
    notes: [],
    error,
  };
  if (error) setDetails(report, { failure: { describe: () => error, position: mistakes[0]?.position } });
  return report;
}

/** Names the files that belong to no scene, or deletes them. Only a run in which every scene has passed knows them. */
export async function tidyOutputs(
  config: Config,
  scenes: Scene[],
  reports: SceneReport[],
  mustPrune: boolean,
): Promise<string[]> {
  if (config.hasOtherFiles || config.scenes.some((scene) => !scenes.includes(scene))) return [];
  if (reports.some(({ status }) => status === "failed"))
    return mustPrune ? ["nothing was pruned, since the run has failed"] : [];
  const { own: all, unknown } = await findOrphans(config, reports);
  const pages = all.length > 0 ? await (await import("../docs/pages.ts")).readPages(config) : [];
  const showing = (path: string): string[] =>
    pages.flatMap(({ page, files }) => (files.has(path) && !all.includes(page.path) ? [page.path] : []));
  const [own, shown] = [
    all.filter((path) => showing(path).length === 0),
    all.filter((path) => showing(path).length > 0),
  ];
  if (mustPrune) prune(own, config);
  const advice = `\`teasr showme --prune\` deletes ${own.length > 1 ? "them" : "it"}.`;
  return [
    ...(own.length > 0 ? [mustPrune ? `pruned ${listed(own)}` : `no scene writes ${listed(own)}. ${advice}`] : []),
    ...(shown.length > 0
      ? [
          `no scene writes ${listed(shown)}, which ${listed([...new Set(shown.flatMap(showing))])} still shows. --prune keeps what a page shows.`,
        ]
      : []),
    ...(unknown.length > 0
      ? [
          `no scene here writes ${listed(unknown)}. Files of an earlier release do not name their config, so --prune leaves them to you.`,
        ]
      : []),
  ];
}
