import type { Crawl, WebScene } from "@teasr/config";
import type { EarlyTake } from "../run/scenes.ts";
import type { Scout } from "./scout.ts";
import { isIncluded, isSignOut, isWanted, pageKey, tidyUrl } from "./urls.ts";

const MOST_SITEMAPS = 20;

export interface FoundPage {
  url: URL;
  early?: EarlyTake;
}

/** The site's pages, level by level. Each level is taken in sorted order, so that `limit` cuts the same ones each time. */
export async function discover(
  scene: WebScene,
  crawl: Crawl,
  scouts: Scout[],
  onProgress: (count: number) => void,
): Promise<{ pages: FoundPage[]; isCut: boolean; late: string[] }> {
  const start = tidyUrl(scene.url);
  if (!start) throw new Error("a crawl starts from an http or https URL");
  const [seen, pages] = [new Set([pageKey(start)]), new Map<string, FoundPage>()];
  const late: string[] = [];
  let [level, visited, isCut] = [[start], 0, false];

  for (let depth = 0; level.length > 0; depth++) {
    const queue = [...level];
    visited += queue.length;
    const found: string[] = [];
    await Promise.all(
      scouts.map(async (scout) => {
        for (let url = queue.shift(); url; url = queue.shift()) {
          const visit = await scout.visit(url.href);
          const landed = visit.url === undefined ? undefined : tidyUrl(visit.url);
          if (landed && isIncluded(crawl, landed) && (depth === 0 || isWanted(crawl, start, landed)))
            pages.set(pageKey(landed), { url: landed, early: visit.early });
          if (landed) seen.add(pageKey(landed));
          for (const [href, text] of visit.links) if (!(text.length < 20 && isSignOut(text))) found.push(href);
          if (depth === 0 && landed) for (const href of await sitemapOf(scout, start)) found.push(href);
          if (visit.isLate) late.push(url.href);
          onProgress(pages.size);
        }
      }),
    );
    level = [];
    for (const href of depth < crawl.depth ? found.sort() : []) {
      const url = tidyUrl(href);
      if (!url || seen.has(pageKey(url)) || !isWanted(crawl, start, url) || !isIncluded(crawl, url)) continue;
      isCut ||= visited + level.length >= crawl.limit + Number(!isIncluded(crawl, start));
      if (isCut) break;
      seen.add(pageKey(url));
      level.push(url);
    }
  }
  return { pages: [...pages].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, page]) => page), isCut, late };
}

/** A sitemap names the published site even when a dev server serves it, so only its paths are used. */
async function sitemapOf(scout: Scout, start: URL): Promise<string[]> {
  const maps = new Set([new URL("/sitemap.xml", start).href, new URL("sitemap.xml", start).href]);
  const pages: string[] = [];
  for (const map of maps) {
    for (const address of await scout.sitemap(map)) {
      if (!URL.canParse(address)) continue;
      const { pathname, search } = new URL(address);
      if (!pathname.endsWith(".xml")) pages.push(start.origin + pathname + search);
      else if (maps.size < MOST_SITEMAPS) maps.add(start.origin + pathname);
    }
  }
  return pages;
}
