import { needsBrowser, runsAlone, type Scene, wantsFilm, wantsVectors } from "@teasr/config";

/** Lets a row of stills share a tab, since a new one costs more than loading a page does. */
export function withSharedTabs(scenes: Scene[]): Scene[] {
  const keys = scenes.map(keyOf);
  return scenes.map((scene, index) => {
    const tabKey = keys[index];
    const isShared = tabKey && (tabKey === keys[index - 1] || tabKey === keys[index + 1]);
    return isShared && "page" in scene ? { ...scene, page: { ...scene.page, tabKey, leavesTabClean: true } } : scene;
  });
}

/** For scenes whose order does not matter: those that can share a tab come together. */
export function groupedByTab(scenes: Scene[]): Scene[] {
  const groups = new Map<unknown, Scene[]>();
  for (const scene of scenes) {
    const key = keyOf(scene) ?? scene;
    groups.set(key, [...(groups.get(key) ?? []), scene]);
  }
  return [...groups.values()].flat();
}

export function tabKeyOf(scene: Scene | undefined): string | undefined {
  return scene && "page" in scene && scene.page.leavesTabClean ? scene.page.tabKey : undefined;
}

/** All that a tab is opened with. */
function keyOf(scene: Scene): string | undefined {
  if (!("page" in scene) || !needsBrowser(scene) || wantsFilm(scene) || wantsVectors(scene) || runsAlone(scene))
    return undefined;
  const { viewport, scale, density, colorScheme, clock, redact, replace, timeout } = scene;
  const { fullPage, warmup, selector, padding, isolate, clip, mocks, har, ...page } = scene.page;
  const site = siteOf(scene);
  if (mocks.length > 0 || har || !site) return undefined;
  const hooks = scene.hooks.before_each.map(({ command }) => command);
  const all = [site, viewport, scale * density, colorScheme, clock, redact, replace, timeout, page, hooks];
  return JSON.stringify(all, (_, value: unknown) => (value instanceof RegExp ? String(value) : value));
}

function siteOf(scene: Scene): unknown {
  // The tab of any other file serves that file alone.
  if (scene.type === "file") return scene.kind === "html" && [scene.path, scene.stylesheet];
  if (scene.type !== "web" || scene.auth || scene.crawl || !URL.canParse(scene.url)) return undefined;
  return [new URL(scene.url).origin, scene.allowStatus, scene.basePath, scene.session?.name];
}
