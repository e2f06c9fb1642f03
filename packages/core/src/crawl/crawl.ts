import { randomBytes } from "node:crypto";
import { type Crawl, runsAlone, type Scene, type WebScene } from "@teasr/config";
import { Secrets, Spool } from "@teasr/take";
import type { SceneReport } from "../api.ts";
import { type Failure, setDetails } from "../run/report-details.ts";
import type { EarlyTake } from "../run/scenes.ts";
import type { CrawlContext } from "./context.ts";
import type { FoundPage } from "./discover.ts";
import { discover } from "./discover.ts";
import { Scout } from "./scout.ts";
import { routeName } from "./urls.ts";

type NamedPage = FoundPage & { route: string };

/** Finds a site's pages, and runs a plain web scene of each in each variant. The first report is of the search. */
export async function crawlSite(variants: WebScene[], lanes: number, run: CrawlContext): Promise<SceneReport[]> {
  const spool = new Spool(run.owner.tempPath("take"));
  try {
    const { pages, report } = await search(variants, lanes, run, spool);
    const takes = new Map<Scene, EarlyTake>();
    return [report, ...(await run.scenes.run(scenesOf(pages, variants, takes), lanes, takes))];
  } finally {
    spool.close();
    await run.browsers.closeSpare();
  }
}

async function search(
  variants: WebScene[],
  lanes: number,
  run: CrawlContext,
  spool: Spool,
): Promise<{ pages: NamedPage[]; report: SceneReport }> {
  const first = variants[0] as WebScene;
  const [name, startedAt] = [(first.crawl as Crawl).folder, performance.now()];
  let pages: NamedPage[] = [];
  const warnings: string[] = [];
  let failure: Failure | undefined;
  run.emit({ type: "scene-start", scene: name });
  try {
    if (run.isRedraw) {
      const kept = run.kept?.open(first);
      pages = (kept?.routes ?? []).map((route) => ({ route, url: new URL(first.url) }));
      warnings.push(...(kept?.warnings ?? []));
    } else {
      const found = await findPages(
        first,
        lanes,
        run,
        spool,
        (message) => void warnings.push(run.app.log.mask(message)),
      );
      pages = named(found, variants, run.app.log.tokens);
      for (const variant of variants)
        run.kept?.keep(variant, { takes: [], warnings, routes: pages.map(({ route }) => route) });
    }
  } catch (error) {
    failure = await run.scenes.explain(error, first);
  }
  const report: SceneReport = {
    name,
    type: "web",
    status: failure ? "failed" : "ok",
    files: [],
    unchanged: [],
    duration_ms: Math.round(performance.now() - startedAt),
    warnings,
    notes: [],
    error: failure?.describe() ?? null,
  };
  setDetails(report, failure ? { failure } : { pagesFound: pages.length });
  run.emit({ type: "scene-end", report });

  return { pages, report };
}

async function findPages(
  first: WebScene,
  lanes: number,
  run: CrawlContext,
  spool: Spool,
  warn: (message: string) => void,
): Promise<FoundPage[]> {
  const crawl = first.crawl as Crawl;
  const found = await run.app.turn(first, { secrets: new Secrets(first.redact), signal: run.signal, warn }, (turn) => {
    const scouts = Array.from({ length: lanes }, () => new Scout(first, crawl, run, spool, turn));
    const onProgress = (count: number): void =>
      run.emit({
        type: "scene-progress",
        scene: crawl.folder,
        text: `${count} ${count === 1 ? "page" : "pages"} found`,
      });
    return discover(first, crawl, scouts, onProgress).finally(() => Promise.all(scouts.map((one) => one.close())));
  });
  if (found.pages.length === 0)
    throw new Error(`${first.url} leads to no page to capture. Check "include", and "hosts" if it redirects.`);
  if (found.isCut)
    warn(`the crawl stopped at its limit of ${crawl.limit} pages. Raise "limit", or leave some out with "exclude".`);
  for (const url of found.late)
    warn(`${url} did not load in time, so its links were not followed. Raise "scene_timeout".`);
  return found.pages;
}

function named(pages: FoundPage[], variants: WebScene[], tokens: Set<string>): NamedPage[] {
  const first = variants[0] as WebScene;
  const taken = new Set<string>();
  const secrets = new Secrets(first.redact);
  for (const token of tokens) secrets.addToken(token);
  const pathsOf = (route: string): string[] =>
    variants.flatMap(({ crawl }) => crawl?.outputsFor(route).map(({ path }) => path) ?? []);
  return pages.map((page) => {
    let route = routeName(page.url, new URL(first.url), secrets);
    // "/a" in the variant "dark" and "/a-dark" in none of them could meet in a snapshot's or a suffix's name.
    while (pathsOf(route).some((path) => taken.has(path))) route += "_";
    for (const path of pathsOf(route)) taken.add(path);
    return { ...page, route };
  });
}

/** Each scene that a scout has already taken is entered in `takes`. */
function scenesOf(pages: NamedPage[], variants: WebScene[], takes: Map<Scene, EarlyTake>): Scene[] {
  const first = variants[0] as WebScene;
  const randomKey = randomBytes(6).toString("hex");
  return pages.flatMap(({ url, early, route }) => {
    return variants.map((variant): WebScene => {
      const { folder, suffix, outputsFor } = variant.crawl as Crawl;
      const outputs = outputsFor(route);
      const tabKey = variant.steps.length === 0 && !runsAlone(variant) ? randomKey + variant.name : undefined;
      const scene = {
        ...variant,
        crawl: undefined,
        // Its pages share the scouts' browser.
        page: { ...variant.page, needs: { ownRefresh: true }, tabKey },
        url: url.href,
        crawledFrom: variant.url,
        name: `${folder}/${route}${suffix}`,
        outputs,
      };
      if (early && variant === first) takes.set(scene, early);
      return scene;
    });
  });
}
